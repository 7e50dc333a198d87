// Laying out thousands of rows is what is slow, so only a page of them is in the table at a time.
const PAGE = 250;
const body = document.querySelector('tbody');
const [search, choice, shown, more] = ['search', 'status', 'shown', 'more'].map(id => document.getElementById(id));
const rows = [...body.rows].map(row => {
  const cells = [...row.cells].map(cell => cell.textContent);
  return { row, cells, text: cells.filter((_, i) => !row.cells[i].classList.contains('number')).join(' ').toLowerCase() };
});
const collator = new Intl.Collator('en', { numeric: true });
let limit = PAGE;

function show() {
  const wanted = search.value.trim().toLowerCase();
  const found = rows.filter(r => r.text.includes(wanted) && (!choice.value || r.cells[1] === choice.value));
  body.replaceChildren(...found.slice(0, limit).map(r => r.row));
  shown.textContent = `${Math.min(limit, found.length)} of ${found.length} shown`;
  more.hidden = found.length <= limit;
}

function sortBy(header) {
  const column = header.cellIndex;
  const sign = header.getAttribute('aria-sort') === 'ascending' ? -1 : 1;
  const compare = header.classList.contains('number') ? (a, b) => a - b : collator.compare;
  // Empty cells go last in both directions.
  rows.sort((a, b) => !a.cells[column] - !b.cells[column] || sign * compare(a.cells[column], b.cells[column]));
  document.querySelectorAll('th').forEach(other => other.removeAttribute('aria-sort'));
  header.setAttribute('aria-sort', sign > 0 ? 'ascending' : 'descending');
  show();
}

document.querySelectorAll('th').forEach(header => header.addEventListener('click', () => sortBy(header)));
document.querySelector('form').addEventListener('submit', event => event.preventDefault());
[search, choice].forEach(control => control.addEventListener('input', () => { limit = PAGE; show(); }));
more.addEventListener('click', () => { limit += 4 * PAGE; show(); });
show();
