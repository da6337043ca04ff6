// The selected rules, a page at a time. Rows are as high as their items need, so nothing is cut short.
import { formatCount } from '../../../model/text.js';
import { button, element, glossary, panel } from './dom.js';
import { ItemGroup, itemButton } from './item-buttons.js';
import { labelOf, meaningOf } from './meanings.js';
import { type Field, isNumeric, isText } from './rule-set.js';
import { bestFirst, type Selection } from './selection.js';
import { cellText, isMinor, readAloud } from './wording.js';

const PAGE_ROWS = 20;
const SIDE_HEADINGS = {
  rule: { left: 'Left (antecedent)', right: 'Right (consequent)' },
  itemset: { left: 'Items', right: '' },
};

function heading(selection: Selection, by: Field): HTMLElement {
  const sort = (): void => {
    const { order } = selection;
    selection.change({ order: order?.by === by ? { by, descending: !order.descending } : bestFirst(by) });
  };
  const [label, title] =
    typeof by === 'string' ? [SIDE_HEADINGS[selection.rules.noun][by]] : [labelOf(by), meaningOf(by)];
  const cell = element(
    'th',
    { scope: 'col', class: isNumeric(by) && 'number', title: title ?? false },
    button({}, sort, label),
  );
  selection.watch(() => {
    const { order } = selection;
    cell.ariaSort = order?.by === by ? (order.descending ? 'descending' : 'ascending') : null;
  });
  return cell;
}

function cell(selection: Selection, rule: number, field: Field): HTMLElement {
  if (typeof field === 'string')
    return element(
      'td',
      { class: field },
      ...selection.rules.itemsOf(rule, field).map((item) => itemButton(selection, item)),
    );
  const value = field.values[rule];
  const text = isText(field) ? element('bdi', {}, field.texts[value]) : cellText(field, value);
  return element('td', { class: isText(field) ? 'text' : 'number', 'data-label': labelOf(field) }, text);
}

export function ruleTable(selection: Selection): HTMLElement {
  const { rules } = selection;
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
  const headings = rules.shown.map((field) => heading(selection, field));
  const nothing = element(
    'p',
    { class: 'nothing' },
    `No ${rules.noun} passes every filter. Loosen one, or press Reset.`,
  );
  const example = element('p', { class: 'example' });
  const meanings = element('ul', { class: 'glossary' });
  const body = element('tbody');
  const rows = new ItemGroup(body);

  function show(wanted: number): void {
    page = wanted;
    const { selected, query } = selection;
    const isShown = (field: Field): boolean =>
      !isNumeric(field) ||
      everyMeasure.checked ||
      !isMinor(field) ||
      query.bounds.has(field) ||
      selection.order?.by === field;
    for (const [at, field] of rules.shown.entries()) headings[at].hidden = !isShown(field);
    const fields = rules.shown.filter(isShown);
    const first = page * PAGE_ROWS;
    const shown = [...selected.subarray(first, first + PAGE_ROWS)];
    rows.replaceChildren(
      shown.map((rule) => element('tr', {}, ...fields.map((field) => cell(selection, rule, field)))),
    );
    example.textContent = shown.length > 0 ? `The first row reads: ${readAloud(rules, shown[0])}` : '';
    meanings.replaceChildren(...glossary(fields.filter((field) => typeof field !== 'string')));
    const [from, to, all] = [first + 1, first + shown.length, selected.length].map(formatCount);
    extent.textContent = shown.length > 0 ? `${from}–${to} of ${all}` : '';
    nothing.hidden = shown.length > 0;
    // A button that is really disabled would drop the focus.
    for (const [at, [, , target]] of turns.entries()) pager[at].ariaDisabled = String(target() === page);
  }
  everyMeasure.addEventListener('change', () => show(page));
  selection.watch(() => show(0));

  const table = element('table', {}, element('thead', {}, element('tr', {}, ...headings)), body);
  const tools = [
    element('small', {}, `Click an item to see its ${rules.noun}s.`),
    rules.columns.some(isMinor) ? element('label', {}, everyMeasure, 'All measures') : '',
    element('nav', { 'aria-label': 'Pages' }, extent, ...pager),
  ];
  const parts = [example, element('div', { class: 'rows' }, table), nothing, meanings];
  return panel(rules.noun === 'rule' ? 'Rules' : 'Itemsets', tools, ...parts);
}
