// Itemsets or rules with their groups, their values or the other groups' counts, as a result.

import type { Broadcast, Dataset } from '../engine/index.js';
import { pickRows } from '../model/ragged.js';
import { isCount } from '../model/results/measures.js';
import type { Rows } from '../model/rows.js';
import { printable } from '../model/text.js';
import { encodeTexts, type Texts } from '../wasm/write/format.js';
import { type Format, shareColumn, spellItem } from './formats.js';
import type { Figure, GroupKeying } from './group-keys.js';
import {
  countKeySizes,
  extraWords,
  figureColumns,
  groupsOfKeys,
  sampledKeys,
  sidesOfKeys,
  sortedKeys,
} from './group-keys.js';
import { BlockResults, type HeaderAndLines } from './results.js';
import type { CountRows } from './row-counts.js';
import { roundedMeasure } from './rule-results.js';
import type { SortOrder } from './sorted-keys.js';
import { type Batch, type Column, recordsOf, type Table } from './tables/table.js';
import { framing, type TextTableFormat, textTableChunks } from './tables/text-table.js';

export interface GroupStyle extends GroupKeying {
  /** Their names. Without them, all baskets are one group, which has no column. */
  groups?: string[];
  /** The columns after the items, and those of them that the format `table` shows. */
  figures: Figure[];
  shown: Figure[];
}

type Look = Pick<GroupStyle, 'groups' | 'shown' | 'areRules'>;
type Row = Partial<Record<Figure, number> & Record<'items' | 'antecedent' | 'consequent', string[]>> & {
  group?: string;
};

function columnsOf({ groups, areRules, figures }: GroupStyle): Column[] {
  return [
    ...(groups ? [{ name: 'group', type: 'text' } as const] : []),
    ...(areRules ? ['antecedent', 'consequent'] : ['items']).map((name): Column => ({ name, type: 'items' })),
    ...figures.map((name): Column => ({ name, type: isCount(name) ? 'integer' : 'double' })),
  ];
}

export function* groupBatches(blocks: Iterable<Rows>, style: GroupStyle): Generator<Batch> {
  const names = style.groups && encodeTexts(style.groups);
  for (const keys of blocks) {
    const picked = names && pickRows({ offsets: names.offsets, items: names.bytes }, groupsOfKeys(keys));
    const group = picked ? [{ offsets: picked.offsets, bytes: picked.items }] : [];
    yield [...group, ...sidesOfKeys(keys, style), ...figureColumns(keys, style.figures, style)];
  }
}

/** A longer name pushes its own row to the right. */
const WIDEST_GROUP = 30;
const widthOf = (figure: Figure): number => Math.max(figure.length, figure === 'value' ? 13 : 9);

function figureText(figure: Figure, value: number): string {
  if (figure === 'support' || figure === 'restSupport') return shareColumn(value);
  if (figure === 'value') return Math.abs(value) >= 1 || value === 0 ? value.toFixed(2) : `${value}`;
  return roundedMeasure(figure, value);
}

/** The head of the format `table`, and what makes a line of it. */
export function tableOfGroups({ groups, shown, areRules }: Look): [head: string, lineOf: (row: Row) => string] {
  const longest = (groups ?? []).reduce((most, group) => Math.max(most, printable(group).length), 'group'.length);
  const line = (group: string, figures: string[], pattern: string): string => {
    const first = groups ? [printable(group).padEnd(Math.min(WIDEST_GROUP, longest))] : [];
    return `${[...first, ...figures.map((text, at) => text.padStart(widthOf(shown[at]))), pattern].join('  ')}\n`;
  };
  const lineOf = (row: Row): string =>
    line(
      row.group ?? '',
      shown.map((figure) => figureText(figure, row[figure] as number)),
      (areRules ? [row.antecedent, row.consequent] : [row.items])
        .map((items = []) => items.map((item) => spellItem(item, 'table')).join(', '))
        .join(' => '),
    );
  return [line('group', shown, areRules ? 'rule' : 'items'), lineOf];
}

export function* groupLines(batches: Iterable<Batch>, names: string[], style: GroupStyle): Generator<Uint8Array> {
  const [, lineOf] = tableOfGroups(style);
  for (const batch of batches) yield Buffer.from(recordsOf<Row>(columnsOf(style), batch, names).map(lineOf).join(''));
}

export class GroupResults<T> extends BlockResults<T, Rows, GroupKeying> {
  protected readonly stages = { count: 'count rows', write: 'write rows' };
  protected readonly countRows: CountRows<Rows>;

  /** The keys number their items in the order of the sorted `names`. */
  constructor(
    keys: Dataset<Rows>,
    private readonly shared: { names: Broadcast<string[]>; style: Broadcast<GroupStyle> },
    limit: number,
  ) {
    super(() => keys, shared.names.value, limit);
    this.countRows = keys.context.bind(countKeySizes, shared.style.value.areRules);
  }

  /** Only the first `wanted` rows. */
  async top(wanted: number): Promise<GroupResults<T>> {
    return new GroupResults(await this.select(wanted), this.shared, this.limit);
  }

  protected async order(): Promise<SortOrder<Rows, GroupKeying>> {
    const { groups: _, ...keying } = this.shared.style.value;
    return { keying, keysOf: sampledKeys, blocksOf: sortedKeys, extraWords: extraWords(keying), keysPerRange: 25_000 };
  }

  protected rowsOf(keys: Rows): T[] {
    const style = this.shared.style.value;
    return [...groupBatches([keys], style)].flatMap((batch) => recordsOf<T>(columnsOf(style), batch, this.names));
  }

  protected text(blocks: Dataset<Rows>, items: Broadcast<Texts>, format: Format): HeaderAndLines {
    const { names, style } = this.shared;
    const { batches, columns } = this.table(blocks);
    if (format === 'table') return [tableOfGroups(style.value)[0], batches.mapPartitions(groupLines, names, style)];
    const { head = '' } = framing(format as TextTableFormat, columns);
    return [head, batches.mapPartitions(textTableChunks, columns, items, format as TextTableFormat)];
  }

  protected table(blocks: Dataset<Rows>): Table {
    const { style } = this.shared;
    const title = style.value.areRules ? 'Rules' : 'Itemsets';
    const batches = blocks.mapPartitions(groupBatches, style);
    return { title, columns: columnsOf(style.value), names: this.names, batches };
  }
}
