// Long tables show their first rows, and can be searched, sorted by a figure, and opened whole.
(() => {
  const FIRST_ROWS = 10;
  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const figureIn = (cell) => parseFloat(cell.textContent.replace("−", "-").replaceAll(",", ""));

  function sortBy(heading, body) {
    const sign = heading.ariaSort === "descending" ? 1 : -1;
    for (const other of heading.parentElement.cells) other.ariaSort = null;
    heading.ariaSort = sign > 0 ? "ascending" : "descending";
    const keyed = [...body.rows].map((row) => [sign * figureIn(row.cells[heading.cellIndex]), row]);
    keyed.sort(([a], [b]) => isNaN(a) - isNaN(b) || a - b);
    body.append(...keyed.map(([, row]) => row));
  }

  function enhance(block) {
    const body = block.querySelector("tbody");
    const search = element("input", { type: "search", placeholder: "Find", ariaLabel: "Find rows" });
    const toggle = element("button", { type: "button" });
    const count = element("span");
    const controls = element("div", { className: "controls" });
    controls.append(search, toggle, count);
    block.querySelector(".scroll").before(controls);

    function update() {
      const wanted = search.value.trim().toLowerCase();
      const rows = [...body.rows];
      const matches = rows.filter((row) => !wanted || row.textContent.toLowerCase().includes(wanted));
      const found = matches.length;
      const isWhole = block.classList.contains("whole");
      const shown = isWhole ? found : Math.min(found, FIRST_ROWS);
      const visible = new Set(matches.slice(0, shown));
      for (const row of rows) row.hidden = !visible.has(row);
      count.textContent = `${shown.toLocaleString("en")} of ${found.toLocaleString("en")} rows`;
      toggle.textContent = isWhole ? "Show fewer" : "Show all";
      toggle.hidden = found <= FIRST_ROWS;
    }

    search.addEventListener("input", update);
    toggle.addEventListener("click", () => {
      block.classList.toggle("whole");
      update();
    });
    for (const heading of block.querySelectorAll("th.n")) {
      Object.assign(heading, { tabIndex: 0, title: "Sort" });
      heading.addEventListener("click", () => {
        sortBy(heading, body);
        update();
      });
      heading.addEventListener("keydown", (event) => event.key === "Enter" && heading.click());
    }
    update();
    block.classList.add("searchable");
  }

  document.querySelectorAll(".table.long").forEach(enhance);
})();
