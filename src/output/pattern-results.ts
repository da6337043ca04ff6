// Sequential patterns, or their rules, as a result.

import type { Broadcast, Dataset } from '../engine/index.js';
import { sumOf } from '../model/arrays.js';
import { pickRows } from '../model/ragged.js';
import { itemOfWord, lastEventOf, type Patterns } from '../model/results/sequences.js';
import { type Rows, RowsBuilder, rowCount } from '../model/rows.js';
import { encodeTexts, type Texts } from '../wasm/write/format.js';
import type { TextList } from '../wasm/write/table-rows.js';
import type { Format } from './formats.js';
import {
  countPatternSizes,
  extraKeyWords,
  measureOf,
  type PatternKeying,
  patternKeys,
  sortedPatterns,
} from './pattern-keys.js';
import { figuresOf, hasColumn, type PlainFormat, patternHead, plainSyntax } from './pattern-lines.js';
import { BlockResults, type BlockUse, type HeaderAndLines } from './results.js';
import type { SortOrder } from './sorted-keys.js';
import { type Batch, type Column, recordsOf, type Table } from './tables/table.js';
import { spelledNames, textRows } from './tables/text-rows.js';
import { framing, syntaxOf, textTableChunks } from './tables/text-table.js';

const TYPES = {
  figures: 'text',
  events: 'events',
  antecedent: 'events',
  consequent: 'items',
  count: 'integer',
  support: 'double',
  confidence: 'double',
  lift: 'double',
} as const;
type Name = keyof typeof TYPES;

const namesOfColumns = ({ areRules }: PatternKeying): Name[] =>
  areRules ? ['antecedent', 'consequent', 'count', 'support', 'confidence', 'lift'] : ['events', 'count', 'support'];
const typed = (names: Name[]): Column[] => names.map((name) => ({ name, type: TYPES[name] }));

function sideOf(rules: Patterns, side: 'antecedent' | 'consequent'): Rows {
  const { offsets, items: words } = rules;
  const rows = RowsBuilder.like(rules);
  for (let row = 0; row < rowCount(rules); row++) {
    const cut = lastEventOf(rules, row);
    if (side === 'antecedent') rows.pushRange(words, offsets[row], cut);
    else for (let at = cut; at < offsets[row + 1]; at++) rows.push(itemOfWord(words[at]));
    rows.endRow();
  }
  return rows.take();
}

/** Neighbouring patterns mostly have the same count, and then share a text. */
function figureTexts(patterns: Patterns, sequences: number): TextList {
  const { counts, sides } = patterns;
  const texts: string[] = [];
  const places = counts.map((count, row) => {
    if (!sides && count === counts[row - 1]) return texts.length - 1;
    const measures = sides
      ? (['confidence', 'lift'] as const).map((name) => measureOf(name, patterns, row, sequences))
      : [];
    return texts.push(figuresOf(count, sequences, measures)) - 1;
  });
  const { offsets, bytes } = encodeTexts(texts);
  const picked = pickRows({ offsets, items: bytes }, places);
  return { offsets: picked.offsets, bytes: picked.items };
}

function columnOf(patterns: Patterns, name: Name, sequences: number): Batch[number] {
  const { offsets, items, counts } = patterns;
  if (name === 'events') return { offsets, items };
  if (name === 'count') return counts;
  if (name === 'figures') return figureTexts(patterns, sequences);
  if (name === 'antecedent' || name === 'consequent') return sideOf(patterns, name);
  const values = new Float64Array(counts.length);
  for (let row = 0; row < values.length; row++) values[row] = measureOf(name, patterns, row, sequences);
  return values;
}

export const patternBatch = (patterns: Patterns, names: Name[], sequences: number): Batch =>
  names.map((name) => columnOf(patterns, name, sequences));

export const plainLines = (batches: Iterable<Batch>, columns: Column[], items: TextList, format: PlainFormat) =>
  textRows(batches, columns, items, plainSyntax(format));

const isPlain = (format: Format): format is PlainFormat => format !== 'csv' && format !== 'jsonl';

export class PatternResults<T> extends BlockResults<T, Patterns, PatternKeying> {
  protected readonly stages = { count: 'count patterns', write: 'write patterns' };
  protected readonly countRows = countPatternSizes;

  /** The patterns number their items in the order of the sorted `names`. */
  constructor(
    found: (use: BlockUse) => Dataset<Patterns>,
    names: string[],
    private readonly keying: PatternKeying,
    limit: number,
  ) {
    super(found, names, limit);
  }

  /** Only the first `wanted` rows. */
  async top(wanted: number): Promise<PatternResults<T>> {
    const first = await this.select(wanted);
    return new PatternResults(() => first, this.names, this.keying, this.limit);
  }

  async total(): Promise<number> {
    return sumOf(await this.count(this.limit));
  }

  protected async order(): Promise<SortOrder<Patterns, PatternKeying>> {
    const { keying } = this;
    return {
      keying,
      keysOf: patternKeys,
      blocksOf: sortedPatterns,
      extraWords: extraKeyWords(keying),
      keysPerRange: 50_000,
    };
  }

  protected rowsOf(patterns: Patterns): T[] {
    const names = namesOfColumns(this.keying);
    return recordsOf<T>(typed(names), patternBatch(patterns, names, this.keying.sequences), this.names);
  }

  protected override spell(names: string[], format: Format): Texts {
    const syntax = isPlain(format) ? plainSyntax(format) : syntaxOf(format as 'csv' | 'jsonl');
    return spelledNames({ names, columns: typed(['events']) }, syntax);
  }

  protected text(blocks: Dataset<Patterns>, items: Broadcast<Texts>, format: Format): HeaderAndLines {
    const { areRules, sequences } = this.keying;
    if (format === 'csv' || format === 'jsonl') {
      const { batches, columns } = this.table(blocks);
      return [framing(format, columns).head ?? '', batches.mapPartitions(textTableChunks, columns, items, format)];
    }
    const plain = format as PlainFormat;
    const names = ['figures' as const, ...namesOfColumns(this.keying)].filter((name) => hasColumn(plain, name));
    const lines = blocks.map(patternBatch, names, sequences).mapPartitions(plainLines, typed(names), items, plain);
    return [format === 'table' ? patternHead(areRules, sequences) : '', lines];
  }

  protected table(blocks: Dataset<Patterns>): Table {
    const names = namesOfColumns(this.keying);
    const batches = blocks.map(patternBatch, names, this.keying.sequences);
    return { title: this.keying.areRules ? 'Rules' : 'Patterns', columns: typed(names), names: this.names, batches };
  }
}
