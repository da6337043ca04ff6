// What the steps by key make of a key's group.

import { sumOf } from '../../../model/arrays.js';
import type { Key } from '../../../model/keys.js';
import type { Group, Runs } from './grouping.js';

const ABSENT: Runs<null> = [[null]];

function listOf<V>(runs: Runs<V>): V[] {
  if (Array.isArray(runs) && runs.length === 1) return runs[0];
  const values: V[] = [];
  for (const run of runs) for (const value of run) values.push(value);
  return values;
}

export const withList = <V>([key, left]: Group<V>): [Key, V[]] => [key, listOf(left)];

export const withLists = <V, W>([key, left, right]: Group<V, W>): [Key, [V[], W[]]] => [
  key,
  [listOf(left), listOf(right)],
];

/** The sides of a join on which a pair without a partner stays. */
export interface KeptSides {
  left: boolean;
  right: boolean;
}

/** It holds one run of each side at a time. */
export function* joined<V, W>(
  [key, left, right]: Group<V, W>,
  keeps: KeptSides,
): Generator<[Key, [V | null, W | null]]> {
  if ((right.length === 0 && !keeps.left) || (left.length === 0 && !keeps.right)) return;
  for (const leftRun of left.length > 0 ? left : ABSENT) {
    for (const rightRun of right.length > 0 ? right : ABSENT) {
      for (const a of leftRun) for (const b of rightRun) yield [key, [a, b]];
    }
  }
}

/** The values are how often each record occurred. */
export function* onlyOnLeft([record, left, right]: Group<number>): Generator<Key> {
  if (right.length === 0) for (let copies = sumOf(listOf(left)); copies > 0; copies--) yield record;
}

export const onBothSides = ([record, left, right]: Group): Key[] =>
  left.length > 0 && right.length > 0 ? [record] : [];
