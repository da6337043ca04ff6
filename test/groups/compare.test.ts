// compare, against a naive recount, and on groups whose differences are known.
import { mkdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compare, mine, rules } from '../../src/index.js';
import { Random } from '../../src/model/random.js';
import { exactP, toDouble } from '../exact-p.js';
import { cli, scratchFolder } from '../helpers.js';
import { subsets } from '../oracle.js';
import { asCsv, basketsOf, COLUMNS, drawRows, holding, itemsOf, numRuns, someOrders } from './orders.js';

const { path, write } = scratchFolder();
const nameOf = (row) => JSON.stringify([row.group, row.items, row.antecedent, row.consequent]);
const byName = (rows) => rows.toSorted((a, b) => (nameOf(a) < nameOf(b) ? -1 : 1));

function recounted(baskets, row) {
  const sides = [true, false].map((isOwn) => baskets.filter(([{ shop }]) => (shop === row.group) === isOwn));
  const [count, restCount] = sides.map((side) => holding(side, itemsOf(row)).length);
  const [left, restLeft] = sides.map((side) => holding(side, row.antecedent ?? []).length);
  return {
    ...{ ...row, count, restCount, [row.items ? 'restSupport' : 'restConfidence']: restCount / restLeft },
    ratio: (count * restLeft) / (left * restCount),
    p: toDouble(exactP(count, left, count + restCount, left + restLeft)),
  };
}

/** By Holm's steps. */
function significant(rows, level) {
  const sorted = rows.toSorted((a, b) => a.p - b.p);
  const failed = sorted.findIndex(({ p }, place) => p > (level * (1 + 1e-12)) / (rows.length - place));
  return failed < 0 ? sorted : sorted.slice(0, failed);
}

const CHOICES = [
  { support: '10%' },
  { support: '10%', confidence: 0.4 },
  { minCount: 2, minSize: 2, pruneRedundant: true },
  { minCount: 2, closed: true, pruneRedundant: true, significance: 1 },
  { support: '30%', significance: 1 },
  { minCount: 2, confidence: 0.2, pruneRedundant: true, value: 'quantity' },
  { minCount: 2, containing: ['i1'], pruneRedundant: true },
];

test('every row of every group is counted on both sides and tested', async () => {
  let run = 0;
  await fc.assert(
    fc.asyncProperty(someOrders, async (drawn) => {
      const all = drawRows(drawn);
      const [file, baskets] = [write(asCsv(all)), basketsOf(all)];
      const { significance, pruneRedundant, ...choice } = CHOICES[run++ % CHOICES.length] as Record<string, never>;
      const options = { ...COLUMNS, by: 'shop', ...choice, partitions: drawn.partitions, workers: drawn.workers };
      const own = choice.confidence
        ? (await rules(file, { ...options, pruneRedundant } as never)).rules
        : (await mine(file, options)).itemsets;
      const family = own.map((row) => recounted(baskets, row));
      const isRedundant = ({ group, items = [], ratio }) =>
        subsets(items)
          .slice(1, -1)
          .some((part) => recounted(baskets, { group, items: part }).ratio >= ratio);
      const expected = (significance ? significant(family, significance) : family).filter(
        (row) => !pruneRedundant || !isRedundant(row),
      );
      const [rows] = Object.values(await compare(file, { ...options, significance, pruneRedundant })) as [
        { p: number }[],
        unknown,
      ];
      expect(byName(rows)).toEqual(byName(expected).map((row) => ({ ...row, p: expect.closeTo(row.p, 11) })));
      expect(rows.map(({ p }) => p)).toEqual(rows.map(({ p }) => p).sort((a, b) => a - b));
    }),
    { seed: 30, numRuns, endOnFailure: true },
  );
});

/** Items 0 and 1 go together in every group. */
function drawBaskets(random, count) {
  return Array.from({ length: count }, () => {
    const items = Array.from({ length: random.between(2, 7) }, () => `i${random.between(0, random.between(0, 24))}`);
    return items.includes('i0') && random.between(0, 1) ? [...items, 'i1'] : items;
  });
}

test('among groups that do not differ, it finds something for at most a tenth of the seeds', async () => {
  let found = 0;
  for (let seed = 0; seed < 100; seed++) {
    const lines = drawBaskets(new Random(seed, 0), 1200).map(
      (items, row) => `${row % (2 + (seed % 3))};${items.join(' ')}\n`,
    );
    const options = { items: 'list', split: 'space', by: 'shop', support: '2%', significance: 0.05 };
    const { itemsets, summary } = await compare(write(`shop;list\n${lines.join('')}`), options);
    expect(summary.tests).toBeGreaterThan(100);
    if (itemsets.length > 0) found++;
    else expect(summary.finding).toMatch(/^No difference between the groups is significant/);
  }
  expect(found).toBeLessThanOrEqual(10);
});

test.each([2000, 60_000])('a planted change comes first among %i baskets a side', async (count) => {
  const random = new Random(count, 0);
  const before = drawBaskets(random, count);
  const after = drawBaskets(random, count).map((items, row) => (row % 12 === 0 ? [...items, 'i20', 'i21'] : items));
  const { itemsets } = await compare(after, {
    against: before,
    support: '1%',
    significance: 0.05,
    pruneRedundant: true,
  });
  expect(itemsets[0]).toMatchObject({ group: 'input', items: ['i20', 'i21'] });
});

test('two inputs are two groups, and the command closes with what it found', () => {
  const [one, other] = [write('a b\n'.repeat(9), 'q1.txt'), write(`a b\n \n${'a c\n'.repeat(7)}`, 'q2.txt')];
  const { stdout, stderr } = cli([
    'compare',
    one,
    '--against',
    other,
    '--support',
    '50%',
    '--top',
    '1',
    '--format',
    'csv',
  ]);
  expect(stdout).toMatch(
    /^group,items,count,support,restCount,restSupport,ratio,p\nq1.txt,"\{b\}",9,1,1,0.125,8,0.000411\d*\n$/,
  );
  expect(stderr).toContain('The surest difference: {b} is in 100% of the baskets of "q1.txt", and 12.5% in "q2.txt"');
});

test('two files of one name are told apart by their folders, and the page names both', () => {
  const [one, other] = ['2023', '2024'].map((year) => {
    mkdirSync(path(`${year}/may`), { recursive: true });
    return write(`a b\na ${year}\n`, `${year}/may/sales.txt`);
  });
  const [page, flags] = [path('years.html'), ['--support', '50%', '--format', 'jsonl']];
  const { stdout } = cli(['compare', one, '--against', other, ...flags, '--report', page]);
  expect(new Set(stdout.match(/(?<="group":")[^"]+/g))).toEqual(new Set(['2023/may/sales.txt', '2024/may/sales.txt']));
  expect(readFileSync(page, 'utf8')).toContain('What differs between 2023/may/sales.txt and 2024/may/sales.txt');
});
