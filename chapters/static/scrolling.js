// Code, a table or a formula that is wider than the screen scrolls sideways. A phone hides the
// scroll bar, so book.css shows a cue by these classes. A keyboard must be able to reach it too.
"use strict";

window.addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  await document.fonts.ready;

  function mark(box) {
    const hidden = box.scrollWidth - box.clientWidth;
    const scrolls = hidden > 1 && getComputedStyle(box).overflowX !== "visible";
    box.classList.toggle("scrolls", scrolls);
    box.classList.toggle("more-left", scrolls && box.scrollLeft > 1);
    box.classList.toggle("more-right", scrolls && box.scrollLeft < hidden - 1);
    if (scrolls) box.tabIndex = 0;
  }

  // The cue changes a box's height, which must not happen inside the observer's own call.
  const observer = new ResizeObserver((entries) =>
    requestAnimationFrame(() => entries.forEach(({ target }) => mark(target))),
  );
  const boxes = document.querySelectorAll(
    "div.math, div.math > mjx-container, article pre, .text_html, .pst-scrollable-table-container",
  );
  for (const box of boxes) {
    observer.observe(box);
    box.addEventListener("scroll", () => mark(box), { passive: true });
  }
});
