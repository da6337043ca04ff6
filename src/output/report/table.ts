// A table that is complete as markup. The script only reorders and hides its rows.
import { type Content, html, type Markup } from './html.js';

export type Column<Row> =
  | { heading: string; text: (row: Row) => Content }
  | { heading: string; value: (row: Row) => number | null; format: (value: number) => string };

export const TABLE_SCRIPT: string = `
for (const table of document.querySelectorAll('table')) {
  const section = table.closest('section');
  const body = table.tBodies[0];
  const rows = [...body.rows];
  const headings = [...table.tHead.rows[0].cells];
  const collator = new Intl.Collator(undefined, { numeric: true });
  headings.forEach((heading, column) => heading.addEventListener('click', () => {
    const numeric = heading.classList.contains('number');
    const descending = heading.ariaSort ? heading.ariaSort === 'ascending' : numeric;
    for (const other of headings) other.ariaSort = null;
    heading.ariaSort = descending ? 'descending' : 'ascending';
    const keyOf = (cell) => (numeric ? parseFloat(cell.dataset.value) : cell.textContent);
    const compare = numeric ? (a, b) => (a > b) - (a < b) : collator.compare;
    const keyed = rows.map((row) => [keyOf(row.cells[column]), row]);
    keyed.sort(([a], [b]) => Number.isNaN(a) - Number.isNaN(b) || (descending ? compare(b, a) : compare(a, b)));
    body.replaceChildren();
    body.append(...keyed.map(([, row]) => row));
  }));

  const fold = (text) => text.normalize().toLowerCase();
  const texts = rows.map((row) => fold([...row.querySelectorAll('td:not([data-value])')].map((cell) => cell.textContent).join(' ')));
  section.querySelector('input').addEventListener('input', ({ target }) => {
    const words = fold(target.value).split(/\\s+/).filter(Boolean);
    rows.forEach((row, index) => { row.hidden = !words.every((word) => texts[index].includes(word)); });
    const matches = rows.filter((row) => !row.hidden).length;
    section.querySelector('output').textContent =
      words.length > 0 ? matches.toLocaleString('en') + ' of ' + rows.length.toLocaleString('en') + ' rows match' : '';
  });
}
`;

/** Each item in a box of its own, since an item may hold any separator. */
export function itemList(items: string[]): Content {
  return items.map((item, index) => html`${index > 0 && ' '}<span>${item}</span>`);
}

function cell<Row>(column: Column<Row>, row: Row): Markup {
  if ('text' in column) return html`<td>${column.text(row)}</td>`;
  const value = column.value(row);
  return html`<td data-value="${value ?? ''}">${value === null ? '–' : column.format(value)}</td>`;
}

export function table<Row>(columns: Column<Row>[], rows: readonly Row[]): Markup {
  const headings = columns.map(
    (column) => html`<th scope="col" class="${'value' in column && 'number'}"><button>${column.heading}</button></th>`,
  );
  const lines = rows.map((row) => html`<tr>${columns.map((column) => cell(column, row))}</tr>\n`);
  return html`<div class="search"><input type="search" placeholder="Search" aria-label="Search the rows"><output></output></div>
<div class="rows"><table><thead><tr>${headings}</tr></thead><tbody>${lines}</tbody></table></div>`;
}
