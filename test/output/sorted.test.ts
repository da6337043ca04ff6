// Sorted results: the kernels that order them, and their lines in every format.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mine, rules, writeItemsets, writeRules } from '../../src/index.js';
import { compareKeys } from '../../src/model/keys.js';
import { Random } from '../../src/model/random.js';
import { ALL_SIZES } from '../../src/model/results/itemsets.js';
import { USUAL_MEASURES } from '../../src/model/results/measures.js';
import { RowsBuilder, rowAt, rowCount } from '../../src/model/rows.js';
import { spellItems } from '../../src/output/formats.js';
import { formatItemset, formatItemsets } from '../../src/output/itemset-results.js';
import { cutIntoRanges, distinctRows, sortedOrder } from '../../src/wasm/common/row-order.js';
import { expand } from '../../src/wasm/mine/expand.js';
import { itemsetKeys, sortedItemsets } from '../../src/wasm/write/sort-keys.js';
import { scratchFolder } from '../helpers.js';
import { frequentItemsets, subsets } from '../oracle.js';

const { path } = scratchFolder();
const RUNS = { seed: 16, numRuns: Number(process.env.PROPERTY_RUNS ?? 100) };

function toRows(lists) {
  const builder = new RowsBuilder();
  for (const [row, list] of lists.entries()) {
    builder.pushRange(list, 0, list.length);
    builder.endRow(row + 1);
  }
  return builder.takeWithCounts();
}
const toLists = (rows) => Array.from({ length: rowCount(rows) }, (_, row) => [...rowAt(rows, row)]);

const item = fc.oneof(fc.nat(2), fc.nat(2), fc.nat(2 ** 31 - 1), fc.constantFrom(2 ** 31, 2 ** 32 - 2));
const lists = fc.array(fc.array(item, { maxLength: 7 }), { maxLength: 600, size: 'max' });

test('rows are sorted, and cut into ranges', () => {
  const property = fc.property(lists, lists, fc.integer({ min: 1, max: 60 }), (some, others, runItems) => {
    expect(Array.from(sortedOrder(toRows(some)), (row) => some[row])).toEqual(some.toSorted(compareKeys));
    const keys = some.filter(({ length }) => length > 0);
    const bounds = distinctRows([toRows([...keys.slice(0, 9), ...others.slice(0, 9)])]);
    const blocks = [keys.slice(0, 5), keys.slice(5, 200), keys.slice(200)].map(toRows);
    const routed = Array.from({ length: rowCount(bounds) + 1 }, () => []);
    for (const [range, run] of cutIntoRanges(blocks, bounds, runItems)) routed[range].push(...run);
    const rangeOf = (key) => toLists(bounds).filter((bound) => compareKeys(key, bound) >= 0).length;
    const ranges = keys.map(rangeOf);
    expect(routed).toEqual(routed.map((_, range) => keys.filter((_, row) => ranges[row] === range).flat()));
  });
  fc.assert(property, RUNS);
});

test('itemsets come back from their keys in order, whatever the width of an item', () => {
  const edges = fc.constantFrom(2, 255, 256, 257, 65_535, 65_536, 65_537);
  const problems = fc.tuple(edges, fc.constantFrom(9, 2 ** 31 - 1)).chain(([itemCount, baskets]) => {
    const item = fc.oneof(fc.nat(itemCount - 1), fc.integer({ min: Math.max(0, itemCount - 6), max: itemCount - 1 }));
    const itemset = fc.tuple(fc.constantFrom(1, 2, baskets), fc.uniqueArray(item, { minLength: 1, maxLength: 27 }));
    return fc.tuple(fc.constant({ itemCount, baskets, longest: 27 }), fc.array(itemset, { size: 'medium' }));
  });
  const property = fc.property(problems, ([keying, itemsets]) => {
    const block = {
      ...toRows(itemsets.map(([, items]) => items)),
      counts: Uint32Array.from(itemsets, ([count]) => count),
    };
    const ranks = new Uint32Array(keying.itemCount).map((_, item) => item);
    const runs = Array.from(itemsetKeys([block], ALL_SIZES, ranks, keying), ({ items }) => items);
    const found = [...sortedItemsets(runs, keying)].flatMap((sorted) =>
      toLists(sorted).map((items, row) => [-sorted.counts[row], items.length, items]),
    );
    const expected = itemsets.map(([count, items]) => [-count, items.length, items.toSorted((a, b) => a - b)]);
    expect(found).toEqual(expected.sort(compareKeys));
  });
  fc.assert(property, RUNS);
});

