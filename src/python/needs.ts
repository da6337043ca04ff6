// A call on a Spark DataFrame needs counts from Python, which has the session. Long lists of numbers cross as files in
// the call's folder. python/basketmill/_spark/mining.py is the other end.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { RemoteBaskets, RemoteFound } from '../api/run/remote-baskets.js';

export type Need = <T>(name: keyof RemoteBaskets, request: object) => Promise<T>;

export function basketsInSpark(folder: string, need: Need): RemoteBaskets {
  const take = (name: string): Uint32Array => new Uint32Array(new Uint8Array(readFileSync(join(folder, name))).buffer);
  return {
    read: () => need('read', {}),
    items: (minCount, among) => need('items', { minCount, among }),
    async mine(search) {
      const found = await need<RemoteFound>('mine', search);
      if (found.candidates === undefined) return found;
      return { ...found, itemsets: { offsets: take('offsets'), items: take('items'), counts: take('counts') } };
    },
    async count(items, sets) {
      writeFileSync(join(folder, 'offsets'), sets.offsets);
      writeFileSync(join(folder, 'items'), Uint32Array.from(sets.items));
      await need('count', { items });
      return take('counts');
    },
  };
}
