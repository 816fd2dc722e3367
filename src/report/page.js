// Numbers sort by their keys, since some are beyond what JavaScript can parse.
for (const heading of document.querySelectorAll("th")) {
  heading.addEventListener("click", () => {
    const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
    const compare = (one, other) =>
      "key" in one.dataset
        ? (one.dataset.key === "") - (other.dataset.key === "") || direction * (one.dataset.key - other.dataset.key)
        : direction * one.textContent.localeCompare(other.textContent);
    const body = heading.closest("table").tBodies[0];
    const cell = (row) => row.cells[heading.cellIndex];
    body.append(...[...body.rows].sort((one, other) => compare(cell(one), cell(other))));
  });
}
