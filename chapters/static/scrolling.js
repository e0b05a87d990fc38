// A formula that is wider than the screen scrolls sideways, and a keyboard must be able to reach it.
"use strict";

window.addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  const boxes = document.querySelectorAll("div.math, div.math > mjx-container, .cell pre");
  const observer = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
    }
  });
  boxes.forEach((box) => observer.observe(box));
});
