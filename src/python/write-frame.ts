// A result that comes back from Python, perhaps filtered or with further columns, written as the command would.

import { readFileSync } from 'node:fs';
import { withContext } from '../api/run/context.js';
import { type Context, type ContextOptions, type Output, withOutput } from '../engine/index.js';
import { cached } from '../input/cached.js';
import { UsageError } from '../model/errors.js';
import { snakeCase } from '../model/options/spelling.js';
import { SCORES } from '../model/results/evaluation.js';
import { FURTHER_MEASURES, MEASURES } from '../model/results/measures.js';
import type { Itemset, Rule } from '../model/results/results.js';
import { itemInLine, withBasketCells } from '../output/basket-table.js';
import { chooseFormat } from '../output/choose-format.js';
import { writeText } from '../output/files/text-file.js';
import { type Format, needsTable, setMarks, type TableFormat } from '../output/formats.js';
import { formatItemset, itemsetHeader } from '../output/itemset-results.js';
import { ruleHeader, ruleLine } from '../output/rule-results.js';
import { type Batch, type Column, firstCells, type Table } from '../output/tables/table.js';
import { framing, textTableChunks } from '../output/tables/text-table.js';
import { writeTable } from '../output/tables/write-table.js';
import { encodeTexts } from '../wasm/write/format.js';

export interface Frame {
  /** An Arrow file, in which only a double may be missing. */
  table: string;
  types: Column['type'][];
  /** The command whose result it is. */
  command: keyof typeof TITLES;
  output: string;
  format?: string;
}

const TITLES = {
  mine: 'Itemsets',
  rules: 'Rules',
  sequences: 'Patterns',
  recommend: 'Recommendations',
  baskets: 'Baskets',
  evaluate: 'Evaluation',
  other: 'Table',
};

const BATCH_ROWS = 1 << 16;
const OWN_NAMES = [...MEASURES, ...SCORES.flatMap((score) => [score, `${score}Spread`]), 'gainError'];

function valuesOf(type: Column['type'], cells: unknown[], places: Map<string, number>): Batch[number] {
  if (type === 'text') return encodeTexts(cells as string[]);
  if (type === 'boolean') return Uint8Array.from(cells as number[]);
  if (type !== 'items' && type !== 'events') return Float64Array.from(cells as number[], (cell) => cell ?? Number.NaN);
  const placeOf = (item: string): number => cached(places, item, () => places.size);
  const [offsets, items] = [new Uint32Array(cells.length + 1), [] as number[]];
  for (const [row, cell] of cells.entries()) {
    if (type === 'items') for (const item of cell as string[]) items.push(placeOf(item));
    else
      for (const event of cell as string[][])
        for (const [at, item] of event.entries()) items.push(2 * placeOf(item) + Number(at + 1 < event.length));
    offsets[row + 1] = items.length;
  }
  return { offsets, items: Uint32Array.from(items) };
}

async function readFrame(context: Context, { table, types, command }: Frame): Promise<Table> {
  const read = (await import('@uwdata/flechette')).tableFromIPC(readFileSync(table));
  const columns = (read.names as string[]).map((name, index) => ({
    name: OWN_NAMES.find((own) => snakeCase(own) === name) ?? name,
    type: types[index],
  }));
  const cells = types.map((_, index) => read.getChildAt(index)[Symbol.iterator]());
  const [places, batches] = [new Map<string, number>(), [] as Batch[]];
  for (let row = 0; row < read.numRows; row += BATCH_ROWS) {
    const length = Math.min(BATCH_ROWS, read.numRows - row);
    const next = (index: number): unknown[] => Array.from({ length }, () => cells[index].next().value);
    batches.push(types.map((type, index) => valuesOf(type, next(index), places)));
    // An interrupt must be heard.
    await new Promise(setImmediate);
    context.signal.throwIfAborted();
  }
  const parts = context.parallelize(batches, Math.max(1, batches.length));
  return { title: TITLES[command], columns, names: [...places.keys()], batches: parts, rows: read.numRows };
}

/** For the formats that hold only an itemset's or a rule's own columns. */
async function linesOf(table: Table, isRules: boolean, format: Format): Promise<string[]> {
  const names = table.columns.map(({ name }) => name);
  const needed = [...(isRules ? ['confidence', 'lift'] : []), 'count', 'support'];
  const lacking = needed.find((name) => !/integer|double/.test(table.columns[names.indexOf(name)]?.type));
  if (lacking)
    throw new UsageError(`The format ${format} needs a column ${lacking} of numbers. Keep it, or write .csv instead.`);
  const cells = await firstCells(table, Number.POSITIVE_INFINITY);
  const rows = cells.map(
    (row) => Object.fromEntries(names.map((name, at) => [name, row[at]])) as unknown as Rule & Itemset,
  );
  const counted = rows.find(({ count }) => count > 0);
  const baskets = counted ? Math.round(counted.count / counted.support) : 1;
  const basis = { format, baskets, approximate: names.includes('approximate') };
  if (!isRules) return [itemsetHeader(basis), ...rows.map(({ items, count }) => formatItemset(items, count, basis))];
  const further = FURTHER_MEASURES.filter((measure) => names.includes(measure));
  const style = { ...basis, measures: [], tableMeasures: ['confidence' as const, 'lift' as const, ...further] };
  return [ruleHeader(style), ...rows.map((rule) => ruleLine(rule, style))];
}

async function send(table: Table, { command }: Frame, output: Output, how: { format: Format; gzip: boolean }) {
  const { format, gzip } = how;
  const { batches, columns, names } = table;
  // Baskets are spelled so that they can be read back.
  if (command === 'baskets' && (format === 'csv' || format === 'tsv')) {
    const spelled = await batches.context.broadcast(encodeTexts(names.map(itemInLine), setMarks('csv')[1]));
    const lines = batches.mapPartitions(textTableChunks, columns, spelled, format);
    return writeText(lines, output, { ...framing(format, columns), gzip }, { ordered: true });
  }
  if (command === 'baskets' && format === 'xlsx') return writeTable(withBasketCells(table), output, { format, gzip });
  if (needsTable(format) || format === 'csv' || format === 'jsonl')
    return writeTable(table, output, { format: format as TableFormat, gzip });
  const [lines, chunks] = [await linesOf(table, command === 'rules', format), [] as Uint8Array[]];
  while (lines.length > 0) chunks.push(Buffer.from(lines.splice(0, BATCH_ROWS).join('')));
  return writeText(batches.context.parallelize(chunks, 1), output, { gzip }, { ordered: true });
}

export async function writeFrame(frame: Frame, options: ContextOptions): Promise<{ warnings: string[] }> {
  if (String(frame.format).startsWith('saved'))
    throw new UsageError('A saved result says how it was mined, which a frame does not. Write .parquet or .jsonl.');
  // Only itemsets and rules have formats beyond those of any table.
  const like = frame.command === 'mine' || frame.command === 'rules' ? frame.command : 'baskets';
  const { warnings, ...how } = chooseFormat(like, frame.output, frame.format);
  await withContext(options, (context, runtime) =>
    withOutput(runtime, frame.output, async (output) => {
      const table = await readFrame(context, frame);
      runtime.expect((table.rows as number) <= BATCH_ROWS ? 'brief' : 'long');
      await send(table, frame, output, how);
    }),
  );
  return { warnings };
}
