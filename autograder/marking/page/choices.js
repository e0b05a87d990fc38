// A list under a text field, from which the arrow keys or the mouse choose.

import { element } from "./dom.js";

export class Choices {
  #field;
  #list;
  #onChoice;
  #values = [];
  #active = -1;

  constructor(field, list, onChoice) {
    [this.#field, this.#list, this.#onChoice] = [field, list, onChoice];
    field.addEventListener("keydown", (event) => this.#onKey(event));
  }

  /** `active` is the one that Enter takes, or -1 to leave Enter to the page. */
  show(values, label = String, active = -1) {
    this.#values = values;
    const options = values.map((value, at) =>
      element("li", {
        id: `${this.#list.id}-${at}`,
        role: "option",
        textContent: label(value),
        onmousedown: (event) => {
          event.preventDefault(); // the field keeps the focus
          this.#onChoice(value);
        },
      }),
    );
    this.#list.replaceChildren(...options);
    this.#list.hidden = !values.length;
    if (this.#field.role) this.#field.ariaExpanded = String(values.length > 0);
    this.#activate(values.length ? active : -1);
  }

  #activate(at) {
    this.#active = at;
    const options = [...this.#list.children];
    options.forEach((option, each) => (option.ariaSelected = String(each === at)));
    if (at < 0) return this.#field.removeAttribute("aria-activedescendant");
    this.#field.setAttribute("aria-activedescendant", options[at].id);
    options[at].scrollIntoView({ block: "nearest" });
  }

  #onKey(event) {
    const count = this.#values.length;
    if (event.isComposing) return;
    if (event.key === "ArrowDown" && count) this.#activate(Math.min(this.#active + 1, count - 1));
    else if (event.key === "ArrowUp" && this.#active >= 0) this.#activate(this.#active - 1);
    else if (event.key === "Enter" && this.#active >= 0) this.#onChoice(this.#values[this.#active]);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }
}
