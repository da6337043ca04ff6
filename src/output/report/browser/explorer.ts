import { formatCount, plural } from '../../../model/text.js';
import { ruleGraph } from './charts/graph.js';
import { LiftColours } from './charts/lift-colours.js';
import { scatter } from './charts/scatter.js';
import { button, download, element } from './dom.js';
import { itemSearch } from './item-search.js';
import { RuleSet } from './rule-set.js';
import { ruleTable } from './rule-table.js';
import './save-charts.js';
import { Selection } from './selection.js';
import { slider } from './slider.js';
import { isMinor } from './wording.js';

/** The lines that `--format csv` has for the selected rules, in the table's order. */
function csvLines({ rules, selected }: Selection): string[] {
  const { columns, csv } = rules;
  const [open, separator, close] = csv.marks;
  const line = (cells: string[], last: string): string => `${(csv.approximate ? [...cells, last] : cells).join(',')}\n`;
  const rows = Array.from(selected, (rule) => {
    const sides = (['left', 'right'] as const).map((side) => rules.itemsOf(rule, side).map((item) => csv.names[item]));
    const figures = columns.map(({ values }) => (values[rule] === Infinity ? 'inf' : String(values[rule])));
    return line([...sides.map((names) => open + names.join(separator) + close), ...figures], 'true');
  });
  return [line(['antecedent', 'consequent', ...columns.map(({ name }) => name)], 'approximate'), ...rows];
}

// The script of the page of rules.

function statusBar(selection: Selection, resultSize: number): HTMLElement {
  const { size } = selection.rules;
  const status = element('output');
  const reset = button({}, () => selection.reset(), 'Reset');
  const save = (): void => {
    if (selection.selected.length > 0) download('rules.csv', 'text/csv', csvLines(selection).join(''));
  };
  const saver = button({ class: 'primary' }, save, 'Download CSV');
  selection.watch(() => {
    const { length } = selection.selected;
    const held = `${size < resultSize ? 'the first ' : ''}${plural(size, 'rule')}`;
    status.textContent = `${length > 0 ? formatCount(length) : 'None'} of ${held} selected`;
    reset.ariaDisabled = String(!selection.isFiltered);
    saver.ariaDisabled = String(length === 0);
  });
  return element('div', { class: 'status' }, status, reset, saver);
}

function filters(selection: Selection): HTMLElement {
  const { columns } = selection.rules;
  const minor = columns.filter((column) => isMinor(column) || column.name === 'count');
  const main = columns.filter((column) => !minor.includes(column));
  const more = element('summary', {}, 'More measures');
  selection.watch(() => {
    const limited = minor.filter((column) => selection.query.bounds.has(column)).length;
    more.textContent = limited > 0 ? `More measures (${limited} in use)` : 'More measures';
  });
  return element(
    'section',
    { class: 'filters', 'aria-label': 'Filters' },
    itemSearch(selection),
    ...main.map((column) => slider(selection, column)),
    element('details', {}, more, ...minor.map((column) => slider(selection, column))),
  );
}

async function explore(root: HTMLElement): Promise<void> {
  const rules = await RuleSet.unpack(JSON.parse(root.querySelector('script')?.textContent ?? ''));
  const selection = new Selection(rules);
  const lifts = new LiftColours(rules.column('lift'));
  root.replaceChildren(
    statusBar(selection, Number(root.dataset.rules)),
    filters(selection),
    scatter(selection, lifts),
    ruleGraph(selection, lifts),
    ruleTable(selection),
  );
}

const root = document.querySelector<HTMLElement>('.explorer');
if (root) explore(root);
