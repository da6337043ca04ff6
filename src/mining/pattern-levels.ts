// GSP's candidates: the patterns of the next size that may be frequent.

import { indexes } from '../model/arrays.js';
import { itemOfWord } from '../model/results/sequences.js';
import { concatRows, type Items, type Rows, RowsBuilder, rowAt, rowCount } from '../model/rows.js';

function* pairsOf(singles: Items): Generator<[first: number, rest: number[]]> {
  for (const first of singles) {
    for (const second of singles) {
      yield [first, [second]];
      if (first < second) yield [first + 1, [second]];
    }
  }
}

/** The first word of one pattern, and then all of another that starts as the first one ends. */
function* overlapping(patterns: Rows): Generator<[first: number, rest: Items]> {
  const byStart = new Map<string, number[]>();
  for (const row of indexes(rowCount(patterns))) {
    const start = rowAt(patterns, row).slice(0, -1);
    start[start.length - 1] = 2 * itemOfWord(start[start.length - 1]);
    const key = start.join();
    if (byStart.has(key)) byStart.get(key)?.push(row);
    else byStart.set(key, [row]);
  }
  for (const row of indexes(rowCount(patterns))) {
    const words = rowAt(patterns, row);
    for (const other of byStart.get(words.subarray(1).join()) ?? []) yield [words[0], rowAt(patterns, other)];
  }
}

function joined(level: Rows[], itemCount: number): Iterable<[first: number, rest: ArrayLike<number>]> {
  if (level.length === 0) return indexes(itemCount).map((item) => [2 * item, []]);
  const patterns = concatRows(level);
  return patterns.offsets[1] === 1 ? pairsOf(patterns.items) : overlapping(patterns);
}

/** Given all frequent patterns of one size, or none for size 0. A batch has about `mostWords`. */
export function* candidatesAfter(level: Rows[], itemCount: number, mostWords: number): Generator<Rows> {
  const batch = new RowsBuilder(2 * itemCount);
  for (const [first, rest] of joined(level, itemCount)) {
    batch.push(first);
    batch.pushRange(rest, 0, rest.length);
    batch.endRow();
    if (batch.length >= mostWords) yield batch.take();
  }
  if (batch.rows > 0) yield batch.take();
}
