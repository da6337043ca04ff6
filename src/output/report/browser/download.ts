import { element } from './dom.js';
import type { Selection } from './selection.js';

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

export function downloadCsv(selection: Selection): void {
  const href = URL.createObjectURL(new Blob([csvLines(selection).join('')], { type: 'text/csv;charset=utf-8' }));
  element('a', { href, download: 'rules.csv' }).click();
  // Some browsers read it only after they have asked where to save it.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
