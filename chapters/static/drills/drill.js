// What the drills share: marking a problem, and the form in which it is answered.
"use strict";

/**
 * A problem has `givens` (matrices by name), a `task`, `rows` (the names of its answers, as they
 * are laid out), `working(right)` (lines of text), and `entries` in the order they are worked out.
 *
 * An entry has a `name` and a `meaning`. `rule(v)` gives its value, a number or the direction of a
 * pair, from the values `v` of the earlier entries that it `uses`. `routes(v)` may give the values
 * that other sound methods reach from them. `slips(v)` lists wrong values, each with what was done
 * to get it. `advice` is text, or a function of the typed value and `v`.
 */
class DrillProblem {
  constructor(parts) {
    Object.assign(this, parts);
    this.right = {};
    for (const { name, rule } of this.entries) this.right[name] = rule(this.right);
  }

  /** A problem is fair if no known slip lands on the right answer. */
  get fair() {
    return this.entries.every(({ name, slips }) =>
      slips(this.right).every(([value]) => !DrillProblem.#near(value, this.right[name], 0.03)),
    );
  }

  /** Takes a list of texts for each entry's name, and returns `{verdict, note}` for each. */
  mark(texts) {
    const theirs = { ...this.right };
    const astray = new Set();
    const marks = {};
    const read = (name) => texts[name].map(Fractions.read);
    const plain = (typed) => (typed.length > 1 ? typed.map((x) => x.value) : typed[0].value);
    const usable = this.entries.map(({ name }) => name).filter((n) => read(n).every(Boolean));
    for (const name of usable) {
      if (DrillProblem.#agrees(read(name), this.right[name])) continue;
      theirs[name] = plain(read(name));
      astray.add(name);
    }
    for (const entry of this.entries) {
      const { name, uses = [] } = entry;
      const causes = uses.filter((used) => astray.has(used));
      if (astray.has(name)) marks[name] = this.#explain(entry, read(name), theirs, causes);
      else if (usable.includes(name)) marks[name] = { verdict: "right", note: "" };
      else marks[name] = DrillProblem.#unusable(texts[name]);
    }
    return marks;
  }

  #explain({ name, rule, routes, slips, advice }, typed, theirs, causes) {
    const gives = (value) => DrillProblem.#agrees(typed, value);
    const yours = `your ${causes.join(" and ")}`;
    // A number that was rounded when it was typed may have been carried on with more digits.
    const carried = (value) => gives(value) || DrillProblem.#near(theirs[name], value, 0.005);
    if (causes.length && [rule(theirs), ...(routes?.(theirs) ?? [])].some(carried)) {
      const those = causes.length > 1 ? "those" : "that";
      const note = `follows rightly from ${yours}. Mend ${those} first, then work this out again.`;
      return { verdict: "follows", note };
    }
    const candidates = [...slips(this.right), ...(causes.length ? slips(theirs) : [])];
    const done = [...new Set(candidates.filter(([value]) => gives(value)).map(([, text]) => text))];
    const close = DrillProblem.#near(theirs[name], this.right[name], 0.1);
    const rough = close && typed.some(({ decimals }) => decimals === 1);
    const sentences = [
      "is wrong.",
      done.length && `It looks as if you ${done.join(", or ")}.`,
      !done.length && rough && "If you rounded, give two decimals or a fraction.",
      typeof advice === "function" ? advice(theirs[name], theirs) : advice,
      causes.length && `It also rests on ${yours}, which you should mend first.`,
    ];
    return { verdict: "wrong", note: sentences.filter(Boolean).join(" ") };
  }

  static #unusable(texts) {
    const unread = texts.find((text) => text.trim() && !Fractions.read(text));
    if (unread === undefined) return { verdict: "blank", note: "is not filled in." };
    const note = `could not be read: “${unread.trim()}”. Write a number such as −3, 0.75 or 2/3.`;
    return { verdict: "unread", note };
  }

