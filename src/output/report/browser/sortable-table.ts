// A page's table is complete as markup, and this only reorders and hides its rows.
import { formatCount } from '../../../model/text.js';
import { keepInAddress } from './address.js';
import { fold, matchesOf } from './search.js';

const collator = new Intl.Collator(undefined, { numeric: true });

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

function sortAndSearch(table: HTMLTableElement, box: HTMLInputElement, status: HTMLElement): void {
  const [rows, headings] = [[...table.tBodies[0].rows], [...table.querySelectorAll('th')]];
  const names = rows.map((row) =>
    Array.from(row.querySelectorAll('td:not([data-value])'), (cell) => fold(cell.textContent ?? '')),
  );
  const isNumeric = (heading: HTMLElement): boolean => heading.classList.contains('number');

  function search(): void {
    for (const [at, row] of rows.entries())
      row.hidden = !matchesOf(box.value, names[at]).every((some) => some.includes(true));
    const matches = rows.filter((row) => !row.hidden).length;
    status.textContent = box.value ? `${formatCount(matches)} of ${formatCount(rows.length)} rows match` : '';
  }
  function sort(by: HTMLTableCellElement | undefined, descending: boolean): void {
    for (const heading of headings) heading.ariaSort = heading !== by ? null : descending ? 'descending' : 'ascending';
    table.tBodies[0].replaceChildren(...(by ? sorted(rows, by.cellIndex, isNumeric(by), descending ? -1 : 1) : rows));
  }

  const keep = keepInAddress(
    () => {
      const order = headings.flatMap(({ ariaSort, textContent }) => (ariaSort ? [[ariaSort, textContent ?? '']] : []));
      return new URLSearchParams(box.value ? [['search', box.value], ...order] : order);
    },
    (state) => {
      box.value = state.get('search') ?? '';
      search();
      const name = state.get('descending') ?? state.get('ascending');
      sort(
        headings.find(({ textContent }) => textContent === name),
        state.has('descending'),
      );
    },
  );
  box.addEventListener('input', () => {
    search();
    keep();
  });
  for (const heading of headings) {
    heading.addEventListener('click', () => {
      sort(heading, heading.ariaSort ? heading.ariaSort === 'ascending' : isNumeric(heading));
      keep();
    });
  }
}

const table = document.querySelector('table');
const section = table?.closest('section');
const [box, status] = [section?.querySelector('input'), section?.querySelector('output')];
if (table && box && status) sortAndSearch(table, box, status);
