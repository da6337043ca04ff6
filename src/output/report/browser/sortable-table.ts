// A page's tables are complete as markup, and this only reorders and hides their rows.
import { formatCount } from '../../../model/text.js';

const collator = new Intl.Collator(undefined, { numeric: true });
const fold = (text: string): string => text.normalize().toLowerCase();

/** Rows without a number come last, either way. */
function sorted(rows: HTMLTableRowElement[], column: number, isNumeric: boolean, sign: number): HTMLElement[] {
  const keyed = rows.map((row) => {
    const { dataset, textContent } = row.cells[column];
    return { row, number: parseFloat(dataset.value ?? ''), text: textContent ?? '' };
  });
  keyed.sort((a, b) =>
    isNumeric
      ? Number(Number.isNaN(a.number)) - Number(Number.isNaN(b.number)) || sign * (a.number - b.number) || 0
      : sign * collator.compare(a.text, b.text),
  );
  return keyed.map(({ row }) => row);
}

function sortOnClick(table: HTMLTableElement, rows: HTMLTableRowElement[]): void {
  const headings = [...table.querySelectorAll('th')];
  for (const [column, heading] of headings.entries()) {
    heading.addEventListener('click', () => {
      const isNumeric = heading.classList.contains('number');
      const descending = heading.ariaSort ? heading.ariaSort === 'ascending' : isNumeric;
      for (const other of headings) other.ariaSort = null;
      heading.ariaSort = descending ? 'descending' : 'ascending';
      // Emptied first, since taking the rows out one by one is slow.
      table.tBodies[0].replaceChildren();
      table.tBodies[0].append(...sorted(rows, column, isNumeric, descending ? -1 : 1));
    });
  }
}

function searchOnInput(box: HTMLInputElement, status: HTMLElement, rows: HTMLTableRowElement[]): void {
  const texts = rows.map((row) =>
    fold(Array.from(row.querySelectorAll('td:not([data-value])'), (cell) => cell.textContent).join(' ')),
  );
  box.addEventListener('input', () => {
    const words = fold(box.value).split(/\s+/).filter(Boolean);
    for (const [index, row] of rows.entries()) row.hidden = !words.every((word) => texts[index].includes(word));
    const matches = rows.filter((row) => !row.hidden).length;
    status.textContent = words.length > 0 ? `${formatCount(matches)} of ${formatCount(rows.length)} rows match` : '';
  });
}

for (const table of document.querySelectorAll('table')) {
  const rows = [...table.tBodies[0].rows];
  const section = table.closest('section');
  const [box, status] = [section?.querySelector('input'), section?.querySelector('output')];
  sortOnClick(table, rows);
  if (box && status) searchOnInput(box, status, rows);
}
