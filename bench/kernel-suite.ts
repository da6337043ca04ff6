// The kernels alone, on one thread, on synthetic baskets.

import { Bench } from 'tinybench';
import { BadRows } from '../src/input/bad-rows.js';
import { everyItem } from '../src/input/baskets/count-items.js';
import { keysOf } from '../src/input/baskets/item-keys.js';
import { ItemScanner, type Scanned, type ScannedBlock } from '../src/input/baskets/item-scanner.js';
import { RowCursor } from '../src/input/baskets/rows/rows.js';
import { planDelimited } from '../src/input/detect/text/delimited.js';
import { readHead } from '../src/input/detect/text/head.js';
import { RecordReader } from '../src/input/formats/delimited/delimited.js';
import { snapshotFile } from '../src/input/sources/files.js';
import type { Cleaning } from '../src/input/table.js';
import { fpGrowth } from '../src/mining/fp-growth.js';
import { ALL_SIZES, ANY_SIZE, concatItemsets } from '../src/model/results/itemsets.js';
import { concatRows } from '../src/model/rows.js';
import { spellItems } from '../src/output/formats.js';
import { formatItemsets } from '../src/output/itemset-results.js';
import { distinctRows, sortedOrder } from '../src/wasm/common/row-order.js';
import { Kernel } from '../src/wasm/kernel.js';
import { countCandidates } from '../src/wasm/mine/candidates.js';
import { expand } from '../src/wasm/mine/expand.js';
import { recode } from '../src/wasm/mine/recode.js';
import { search } from '../src/wasm/mine/search/search.js';
import { countPairs } from '../src/wasm/mine/triangle.js';
import { heading, row } from './contest.js';
import { workload } from './setup.js';

const NO_CLEANING = { replacements: [], lowercase: false, dropEmpty: false } as unknown as Cleaning;

function scanFile(path: string): ScannedBlock[] {
  const file = snapshotFile(path);
  const { range } = planDelimited(file, readHead(file), {});
  return Kernel.use((kernel) => {
    const badRows = new BadRows(false);
    const scanner = new ItemScanner(kernel, {
      cleaning: NO_CLEANING,
      share: 1,
      admitted: everyItem(),
      keepsBaskets: true,
    });
    const reader = new RecordReader(kernel, badRows);
    const cursor = new RowCursor(kernel, badRows, () => reader.read(range));
    const blocks: Scanned[] = [];
    for (const rows of cursor.over([range])) blocks.push(...scanner.scan(rows));
    return [...blocks, ...scanner.finish(0)].filter((record) => 'newItems' in record);
  });
}

export async function kernels(): Promise<void> {
  const path = workload('T10I4D100K.txt', 'T10I4D100K');
  const scanned = scanFile(path);
  const names = scanned.flatMap(({ newItems }) => keysOf(newItems));
  const goal = {
    itemCount: names.length,
    minCount: 100,
    maxSize: ANY_SIZE,
    target: 'all',
    onlyBitsets: false,
  } as const;
  const sortBaskets = () => scanned.map((block) => recode(block, Int32Array.from(names.keys()), names.length));
  const baskets = sortBaskets();
  const families = [...search(baskets, goal)];
  const candidates = distinctRows([concatItemsets([...expand(families, ALL_SIZES)])]);

  const bench = new Bench({ time: 500, iterations: 5, warmupIterations: 2, throws: true })
    .add('split, hash and intern', () => scanFile(path))
    .add('recode and sort baskets', sortBaskets)
    .add('count pairs in a triangle', () => [...countPairs(baskets, [{ from: 1, to: names.length }])])
    .add('count candidates', () => countCandidates(baskets, candidates, names.length))
    .add('search rows and bitsets', () => [...search(baskets, goal)])
    .add('search bitsets', () => [...search(baskets, { ...goal, onlyBitsets: true })])
    .add('grow FP-trees', () => [...fpGrowth(concatRows(baskets), goal)])
    .add('sort rows', () => sortedOrder(concatRows(baskets)))
    .add('format itemsets', () => [
      ...formatItemsets(families, spellItems(names, 'fimi'), { format: 'fimi', baskets: 100_000, approximate: false }),
    ]);
  await bench.run();
  heading('kernel, on T10I4D100K at a count of 100', 'median', 'margin');
  for (const { name, result } of bench.tasks) {
    if (result.state === 'completed')
      row(name, `${result.latency.p50.toPrecision(3)} ms`, `±${result.latency.rme.toFixed(1)}%`);
  }
}