test('families are written as the lines of their itemsets', () => {
  const names = Array.from({ length: 40 }, (_, id) => `${'é'.repeat(id % 3)}${'x'.repeat(id % 7 ? id % 5 : 70)}${id}`);
  const family = fc.tuple(fc.uniqueArray(fc.nat(39), { minLength: 1, maxLength: 22 }), fc.nat(10));
  const sizes = fc.record({ minSize: fc.integer({ min: 1, max: 6 }), maxSize: fc.integer({ min: 1, max: 30 }) });
  const format = fc.constantFrom('table', 'csv', 'fimi', 'jsonl');
  const property = fc.property(fc.array(family), sizes, format, fc.boolean(), (parts, sizes, format, hasLongName) => {
    const own = hasLongName ? names.with(0, 'y'.repeat(5000)) : names;
    const optional = Uint32Array.from(parts, ([items, free]) => Math.min(free, items.length - 1));
    const style = { format, baskets: 70, approximate: false };
    const block = { ...toRows(parts.map(([items]) => items)), optional };
    const chunks = formatItemsets([block], spellItems(own, format), style, sizes);
    const text = Array.from(chunks, (bytes) => Buffer.from(bytes).toString()).join('');
    const expected = parts.flatMap(([items], row) => {
      const fixed = items.slice(0, items.length - optional[row]);
      return subsets(items.slice(fixed.length))
        .map((taken) => items.filter((item) => fixed.includes(item) || taken.includes(item)).map((item) => own[item]))
        .filter(({ length }) => length >= sizes.minSize && length <= sizes.maxSize)
        .map((itemset) => formatItemset(itemset, row + 1, style));
    });
    expect((text.match(/.*\n/g) ?? []).sort().join('') === expected.sort().join('')).toBe(true);
  });
  fc.assert(property, RUNS);
});

test('families are spelled out, whole or every n-th', () => {
  const family = fc.tuple(...[20, 6].map((maxLength) => fc.uniqueArray(fc.nat(99), { minLength: 1, maxLength })));
  const choice = fc.record({ minSize: fc.integer({ min: 1, max: 8 }), maxSize: fc.integer({ min: 1, max: 30 }) });
  const property = fc.property(fc.array(family), choice, fc.integer({ min: 2, max: 40 }), (parts, sizes, step) => {
    const families = parts.map(([fixed, others]) => [fixed, others.filter((each) => !fixed.includes(each))]);
    const block = {
      ...toRows(families.map((both) => both.flat())),
      optional: Uint32Array.from(families, ([, free]) => free.length),
    };
    const all = [...expand([block], sizes)].flatMap(toLists);
    const expected = families
      .flatMap(([fixed, free]) => subsets(free).map((taken) => [...fixed, ...taken].sort((a, b) => a - b)))
      .filter(({ length }) => length >= sizes.minSize && length <= sizes.maxSize);
    expect(all.toSorted(compareKeys)).toEqual(expected.sort(compareKeys));
    const sample = [...expand([block], { ...sizes, step })].flatMap(toLists);
    expect(sample).toEqual(all.filter((_, index) => index % step === Math.ceil(step / 2) - 1));
  });
  fc.assert(property, RUNS);
});

const random = new Random(16, 0);
const NAMES = ['a', 'é', 'x'.repeat(90), ...Array.from({ length: 30 }, (_, id) => `i${id}`)];
const BASKETS = Array.from({ length: 300 }, () =>
  NAMES.filter((_, id) => random.chance(id < 8 ? 0.6 : 0.1)).slice(0, 11),
);

async function written(write, options) {
  const output = path();
  const summary = await write(BASKETS, { workers: 2, ...options, output });
  return { summary, text: readFileSync(output, 'utf8').replace(/^antecedent,.*\n/, '') };
}

test('itemsets from many ranges are in order', async () => {
  const { summary, text } = await written(writeItemsets, { minCount: 1, format: 'jsonl' });
  expect(summary.stages.at(-1).tasks.length).toBeGreaterThan(4);
  expect(text).toBe(
    frequentItemsets(BASKETS, 1)
      .map((itemset) => `${JSON.stringify(itemset)}\n`)
      .join(''),
  );
});

const figure = (value, spell = String) => (Number.isFinite(value) ? spell(value) : 'inf');
const LINES = {
  jsonl: (rule) => JSON.stringify(rule),
  csv: (rule) =>
    [
      ...[rule.antecedent, rule.consequent].map((side) => `"{${side.join(', ')}}"`),
      rule.count,
      ...USUAL_MEASURES.map((name) => figure(rule[name])),
    ].join(),
  fimi: (rule) => `${rule.antecedent.join(' ')} ==> ${rule.consequent.join(' ')} (${rule.count}, ${rule.confidence})`,
  spmf: (rule) =>
    `${rule.antecedent.join(' ')} ==> ${rule.consequent.join(' ')} #SUP: ${rule.count} #CONF: ${rule.confidence} #LIFT: ${rule.lift}`,
};

