"""Finding the formulas that a narrow screen cuts off."""

#: MathJax drops the source of a formula from the page, but keeps it in its own list.
_CUT_OFF = """() => [...MathJax.startup.document.math].flatMap(({ math, typesetRoot: root }) => {
  if (!root.closest("article") || !root.checkVisibility()) return [];
  const display = root.hasAttribute("display");
  let box = root.parentElement;
  while (getComputedStyle(box).display.startsWith("inline")) box = box.parentElement;
  const room = box.getBoundingClientRect();
  const ink = root.querySelector("mjx-math").getBoundingClientRect();
  let excess = Math.max(ink.right - room.right, room.left - ink.left);
  if (display) excess = Math.max(excess, ...[root, box].map(e => e.scrollWidth - e.clientWidth));
  const table = root.closest("table");
  if (table) {
    const frame = table.closest(".pst-scrollable-table-container") ?? table;
    excess = Math.max(excess, ink.right - frame.getBoundingClientRect().right);
  }
  return excess > 1 ? [`${Math.ceil(excess)} px: ${math.replace(/\\s+/g, " ").trim()}`] : [];
})"""


def unfold(page):
    page.evaluate("document.querySelectorAll('article details').forEach(d => d.open = true)")


def cut_off(page):
    """Return each formula that does not fit at 360 px with all unfolded, and by how much."""
    page.set_viewport_size({"width": 360, "height": 700})
    unfold(page)
    if not page.evaluate("Boolean(window.MathJax?.startup)"):
        return []
    page.evaluate("MathJax.startup.promise.then(() => document.fonts.ready).then(() => {})")
    return page.evaluate(_CUT_OFF)
