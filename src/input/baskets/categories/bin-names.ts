// What the bins between some edges are called, and the bin of a number.
import { UsageError } from '../../../model/errors.js';
import { comparable } from '../../detect/header.js';

/** Edges that are all equal leave one bin. */
export function binNames(edges: number[]): string[] {
  const last = Math.max(1, edges.length - 1);
  return edges.slice(0, last).map((from, bin) => `[${from},${edges[bin + 1] ?? from}${bin + 1 === last ? ']' : ')'}`);
}

export function binOf(value: number, edges: number[]): number {
  let [low, high] = [0, Math.max(0, edges.length - 2)];
  while (low < high) {
    const middle = (low + high + 1) >>> 1;
    if (edges[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

const NUMBER = '(-?\\d[\\d.e+-]*)';
const BIN_ITEM = new RegExp(`^(.*)=(\\[${NUMBER},${NUMBER}[)\\]])$`, 's');

/** By `comparable` names of columns, edges that give the bins among these items their names again. */
export function binsAmong(items: string[]): Map<string, number[]> {
  const labels = new Map<string, RegExpExecArray[]>();
  for (const found of items.map((item) => BIN_ITEM.exec(item)))
    if (found) labels.set(comparable(found[1]), [...(labels.get(comparable(found[1])) ?? []), found]);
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
