import { formatCount } from '../../../model/text.js';
import { keepInAddress } from './address.js';
import { ruleGraph } from './charts/graph.js';
import { LiftColours } from './charts/lift-colours.js';
import { scatter } from './charts/scatter.js';
import { button, download, dropStrayClicks, element } from './dom.js';
import { itemSearch } from './item-search.js';
import { labelOf } from './meanings.js';
import { queryIn, queryText } from './query-text.js';
import { type Field, isText, RuleSet } from './rule-set.js';
import { ruleTable } from './rule-table.js';
import { textFilter } from './text-filter.js';
import './save-charts.js';
import { Selection } from './selection.js';
import { slider } from './slider.js';
import { isMinor } from './wording.js';

/** The lines that `--format csv` has for the selected rules, in the table's order. */
function csvLines({ rules, selected }: Selection): string[] {
  const { head, names, marks } = rules.csv;
  const [open, separator, close] = marks;
  const cell = (field: Field, rule: number): string => {
    if (typeof field === 'string')
      return (
        open +
        rules
          .itemsOf(rule, field)
          .map((item) => names[item])
          .join(separator) +
        close
      );
    const value = field.values[rule];
    return isText(field) ? field.csv[value] : String(value).replace('Infinity', 'inf').replace('NaN', '');
  };
  return [head, ...Array.from(selected, (rule) => `${rules.fields.map((field) => cell(field, rule)).join(',')}\n`)];
}

// The script of the pages of rules and itemsets.

function statusBar(selection: Selection, held: string): HTMLElement {
  const status = element('output');
  const reset = button({}, () => selection.reset(), 'Reset');
  const save = (): void => {
    if (selection.selected.length > 0)
      download(`${selection.rules.noun}s.csv`, 'text/csv', csvLines(selection).join(''));
  };
  const saver = button({ class: 'primary' }, save, 'Download CSV');
  selection.watch(() => {
    const { length } = selection.selected;
    const [unread] = [...selection.query.bounds].find(([, both]) => Object.values(both).some(Number.isNaN)) ?? [];
    const why = unread ? `: the bound of ${labelOf(unread)} is not a number` : '';
    status.textContent = `${length > 0 ? formatCount(length) : 'None'} of ${held} selected${why}`;
    reset.ariaDisabled = String(!selection.isFiltered);
    saver.ariaDisabled = String(length === 0);
  });
  return element('div', { class: 'status' }, status, reset, saver);
}

function filters(selection: Selection): HTMLElement {
  const { columns, textColumns, noun } = selection.rules;
  const minor = columns.filter((column) => isMinor(column) || (column.name === 'count' && noun === 'rule'));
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
    ...textColumns.map((column) => textFilter(selection, column)),
    ...main.map((column) => slider(selection, column)),
    minor.length > 0 ? element('details', {}, more, ...minor.map((column) => slider(selection, column))) : '',
  );
}

async function explore(root: HTMLElement): Promise<void> {
  const rules = await RuleSet.unpack(JSON.parse(root.querySelector('script')?.textContent ?? ''));
  const selection = new Selection(rules);
  const lifts = rules.noun === 'rule' && new LiftColours(rules.column('lift'));
  selection.watch(
    keepInAddress(
      () => queryText(rules, selection.query),
      (state) => selection.change(queryIn(rules, state)),
    ),
  );
  dropStrayClicks(root);
  root.replaceChildren(
    statusBar(selection, root.dataset.held as string),
    filters(selection),
    ...(lifts ? [scatter(selection, lifts), ruleGraph(selection, lifts)] : []),
    ruleTable(selection),
  );
}

const root = document.querySelector<HTMLElement>('.explorer');
if (root) explore(root);
