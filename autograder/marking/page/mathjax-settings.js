// Only formulas.js typesets, and only what the server has marked as a formula.
window.MathJax = { startup: { typeset: false }, options: { enableMenu: false } };
