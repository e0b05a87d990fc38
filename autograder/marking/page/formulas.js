// Typesetting with MathJax, which is what the student saw in Jupyter.

// None of these can link, load or style anything. The base package can, by these attributes.
const PACKAGES = [
  "base", "ams", "amscd", "boldsymbol", "braket", "cancel", "cases", "color", "gensymb",
  "mathtools", "newcommand", "noundefined", "textmacros", "upgreek", "verb",
];
const UNSAFE = ["href", "src", "style", "class", "id", "fontfamily"];
const BUILT_IN = ["\\newcommand{\\bm}[1]{\\boldsymbol{#1}}"];

await MathJax.startup.promise;
const output = new MathJax._.output.svg_ts.SVG({ fontCache: "none" });
document.head.append(output.styleSheet(newTypesetter()));

/** Each has macros of its own, so that one student's cannot change what another wrote. */
function newTypesetter() {
  const input = new MathJax._.input.tex_ts.TeX({
    packages: PACKAGES,
    formatError: (_, error) => {
      throw error;
    },
  });
  input.postFilters.add(({ data }) =>
    data.root.walkTree((node) => {
      for (const name of UNSAFE) delete node.attributes?.getAllAttributes()[name];
    }),
  );
  const { HTMLDocument } = MathJax._.handlers.html.HTMLDocument;
  return new HTMLDocument(document, MathJax.startup.adaptor, { InputJax: input, OutputJax: output });
}

/** Fill the container with HTML from our server, and typeset the formulas that are marked in it. */
export function showHtml(container, html, macros = []) {
  container.innerHTML = html;
  const formulas = container.querySelectorAll(".tex");
  if (!formulas.length) return;
  const typesetter = newTypesetter();
  for (const latex of [...BUILT_IN, ...macros]) convert(typesetter, latex, false);
  for (const formula of formulas) {
    const latex = formula.textContent;
    const typeset = convert(typesetter, latex, formula.classList.contains("display"));
    if (typeset) {
      typeset.ariaHidden = "true";
      formula.replaceChildren(typeset);
      formula.role = "math";
      formula.ariaLabel = latex;
    } else {
      formula.classList.add("faulty");
      formula.title = "This formula has a fault, and is shown as it was typed.";
    }
  }
}

function convert(typesetter, latex, display) {
  try {
    return typesetter.convert(latex, { display });
  } catch {
    return null;
  }
}
