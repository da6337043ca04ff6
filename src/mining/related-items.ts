// Leaves out the itemsets that hold a member of a hierarchy together with its own group.
import { type Families, itemsetsOfFamily } from '../model/results/itemsets.js';
import { tooManyResults } from '../model/results/result-limits.js';
import { type Rows, RowsBuilder, rowAt, rowCount } from '../model/rows.js';

/** A row for each item, with its groups. */
export type ItemGroups = Rows;

export function areRelated({ offsets, items }: ItemGroups, one: number, other: number): boolean {
  for (let at = offsets[one]; at < offsets[one + 1]; at++) if (items[at] === other) return true;
  for (let at = offsets[other]; at < offsets[other + 1]; at++) if (items[at] === one) return true;
  return false;
}

/** Whether any of the items from `start` up to `end` has a group among them. `marks` is all 0, and is left so. */
function holdsRelated(
  groups: ItemGroups,
  items: Rows['items'],
  start: number,
  end: number,
  marks: Uint8Array,
): boolean {
  let found = 0;
  for (let at = start; at < end; at++) marks[items[at]] = 1;
  for (let at = start; at < end; at++)
    for (let group = groups.offsets[items[at]]; group < groups.offsets[items[at] + 1]; group++)
      found |= marks[groups.items[group]];
  for (let at = start; at < end; at++) marks[items[at]] = 0;
  return found !== 0;
}

/** A family of n related pairs has 2ⁿ parts. Beyond this many, they are held to the limit, wanted or not. */
const MANY_PARTS = 4096;

type Part = [fixed: number[], optional: number[]];

/** A family whose optional items are related is split: without one of those, and with it but without its relatives. */
function* unrelatedParts(groups: ItemGroups, family: Part, maxSize: number): Generator<Part> {
  const waiting = [family];
  for (let part = waiting.pop(); part; part = waiting.pop()) {
    const [fixed, optional] = part[0].length < maxSize ? part : [part[0], []];
    const isOptional = new Set(optional);
    const pivot = optional.find((item) => rowAt(groups, item).some((group) => isOptional.has(group)));
    if (pivot === undefined) {
      yield [fixed, optional];
      continue;
    }
    const others = optional.filter((item) => item !== pivot);
    waiting.push([[...fixed, pivot], others.filter((item) => !areRelated(groups, item, pivot))], [fixed, others]);
  }
}

/** Itemsets of more than `maxSize` items may be left out. */
export function* withoutRelated(
  blocks: Iterable<Families>,
  groups: ItemGroups,
  maxSize: number,
  limit: number,
): Generator<Families> {
  const marks = new Uint8Array(rowCount(groups));
  const builder = new RowsBuilder(rowCount(groups));
  const optionals: number[] = [];
  const take = (): Families => ({ ...builder.takeWithCounts(), optional: Uint32Array.from(optionals.splice(0)) });
  for (const families of blocks) {
    const { offsets, items, counts } = families;
    for (let row = 0; row < counts.length; row++) {
      if (builder.full) yield take();
      const [start, end, optional] = [offsets[row], offsets[row + 1], families.optional?.[row] ?? 0];
      if (holdsRelated(groups, items, start, end - optional, marks)) continue;
      if (optional === 0 || !holdsRelated(groups, items, start, end, marks)) {
        builder.copyRow(families, row, counts[row]);
        optionals.push(optional);
        continue;
      }
      const fixed = [...rowAt(families, row)];
      const free = fixed.splice(-optional).filter((item) => !fixed.some((other) => areRelated(groups, item, other)));
      let [parts, itemsets] = [0, 0];
      for (const part of unrelatedParts(groups, [fixed, free], maxSize)) {
        itemsets += itemsetsOfFamily(part[0].length, part[1].length, { minSize: 1, maxSize });
        if (++parts > MANY_PARTS && itemsets > limit) throw tooManyResults(limit);
        if (builder.full) yield take();
        for (const list of part) builder.pushRange(list, 0, list.length);
        builder.endRow(counts[row]);
        optionals.push(part[1].length);
      }
    }
  }
  if (builder.rows > 0) yield take();
}
