import { profile } from '../../../jobs/analyses/profile.js';
import type { ContextOptions } from '../../engine/index.js';
import { assumptions, inputWarnings } from '../../input/baskets/basket-source.js';
import { openNames } from '../../input/baskets/side-files/item-names.js';
import type { OpenedTable } from '../../input/formats/open-tables.js';
import { checkInputOptions, type Input, type InputOptions } from '../../input/options.js';
import { type Dialect, isDelimited, type Layout, NO_SEPARATOR, nameOfColumn } from '../../input/table.js';
import { ceilShare, ratio } from '../../model/fraction.js';
import { plural } from '../../model/text.js';
import { checkOptions } from '../options/check-options.js';
import { type PreparedBaskets, withPreparedOptions } from '../prepare/prepared-baskets.js';
import { openBaskets } from '../run/open-baskets.js';
import { inContext } from '../run/question.js';

export interface Inspection {
  /** What was detected about each input, in words. Each of the `decisions` has its reason. */
  inputs: { name: string; format: string; columns: string[]; layout: string; decisions: string[] }[];
  baskets: number;
  /** The number of different items. */
  items: number;
  /** The first baskets that have items. With an item a row, they are any baskets. */
  firstBaskets: string[][];
  basketLength: { least: number; median: number; mean: number; most: number };
  emptyBaskets: number;
  topItems: { item: string; count: number }[];
  /** How many items are frequent at a few supports. */
  thresholds: { support: number; minCount: number; items: number }[];
  /** What was taken for granted about the input, such as that its first column is an index. Absent if nothing was. */
  assumed?: string[];
  warnings: string[];
}

const SEPARATOR_NAMES: Record<string, string> = { ',': 'commas', ';': 'semicolons', '\t': 'tabs', ' ': 'spaces' };

const LAYOUT_REASONS: Partial<Record<Layout['kind'], string>> = {
  cells: 'no option names a column of items',
  column: 'each row has one list',
  'one-hot': 'its columns hold nothing but flags',
};

function describeDialect({ separator, quotes }: Dialect): string {
  const cut = separator === NO_SEPARATOR ? 'one column' : `split on ${SEPARATOR_NAMES[separator] ?? `"${separator}"`}`;
  return `text, ${cut}${quotes ? '' : ', quotes as plain text'}`;
}

function describeTable(
  { file, table, traits, decisions }: OpenedTable,
  { tokenize, split, items, basket, oneHot, categorical }: InputOptions,
): Inspection['inputs'][number] {
  const { layout, columns } = table;
  const text = isDelimited(table) && !traits.includes('xlsx') ? [describeDialect(table.storage)] : [];
  const named = (columns: number[]): string =>
    columns.map((column) => nameOfColumn(table, column) ?? 'each line').join(', ');
  const cells = (columns: number[]): string =>
    `${tokenize ? `the ${tokenize}` : split || layout.kind === 'column' ? 'a list' : 'an item'} in ${named(columns)}`;
  const describe = (): string => {
    if (layout.kind === 'cells') return 'a basket a line';
    if (layout.kind === 'column') return `a basket a row: ${cells(layout.columns)}`;
    if (layout.kind === 'one-hot') return `one-hot, ${layout.items.filter(Boolean).length} item columns`;
    if (layout.kind === 'categories')
      return `a basket a row: column=value for ${plural(layout.columns.length, 'column')}`;
    if (layout.kind === 'record') return 'records';
    return `${cells(layout.columns)}, grouped by ${named(layout.keys)}`;
  };
  const isAsked = [tokenize, items, basket, oneHot, categorical].some(Boolean);
  const reason = (!isAsked && LAYOUT_REASONS[layout.kind]) || 'the options say so';
  return {
    name: file.name,
    format: [...traits, ...text].join(', '),
    columns: columns.filter(Boolean),
    layout: describe(),
    decisions: [...decisions, `It is read as ${describe()}, since ${reason}.`],
  };
}

/** What the input holds and how it is read, for choosing options and a threshold. */
export async function inspect(
  input: Input | PreparedBaskets,
  given: InputOptions & ContextOptions = {},
): Promise<Inspection> {
  const options = withPreparedOptions(input, checkOptions(given, 'inspect', 'library'));
  checkInputOptions(options);
  return inContext(input, options, async ({ context, openSources }) => {
    const opened = await openBaskets(context, await openSources(), options);
    const warnings: string[] = [];
    const nameItems = await openNames(context, options, (warning) => warnings.push(warning));
    const [source, found] = await opened.read(async (read) => [read, await profile(context, read)] as const);
    const { baskets, lengths, first, topItems } = found;
    const shown = [...new Set([...first.flat(), ...topItems.map(([item]) => item)])];
    const names = new Map((await nameItems(shown)).map((name, index) => [shown[index], name]));
    const itemsFrom = (least: number): number =>
      [...found.itemsByCount].reduce((sum, [count, items]) => (count >= least ? sum + items : sum), 0);
    const assumed = assumptions(source);
    let passed = 0;
    return {
      inputs: [...new Map(source.tables.map((table) => [table.file.name, describeTable(table, options)])).values()],
      baskets,
      items: itemsFrom(1),
      firstBaskets: first.map((basket) => basket.map((item) => names.get(item) as string)),
      basketLength: {
        least: Math.max(0, lengths.findIndex(Boolean)),
        median: Math.max(
          0,
          lengths.findIndex((count) => {
            passed += count;
            return 2 * passed >= baskets;
          }),
        ),
        mean: lengths.reduce((sum, count, length) => sum + count * length, 0) / Math.max(1, baskets),
        most: Math.max(0, lengths.length - 1),
      },
      emptyBaskets: lengths[0] ?? 0,
      topItems: topItems.map(([item, count]) => ({ item: names.get(item) as string, count })),
      thresholds: [10, 20, 100, 200, 1000, 10_000].map((oneIn) => {
        const minCount = Math.max(1, ceilShare(ratio(1, oneIn), baskets));
        return { support: 1 / oneIn, minCount, items: itemsFrom(minCount) };
      }),
      ...(assumed.length > 0 && { assumed }),
      warnings: [...inputWarnings(source, found.skippedRows), ...warnings],
    };
  });
}
