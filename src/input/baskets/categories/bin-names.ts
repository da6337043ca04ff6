// What the bins between some edges are called, and the bin of a number.

import { UsageError } from '../../../model/errors.js';
import { cached } from '../../cached.js';
import { comparable } from '../../detect/columns.js';
import { countUpTo } from './ranks.js';

/** Edges that are all equal leave one bin. */
export function binNames(edges: number[]): string[] {
  const last = Math.max(1, edges.length - 1);
  return edges.slice(0, last).map((from, bin) => `[${from},${edges[bin + 1] ?? from}${bin + 1 === last ? ']' : ')'}`);
}

/** Of a value that the edges cover. The last bin has both its ends. */
export const binOf = (value: number, edges: number[]): number =>
  Math.max(0, Math.min(countUpTo(edges, value), edges.length - 1) - 1);

const NUMBER = '(-?\\d[\\d.e+-]*)';
const BIN_ITEM = new RegExp(`^(.*)=(\\[${NUMBER},${NUMBER}[)\\]])$`, 's');

/** By `comparable` names of columns, edges that give the bins among these items their names again. */
export function binsAmong(items: string[]): Map<string, number[]> {
  const labels = new Map<string, RegExpExecArray[]>();
  for (const found of items.map((item) => BIN_ITEM.exec(item)))
    if (found) cached(labels, comparable(found[1]), () => []).push(found);
  const bins = new Map<string, number[]>();
  for (const [column, own] of labels) {
    const ends = own.flatMap(([, , , from, to]) => [Number(from), Number(to)]);
    if (!own.some(([item]) => item.endsWith(']'))) ends.push(Number.POSITIVE_INFINITY);
    const edges = [...new Set(ends)].sort((a, b) => a - b);
    const names = binNames(edges);
    const stray = own.find(([, , label]) => !names.includes(label));
    if (stray)
      throw new UsageError(`The rules' bin "${stray[0]}" overlaps another. Use the rules of one run at a time.`);
    bins.set(column, edges);
  }
  return bins;
}

/** The first of the items that is a bin of one of these columns, and not between their edges. */
export function otherBinAmong(items: string[], bins: Map<string, number[]>): string | undefined {
  return items.find((item) => {
    const [, column = '', label] = BIN_ITEM.exec(item) ?? [];
    const edges = bins.get(comparable(column));
    return edges && !binNames(edges).includes(label);
  });
}
