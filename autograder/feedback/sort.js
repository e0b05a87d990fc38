const table = document.querySelector(".sortable");
const headers = [...table.tHead.rows[0].cells];
const alphabet = new Intl.Collator(undefined, { numeric: true });

headers.forEach((header, column) =>
  header.querySelector("button").addEventListener("click", () => {
    const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    headers.forEach((other) => other.removeAttribute("aria-sort"));
    header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");

    const compare = column ? (a, b) => a - b : alphabet.compare;
    const rows = [...table.tBodies[0].rows].map((row) => {
      const cell = row.cells[column];
      return [cell.dataset.value ?? cell.textContent, row];
    });
    rows.sort(([a], [b]) => sign * compare(a, b));
    const sorted = document.createDocumentFragment();
    rows.forEach(([, row]) => sorted.append(row));
    table.tBodies[0].append(sorted);
  }),
);
