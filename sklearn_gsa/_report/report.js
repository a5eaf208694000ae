"use strict";
// Only one page of rows is in the document at a time, so thousands of sets stay quick.
const table = document.getElementById("results");
const [search, comparison, direction, significant, previous, next, count] = [
  "search", "comparison", "direction", "significant", "previous", "next", "count",
].map((id) => document.getElementById(id));
const headings = [...table.querySelectorAll("th[data-column]")];
const pageRows = Number(table.dataset.pageRows);
const alphabet = new Intl.Collator("en", { numeric: true });
const openGenes = Number(table.dataset.openGenes);

// The fields are those of SetRow and Cell in _rows.py.
const sets = JSON.parse(document.getElementById("rows").content.textContent).map(
  ([name, cells, genes, isSignificant, direction, comparison, note], rank) => ({
    name, cells, genes, isSignificant, direction, comparison, note, rank,
    text: searchable(`${name} ${genes.join(" ")}`),
  }),
);
let page = 0;

function searchable(text) {
  return text.toLowerCase().replaceAll("_", " ");
}

function element(name, properties, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children.filter(Boolean));
  return made;
}

function breakable(text) {
  return text.split(/(?<=_)/).flatMap((part) => [part, element("wbr")]);
}

function small(note) {
  return note && element("small", {}, note);
}

function rowOf(set) {
  const listing = (genes) => element("span", {}, genes.join(", "));
  const rest = set.genes.slice(openGenes);
  const more = element("summary", {}, `${rest.length.toLocaleString("en")} more`);
  const cells = set.cells.map(([text, value, style, note]) =>
    element("td", { className: value == null ? style ?? "" : "number" }, ...breakable(text), small(note)),
  );
  return element(
    "tr",
    { className: set.isSignificant ? "significant" : "" },
    element("th", { scope: "row" }, element("span", {}, ...breakable(set.name)), small(set.note)),
    ...cells,
    element(
      "td", {}, listing(set.genes.slice(0, openGenes)),
      rest.length && element("details", {}, more, listing(rest)),
    ),
  );
}

function show() {
  const words = search.value.split(/[\s,]+/).filter(Boolean).map(searchable);
  const matching = sets.filter(
    (set) =>
      words.every((word) => set.text.includes(word)) &&
      (!comparison?.value || set.comparison === comparison.value) &&
      (!direction?.value || set.direction === direction.value) &&
      (!significant?.checked || set.isSignificant),
  );
  const first = page * pageRows;
  const rows = matching.slice(first, first + pageRows).map(rowOf);
  table.tBodies[0].replaceChildren(...rows);
  previous.disabled = page === 0;
  next.disabled = first + pageRows >= matching.length;
  const [from, to, total] = [first + 1, first + rows.length, matching.length].map((n) =>
    n.toLocaleString("en"),
  );
  count.textContent = rows.length ? `${from} to ${to} of ${total}` : "No set matches";
}

function sortBy(heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  const numeric = heading.classList.contains("number");
  for (const set of sets) {
    const [text, value] = set.cells[heading.cellIndex - 1] ?? [set.name];
    set.key = numeric ? value : text;
  }
  const compare = numeric ? (a, b) => a - b : alphabet.compare;
  sets.sort((a, b) => sign * compare(a.key, b.key) || a.rank - b.rank);
  for (const other of headings) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  turnTo(0);
}

function turnTo(number) {
  page = number;
  show();
}

function turnBy(pages) {
  turnTo(page + pages);
  if (table.getBoundingClientRect().top < 0) search.scrollIntoView();
}

for (const heading of headings) heading.addEventListener("click", () => sortBy(heading));
search.addEventListener("input", () => turnTo(0));
for (const choice of [comparison, direction, significant]) {
  choice?.addEventListener("change", () => turnTo(0));
}
previous.addEventListener("click", () => turnBy(-1));
next.addEventListener("click", () => turnBy(1));
show();