test.each([
  ['jsonl', 'support'],
  ['csv', 'zhang'],
  ['fimi', 'conviction'],
  ['spmf', 'lift'],
])('rules as %s, by %s, are what JavaScript would write', async (format, sortBy) => {
  const options = { minCount: 3, confidence: 0.1, sortBy };
  const found = (await rules(BASKETS, options)).rules;
  const keyOf = (rule) => [
    0 - rule[sortBy],
    -rule.count,
    rule.antecedent.length + rule.consequent.length,
    rule.antecedent,
    rule.consequent,
  ];
  expect(found.length).toBeGreaterThan(60_000);
  expect(found.findIndex((rule, row) => row > 0 && compareKeys(keyOf(found[row - 1]), keyOf(rule)) >= 0)).toBe(-1);
  const expected = found.map((rule) => `${LINES[format](rule)}\n`);
  expect((await written(writeRules, { ...options, format })).text === expected.join('')).toBe(true);
  const unsorted = (await written(writeRules, { ...options, format, sort: false })).text.split(/(?<=\n)/);
  expect(unsorted.sort().join('') === expected.sort().join('')).toBe(true);
});

test('a table has three decimals', async () => {
  const options = { minCount: 9, confidence: 0.5, sortBy: 'conviction' };
  const lines = (await written(writeRules, { ...options, format: 'table' })).text.split('\n').slice(1, -1);
  expect(lines.map((line) => line.slice(17))).toEqual(
    (await rules(BASKETS, options)).rules.map((rule) => {
      const figures = ['confidence', 'lift', 'conviction'].map((name) =>
        figure(rule[name], (value) => value.toFixed(3)).padStart(10),
      );
      return `${figures.join('  ')}  ${rule.antecedent.join(', ')} => ${rule.consequent.join(', ')}`;
    }),
  );
});

test('a key has room for many items beside many baskets', async () => {
  const singles = Array.from({ length: 40_000 }, (_, id) => [`w${id}`]);
  const { itemsets } = await mine([...singles, ...Array(70_000).fill(['w1'])], { minCount: 1 });
  expect([itemsets.length, ...itemsets.slice(0, 2).map(({ items, count }) => `${items} ${count}`)]).toEqual([
    40_000,
    'w1 70001',
    'w0 1',
  ]);
});

test('a family of any length gives each of its chosen itemsets once, with ascending items', () => {
  const family = fc.record({
    fixed: fc.oneof(fc.integer({ min: 1, max: 6 }), fc.integer({ min: 24, max: 34 })),
    free: fc.integer({ min: 0, max: 7 }),
    items: fc.shuffledSubarray([...Array(41).keys()], { minLength: 41 }),
  });
  const sizes = fc.record({ minSize: fc.constantFrom(1, 1, 4, 30), maxSize: fc.constantFrom(100, 100, 31, 7) });
  const property = fc.property(fc.array(family, { minLength: 1, maxLength: 5 }), sizes, (families, choice) => {
    const builder = new RowsBuilder();
    const expected = families.flatMap(({ fixed, free, items }, row) => {
      builder.pushRange(items, 0, fixed + free);
      builder.endRow(row + 1);
      return subsets(items.slice(fixed, fixed + free))
        .map((chosen) => [...items.slice(0, fixed), ...chosen].sort((a, b) => a - b))
        .filter(({ length }) => length >= choice.minSize && length <= choice.maxSize)
        .map((itemset) => `${itemset} (${row + 1})`);
    });
    const block = { ...builder.takeWithCounts(), optional: Uint32Array.from(families, ({ free }) => free) };
    const found = [...expand([block], choice)].flatMap((itemsets) =>
      Array.from(itemsets.counts, (count, row) => `${rowAt(itemsets, row)} (${count})`),
    );
    expect(found.sort()).toEqual(expected.sort());
  });
  fc.assert(property, RUNS);
});

test('a very long itemset and a very long item, in different lines, need no room for their product', async () => {
  const many = Array.from({ length: 10_000 }, (_, item) => `i${item}`);
  const baskets = [many, many, ['X'.repeat(60_000), 'a'], ['X'.repeat(60_000), 'a']];
  for (const sort of [true, false]) {
    const output = path(`long-${sort}.jsonl`);
    await writeItemsets(baskets, { minCount: 2, closed: true, memory: '256M', output, sort });
    const lines = readFileSync(output, 'utf8').trim().split('\n');
    expect(lines.map((line) => JSON.parse(line).items.length).sort((a, b) => a - b)).toEqual([2, 10_000]);
  }
});