  static #agrees(typed, value) {
    return typed.length > 1 ? Fractions.parallel(typed, value) : Fractions.equals(typed[0], value);
  }

  static #near(a, b, share) {
    if (Array.isArray(a)) return Fractions.sine(a, b) <= share;
    return Number.isFinite(b) && Math.abs(a - b) <= share * Math.abs(b);
  }
}

/** A drill stands in its section of the page, in place of the paragraph marked `.drill-caption`. */
class Drill {
  static #makers = new Map();
  static #SIGNS = { right: "✓", wrong: "✗", follows: "↳", unread: "?", blank: "?" };

  /** `make()` returns the parts of a random problem, or null if its numbers came out badly. */
  static define(name, make) {
    Drill.#makers.set(name, make);
    document.addEventListener("DOMContentLoaded", () => {
      const section = document.getElementById(`drill-${name}`)?.closest("section");
      const caption = section?.querySelector(".drill-caption");
      if (caption) new Drill(name, caption);
    });
  }

  static problem(name) {
    for (;;) {
      const parts = Drill.#makers.get(name)();
      const problem = parts && new DrillProblem(parts);
      if (problem?.fair) return problem;
    }
  }

  static pick(choices) {
    return choices[Math.floor(Math.random() * choices.length)];
  }

  /** Picks one of the sizes, with either sign. */
  static signed(sizes) {
    return Drill.pick([-1, 1]) * Drill.pick(sizes);
  }

  /** Writes indices that count from 0 as subscripts that count from 1. */
  static sub(...indices) {
    return indices.map((index) => "₁₂₃"[index]).join("");
  }

