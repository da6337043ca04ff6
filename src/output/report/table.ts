// A table that is complete as markup. browser/sortable-table.ts only reorders and hides its rows.
import { type Content, html, type Markup } from './html.js';

export type Column<Row> =
  | { heading: string; text: (row: Row) => Content }
  | { heading: string; value: (row: Row) => number | null; format: (value: number) => string };

/** Each item in a box of its own, since an item may hold any separator. */
export function itemList(items: string[]): Content {
  return items.map((item, index) => html`${index > 0 && ' '}<span>${item}</span>`);
}

function cell<Row>(column: Column<Row>, row: Row): Markup {
  if ('text' in column) return html`<td>${column.text(row)}</td>`;
  const value = column.value(row);
  return html`<td data-value="${value ?? ''}">${value === null ? '–' : column.format(value)}</td>`;
}

export function plainTable<Row>(columns: Column<Row>[], rows: readonly Row[]): Markup {
  const headings = columns.map(
    (column) => html`<th scope="col" class="${'value' in column && 'number'}"><button>${column.heading}</button></th>`,
  );
  const lines = rows.map((row) => html`<tr>${columns.map((column) => cell(column, row))}</tr>\n`);
  return html`<div class="rows"><table><thead><tr>${headings}</tr></thead><tbody>${lines}</tbody></table></div>`;
}

export function table<Row>(columns: Column<Row>[], rows: readonly Row[]): Markup {
  return html`<div class="search"><input type="search" placeholder="Search" aria-label="Search the rows"><output></output></div>
${plainTable(columns, rows)}`;
}
