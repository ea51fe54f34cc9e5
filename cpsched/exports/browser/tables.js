// The page's own tables: their rows light up with the choice, and the totals can be sorted.

const MOST_UNFOLDED = 6;

function enlivenTables(scene) {
  const rows = [...document.querySelectorAll("main tr[data-thing], main tr[data-bar]")];
  const sheets = [...document.querySelectorAll(".sheet")];
  const totals = document.querySelector("#totals .wide");
  if (totals) enlivenTotals(scene, totals);
  scene.onChoice(() => {
    for (const row of rows) row.classList.toggle("lit", isRowLit(scene, row.dataset));
    sheets.forEach(unfoldLit);
    for (const box of [totals, ...sheets].filter(Boolean)) scrollToLit(box);
  });
}

function isRowLit(scene, { thing, bar, order }) {
  if (thing) return scene.things[thing] === scene.chosen || scene.litOwners.has(scene.things[thing]);
  const isOtherOrder = order && scene.chosen?.kind === "order" && scene.things[order] !== scene.chosen;
  return scene.lit.has(scene.bars[bar]) && !isOtherOrder;
}

function unfoldLit(sheet) {
  const lit = new Set([...sheet.querySelectorAll("tr.lit")].map((row) => row.closest("details")));
  for (const part of sheet.children) {
    part.classList.toggle("lit", lit.has(part));
    part.open = lit.has(part) && lit.size <= MOST_UNFOLDED;
  }
}

/** Within its box only: the page stays where it is. */
function scrollToLit(box) {
  const first = box.querySelector(".lit");
  const below = first ? first.getBoundingClientRect().top - box.getBoundingClientRect().top : NaN;
  const room = first?.matches("tr") ? box.clientHeight - 60 : 60;
  if (below < 30 || below > room) box.scrollTop += below - 60;
}

function enlivenTotals(scene, box) {
  const rows = [...box.querySelectorAll("tr[data-thing]")];
  const headings = [...box.querySelectorAll("th")];
  for (const row of rows) row.cells[0].replaceChildren(scene.linkTo(scene.things[row.dataset.thing]));
  const sortBy = (heading) => {
    const sign = heading.ariaSort === "descending" ? 1 : -1;
    for (const other of headings) other.ariaSort = null;
    heading.ariaSort = sign > 0 ? "ascending" : "descending";
    const value = (row) => row.cells[heading.cellIndex].textContent;
    const compare = new Intl.Collator("en", { numeric: true }).compare;
    box.querySelector("tr:last-child").before(...rows.sort((one, other) => sign * compare(value(one), value(other))));
  };
  for (const heading of headings) heading.replaceChildren(link(heading.textContent, () => sortBy(heading)));
}