  static #add(parent, tag, properties = {}) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
  }

  /** Keeps products, quotients and short brackets on one line. */
  static #unbroken(text) {
    return text.replace(/ [×/] |\([^()]{1,20}\)/g, (part) => part.replaceAll(" ", "\u00a0"));
  }

  constructor(name, caption) {
    const add = Drill.#add;
    this.name = name;
    const form = Object.assign(document.createElement("form"), { className: "drill" });
    form.ariaLabel = `Drill: ${name}`;
    caption.replaceWith(form);
    form.append(caption);
    this.question = add(form, "div", { className: "drill-question", tabIndex: -1 });
    this.answers = add(form, "div", { className: "drill-answers" });
    this.#addKeys(add(form, "div", { className: "drill-keys" }));
    const buttons = add(form, "div", { className: "drill-buttons" });
    add(buttons, "button", { type: "submit", textContent: "Check" });
    const again = add(buttons, "button", { type: "button", textContent: "New numbers" });
    this.status = add(form, "div", { className: "drill-status" });
    this.status.setAttribute("role", "status");
    this.fold = add(form, "details", { className: "drill-working" });
    add(this.fold, "summary", { textContent: "Show the working" });
    this.working = add(this.fold, "ol");

    form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#check();
    });
    again.addEventListener("click", () => {
      this.#pose();
      // A screen reader then starts at the new numbers, and Tab leads to the first answer.
      this.question.focus();
    });
    this.#pose();
  }

  #pose() {
    const add = Drill.#add;
    const before = JSON.stringify(this.problem?.givens);
    do this.problem = Drill.problem(this.name);
    while (JSON.stringify(this.problem.givens) === before);
    const { givens, task, rows, entries, right, working } = this.problem;
    for (const part of [this.question, this.answers, this.status, this.working])
      part.replaceChildren();
    this.fold.open = false;

    const matrices = add(this.question, "div", { className: "drill-givens" });
    for (const [name, matrix] of Object.entries(givens)) {
      const holder = add(matrices, "div");
      add(holder, "span", { textContent: `${name} =` });
      const table = add(holder, "table", { ariaLabel: name });
      for (const values of matrix) {
        const row = table.insertRow();
        for (const value of values) row.insertCell().textContent = Fractions.show(value);
      }
    }
    add(this.question, "p", { textContent: task });

    this.fields = {};
    for (const names of rows) {
      const row = add(this.answers, "div", { className: "drill-row" });
      for (const name of names) this.#addField(row, entries.find((entry) => entry.name === name));
    }
    this.current = this.answers.querySelector("input");
    for (const line of working(right))
      add(this.working, "li", { textContent: Drill.#unbroken(line) });
  }

  #addField(row, { name, meaning }) {
    const add = Drill.#add;
    const field = add(row, "div", { className: "drill-field" });
    const label = add(field, "label", { textContent: name });
    const sign = add(label, "span", { ariaHidden: "true" });
    const boxes = add(field, "div");
    const pair = Array.isArray(this.problem.right[name]);
    const id = `drill-${this.name}-${Object.keys(this.fields).length}`;
    const inputs = (pair ? [", first entry", ", second entry"] : [""]).map((part) =>
      add(boxes, "input", {
        type: "text",
        inputMode: "decimal",
        autocomplete: "off",
        spellcheck: false,
        maxLength: 30,
        ariaLabel: `${name}, ${meaning}${part}`,
      }),
    );
    label.htmlFor = inputs[0].id = id;
    const said = add(field, "span", { id: `${id}-mark`, hidden: true });
    const show = ({ verdict = "", note = "" } = {}) => {
      field.dataset.verdict = verdict;
      sign.textContent = Drill.#SIGNS[verdict] ?? "";
      said.textContent = verdict && `${name} ${note || "is right."}`;
      for (const input of inputs)
        input.setAttribute("aria-invalid", ["wrong", "follows", "unread"].includes(verdict));
    };
    for (const input of inputs) {
      input.setAttribute("aria-describedby", said.id);
      input.addEventListener("focus", () => (this.current = input));
      input.addEventListener("input", () => show());
    }
    this.fields[name] = { inputs, show };
  }

  /** A phone's number pad may have no minus sign, and has no stroke for a fraction. */
  #addKeys(holder) {
    const negate = (input) => {
      const text = input.value.trim();
      input.value = /^[-−]/.test(text) ? text.slice(1) : `−${text}`;
    };
    const stroke = (input) =>
      input.setRangeText("/", input.selectionStart, input.selectionEnd, "end");
    for (const [textContent, ariaLabel, edit] of [
      ["±", "Change the sign", negate],
      ["/", "Fraction stroke", stroke],
    ]) {
      const key = Drill.#add(holder, "button", { type: "button", textContent, ariaLabel });
      // The box keeps the focus, so that the pad stays open.
      key.addEventListener("mousedown", (event) => event.preventDefault());
      key.addEventListener("click", () => {
        edit(this.current);
        this.current.dispatchEvent(new Event("input"));
        this.current.focus();
      });
    }
  }

  #check() {
    const add = Drill.#add;
    const texts = {};
    for (const [name, { inputs }] of Object.entries(this.fields))
      texts[name] = inputs.map((input) => input.value);
    const marks = Object.entries(this.problem.mark(texts));
    for (const [name, mark] of marks) this.fields[name].show(mark);

    const named = (wanted) => marks.filter(([, m]) => m.verdict === wanted).map(([name]) => name);
    const [right, blank] = [named("right").length, named("blank")];
    const score = right === marks.length ? `All ${right}` : `${right} of ${marks.length}`;
    const missing = blank.length ? ` Still to fill in: ${blank.join(", ")}.` : "";
    this.status.replaceChildren();
    add(this.status, "p", { textContent: `${score} right.${missing}` });
    const faults = marks.filter(([, { verdict }]) => !["right", "blank"].includes(verdict));
    const list = faults.length ? add(this.status, "ul") : null;
    for (const [name, { note }] of faults) {
      const item = add(list, "li");
      add(item, "strong", { textContent: name });
      item.append(` ${Drill.#unbroken(note)}`);
    }
  }
}
