"use strict";
// Only one page of rows is in the document at a time, so thousands of sets stay quick.
const table = document.getElementById("results");
const [search, comparison, direction, significant, previous, next, count] = [
  "search", "comparison", "direction", "significant", "previous", "next", "count",
].map((id) => document.getElementById(id));
const headings = [...table.querySelectorAll("th[data-column]")];
const pageRows = Number(table.dataset.pageRows);
const alphabet = new Intl.Collator("en", { numeric: true });

const sets = [...table.tBodies[0].rows].map((row, rank) => {
  row.hidden = false;
  const names = [...row.querySelectorAll("span")].map((span) => span.textContent);
  return { row, rank, text: searchable(names.join(" ")) };
});
let page = 0;

function searchable(text) {
  return text.toLowerCase().replaceAll("_", " ");
}

function show() {
  const words = search.value.split(/[\s,]+/).filter(Boolean).map(searchable);
  const matching = sets.filter(
    ({ row, text }) =>
      words.every((word) => text.includes(word)) &&
      (!comparison?.value || row.dataset.comparison === comparison.value) &&
      (!direction?.value || row.dataset.direction === direction.value) &&
      (!significant?.checked || row.classList.contains("significant")),
  );
  const first = page * pageRows;
  const rows = matching.slice(first, first + pageRows).map(({ row }) => row);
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
    const cell = set.row.cells[heading.cellIndex];
    set.key = numeric ? Number(cell.dataset.value) : cell.textContent;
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
