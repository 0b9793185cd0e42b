// Drivers' sheets can be searched, and printed alone with a page for each.
(() => {
  const MOST_UNFOLDED = 100;

  function paper(sheet) {
    const [article, title, facts] = ["article", "h2", "p"].map((tag) => document.createElement(tag));
    const { firstChild: name, lastChild: subtitle } = sheet.querySelector("summary");
    title.textContent = name.textContent;
    facts.textContent = `${subtitle.textContent} · run ${document.body.dataset.run}`;
    article.append(title, facts, sheet.querySelector("table").cloneNode(true));
    return article;
  }

  const clear = () => document.getElementById("printed")?.remove();

  function printAlone(sheets) {
    clear();
    const printed = Object.assign(document.createElement("div"), { id: "printed" });
    printed.append(...sheets.map(paper));
    document.body.append(printed);
    print();
  }

  // Printed with the whole report, sheets are unfolded, unless there are reams of them.
  addEventListener("beforeprint", () => {
    const folded = [...document.querySelectorAll(".sheets details:not([open], [hidden])")];
    if (folded.length > MOST_UNFOLDED) return;
    const unfold = (isOpen) => folded.forEach((sheet) => (sheet.open = isOpen));
    unfold(true);
    addEventListener("afterprint", () => unfold(false), { once: true });
  });
  addEventListener("afterprint", clear);
  for (const block of document.querySelectorAll(".sheets")) {
    const sheets = [...block.querySelectorAll("details")];
    block.querySelector("input").addEventListener("input", ({ target }) => {
      const wanted = target.value.trim().toLowerCase();
      for (const sheet of sheets) sheet.hidden = !sheet.textContent.toLowerCase().includes(wanted);
    });
    block.addEventListener("click", ({ target }) => {
      if (!target.matches(".print")) return;
      const own = target.closest("details");
      printAlone(own ? [own] : sheets.filter((sheet) => !sheet.hidden));
    });
  }
})();
