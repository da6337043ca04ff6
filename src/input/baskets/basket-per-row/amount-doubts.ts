// Numbers in a one-hot table that are hardly amounts of an item: negative ones, and columns such as an hour or an age.

import type { Counters } from '../../../engine/index.js';
import { sumOf } from '../../../model/arrays.js';
import { option } from '../../../model/options/spelling.js';
import { formatCount, plural } from '../../../model/text.js';
import type { OpenedTable } from '../../formats/open-tables.js';
import { talliesOf, tallyName } from '../../tallies.js';

export const ONE_HOT_ROWS = tallyName('rows', '');
const LEAST_ROWS = 5;
/** How many times as large as the amounts of any item the numbers of another column are, on average. */
const GAP = 3;
const GAP_ABOVE_FLAGS = 2;
const MEASURE = /(^|[^a-z])(age|hour|(week)?day|dow|week|month|year|price|total)s?($|[^a-z])/i;

/** One task's tallies for one column. */
export class AmountWatch {
  private readonly names: [filled: string, sum: string];
  private negative: string | undefined;

  constructor(private readonly column: string) {
    this.names = [tallyName('filled', column), tallyName('sum', column)];
  }

  add(counters: Counters, amounts: number[]): void {
    let [filled, sum, negative] = [0, 0, 0];
    for (let index = 0; index < amounts.length; index++) {
      const amount = amounts[index];
      if (amount === 0) continue;
      filled++;
      sum += Math.abs(amount);
      if (amount > 0) continue;
      negative++;
      this.negative ??= tallyName('negative', this.column, `${amount}`);
    }
    if (filled === 0) return;
    counters.add(this.names[0], filled);
    counters.add(this.names[1], sum);
    if (this.negative) counters.add(this.negative, negative);
  }
}

/** The few columns that most rows have a number in, and that stand apart from the others by its size or by their name. */
function aboutMeasures(tables: OpenedTable[], counters: Counters): string[] {
  const rows = counters.get(ONE_HOT_ROWS);
  if (rows < LEAST_ROWS) return [];
  const sums = talliesOf(counters, 'sum');
  const columns = Array.from(talliesOf(counters, 'filled'), ([name, { count }]) => ({
    ...{ name, count, isDense: 2 * count > rows },
    mean: (sums.get(name)?.count ?? 0) / count,
  })).sort((a, b) => a.mean - b.mean || (a.name < b.name ? -1 : 1));
  const lastSparse = columns.findLastIndex(({ isDense }) => !isDense);
  const firstApart = columns.findIndex(({ mean }, index) => {
    const below = columns[index - 1]?.mean;
    return (
      index > lastSparse &&
      2 * index >= columns.length &&
      mean > 1 &&
      mean >= below * (below === 1 ? GAP_ABOVE_FLAGS : GAP)
    );
  });
  const isSaid = (name: string): boolean =>
    tables.some(({ warnings }) => warnings.some((warning) => warning.includes(option('ignore', name))));
  const measures = columns.filter(
    ({ name, mean, isDense }, index) =>
      ((firstApart >= 0 && index >= firstApart) || (isDense && mean > 1 && MEASURE.test(name))) && !isSaid(name),
  );
  if (measures.length === 0) return [];
  const [{ name, count, mean }] = measures;
  const cure = `If it is an id, an hour, an age or the like, add ${option(
    'ignore',
    measures.map((each) => each.name),
  )}, and otherwise ${option('verbatim')}.`;
  return [
    `The column ${name} is taken for an item in ${formatCount(count)} of ${plural(rows, 'row')}, but its numbers are about ${Number(mean.toPrecision(3))}. ${cure}`,
  ];
}

function aboutNegatives(counters: Counters): string[] {
  const columns = [...talliesOf(counters, 'negative')].sort(([a], [b]) => (a < b ? -1 : 1));
  if (columns.length === 0) return [];
  const [[name, { example }]] = columns;
  const cells = plural(sumOf(columns.map(([, { count }]) => count)), 'cell');
  return [
    `A negative number puts an item in its basket, in ${cells} such as ${example} in column ${name}. If it is a return or stands for no, add ${option('atLeast', 1)}, and otherwise ${option('verbatim')}.`,
  ];
}

export const doubtsAboutAmounts = (tables: OpenedTable[], counters: Counters): string[] => [
  ...aboutMeasures(tables, counters),
  ...aboutNegatives(counters),
];
