// The selected rules, a page at a time. Rows are as high as their items need, so nothing is cut short.
import { formatCount } from '../../../model/text.js';
import { button, element, panel } from './dom.js';
import { ItemGroup, itemButton } from './item-buttons.js';
import type { Column } from './rule-set.js';
import { bestFirst, type Order, type Selection } from './selection.js';
import { cellText, isMinor, labelOf } from './wording.js';

const PAGE_ROWS = 20;

function heading(selection: Selection, by: Order['by'], label: string): HTMLElement {
  const sort = (): void => {
    const { order } = selection.query;
    selection.change({ order: order?.by === by ? { by, descending: !order.descending } : bestFirst(by) });
  };
  const cell = element('th', { scope: 'col', class: typeof by !== 'string' && 'number' }, button({}, sort, label));
  selection.watch(() => {
    const { order } = selection.query;
    cell.ariaSort = order?.by === by ? (order.descending ? 'descending' : 'ascending') : null;
  });
  return cell;
}

function row(selection: Selection, rule: number, columns: Column[]): HTMLElement {
  const sides = (['left', 'right'] as const).map((side) => {
    const items = selection.rules.itemsOf(rule, side).map((item) => itemButton(selection, item));
    return element('td', { class: side }, ...items);
  });
  const figures = columns.map((column) =>
    element('td', { class: 'number', 'data-label': labelOf(column) }, cellText(column, column.values[rule])),
  );
  return element('tr', {}, ...sides, ...figures);
}

export function ruleTable(selection: Selection): HTMLElement {
  const { columns } = selection.rules;
  let page = 0;
  const lastPage = (): number => Math.max(0, Math.ceil(selection.selected.length / PAGE_ROWS) - 1);
  const turns: [label: string, sign: string, target: () => number][] = [
    ['First page', '«', () => 0],
    ['Previous page', '‹', () => Math.max(0, page - 1)],
    ['Next page', '›', () => Math.min(lastPage(), page + 1)],
    ['Last page', '»', lastPage],
  ];
  const pager = turns.map(([label, sign, target]) =>
    button({ 'aria-label': label, title: label }, () => show(target()), sign),
  );
  const extent = element('span', { class: 'extent' });
  const everyMeasure = element('input', { type: 'checkbox' });
  const sides = [heading(selection, 'left', 'Left (antecedent)'), heading(selection, 'right', 'Right (consequent)')];
  const headings = columns.map((column) => heading(selection, column, labelOf(column)));
  const nothing = element('p', {}, 'No rule passes every filter. Loosen one, or press Reset.');
  const body = element('tbody');
  const rows = new ItemGroup(body);

  function show(wanted: number): void {
    page = wanted;
    const { selected, query } = selection;
    const isShown = (column: Column): boolean =>
      everyMeasure.checked || !isMinor(column) || query.bounds.has(column) || query.order?.by === column;
    for (const [at, column] of columns.entries()) headings[at].hidden = !isShown(column);
    const first = page * PAGE_ROWS;
    const shown = [...selected.subarray(first, first + PAGE_ROWS)];
    rows.replaceChildren(shown.map((rule) => row(selection, rule, columns.filter(isShown))));
    const [from, to, all] = [first + 1, first + shown.length, selected.length].map(formatCount);
    extent.textContent = shown.length > 0 ? `${from}–${to} of ${all}` : '';
    nothing.hidden = shown.length > 0;
    // A button that is really disabled would drop the focus.
    for (const [at, [, , target]] of turns.entries()) pager[at].ariaDisabled = String(target() === page);
  }
  everyMeasure.addEventListener('change', () => show(page));
  selection.watch(() => show(0));

  const table = element('table', {}, element('thead', {}, element('tr', {}, ...sides, ...headings)), body);
  const tools = [
    element('small', {}, 'Click an item to see its rules.'),
    element('label', {}, everyMeasure, 'All measures'),
    element('nav', { 'aria-label': 'Pages' }, extent, ...pager),
  ];
  return panel('Rules', tools, element('div', { class: 'rows' }, table), nothing);
}
