// `baskets`: the keys that lead back to the input, their order, and reading the result back.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { createContext, listBaskets, mine, writeBaskets } from '../../src/index.js';
import { Random } from '../../src/model/random.js';
import { cli, scratchFolder } from '../helpers.js';

const { path, write } = scratchFolder();
const RUNS = Number(process.env.PROPERTY_RUNS ?? 4);
const seeds = Array.from({ length: RUNS }, (_, seed) => seed);

/** Each basket as its key's cells and then its items. */
const listed = async (input, options = {}) =>
  (await listBaskets(input, { workers: 2, ...options })).baskets.map(({ key, items }) => [
    ...Object.values(key),
    ...items,
  ]);

describe('row numbers', () => {
  test('are line numbers for a basket a line, whatever ends a line', async () => {
    for (const end of ['\n', '\r\n', '\r']) {
      const file = write(`\uFEFF${['# a comment', 'b,a,b', '', 'É,c', ',,', 'x,a'].join(end)}`);
      expect(await listed(file, { lowercase: true, exclude: ['x'] })).toEqual([
        [2, 'a', 'b'],
        [4, 'c', 'é'],
        [6, 'a'],
      ]);
    }
  });

  test.each(seeds)('count every row below the header, however the file is cut: seed %i', async (seed) => {
    const random = new Random(seed, 0);
    const [lines, expected] = [['shop,note,things'], []];
    for (let row = 1; row <= 400; row++) {
      const kind =
        row < 60 ? 'basket' : ['basket', 'basket', 'elsewhere', 'blank', 'bad', 'empty'][random.between(0, 5)];
      const items = kind === 'empty' ? [] : [`a${random.between(0, 9)}`, `b${random.between(0, 9)}`];
      const note = row > 100 && random.chance(0.3) ? '"two\r\nmore\n""lines"""' : 'none';
      const line = `${kind === 'elsewhere' ? 'south' : 'north'},${note},"${items}"`;
      lines.push({ blank: random.chance(0.5) ? '' : ',,', bad: 'north,1,2,3,4' }[kind] ?? line);
      if (kind === 'basket' || kind === 'empty') expected.push([row, ...items]);
    }
    const file = write(lines.join(seed % 2 ? '\r\n' : '\n'), `rows-${seed}.csv`);
    const options = { items: 'things', where: { shop: 'north' }, skipBadRows: true };
    expect(await listed(file, { ...options, partitions: 1 })).toEqual(expected);
    expect(await listed(file, { ...options, partitions: 37 })).toEqual(expected);
    expect(await listed(file, { ...options, partitions: 5, dropEmpty: true, limit: 150 })).toEqual(
      expected.slice(0, 150).filter(({ length }) => length > 1),
    );
  });

  test('count the bad records of JSON too', async () => {
    const records = ['{"items":["a"]}', '7', '{"items":[]}', '{"items":["c","b"]}'];
    for (const file of [write(records.join('\n'), 'bad.jsonl'), write(`[${records.join(',\n\n')}]`, 'bad.json')])
      expect(await listed(file, { skipBadRows: true, partitions: 3 })).toEqual([[1, 'a'], [3], [4, 'b', 'c']]);
  });

  test('start again in each of several files, which are named', async () => {
    const [first, second] = [write('a b\nc d\n', 'first.dat'), write(gzipSync('\ne f\n'), 'second.dat.gz')];
    expect((await listBaskets([first, second, first], { partitions: 4 })).baskets.map(({ key }) => key)).toEqual(
      [
        [first, 1],
        [first, 2],
        [second, 2],
        [first, 1],
        [first, 2],
      ].map(([file, row]) => ({ file, row })),
    );
  });

  test('are repeated as often as a row weighs', async () => {
    const file = write('things,n\na,2\nb,0\nc,40\n', 'weights.csv');
    expect(await listed(file, { items: 'things', weight: 'n', partitions: 4, limit: 32 })).toEqual([
      ...Array(2).fill([1, 'a']),
      ...Array(30).fill([3, 'c']),
    ]);
  });

  test('are those of a stored table, of an array and of a dataset', async () => {
    const baskets = [['b', 'a'], [], ['c'], [1, 2], ['a']];
    const expected = [
      [1, 'a', 'b'],
      [3, 'c'],
      [4, '1', '2'],
      [5, 'a'],
    ];
    expect(await listed(baskets, { dropEmpty: true, partitions: 3 })).toEqual(expected);
    await writeBaskets(baskets, { output: path('stored.parquet') });
    expect(await listed(path('stored.parquet'), { items: 'items', where: { row: { '>': 2 } } })).toEqual(
      expected.slice(1),
    );
    const context = await createContext({ workers: 2 });
    try {
      const options = { workers: undefined, dropEmpty: true, partitions: 7 };
      expect(await listed(context.parallelize(baskets, 3), options)).toEqual(expected);
    } finally {
      await context.close();
    }
  });
});

describe('--basket keys', () => {
  test('keep their text and their columns, and are sorted with numbers in their order', async () => {
    const file = write('Shop,Items,what\nB,10,x\nB,9,y\na,007,Y\nB,10,w\n"a,b",,z\n,,lost\né,1,x\n', 'keys.csv');
    const { stdout, stderr } = cli(['baskets', file, '--basket', 'shop,items', '--items', 'what', '--lowercase']);
    expect(stdout).toBe('Shop,Items,items_2\nB,9,"{y}"\nB,10,"{w, x}"\na,007,"{y}"\n"a,b",,"{z}"\né,1,"{x}"\n');
    expect(stderr).toMatch(/Left out 1 row.*\n5 baskets\n/);
  });

  test('give the same bytes for any workers, partitions and memory', async () => {
    const random = new Random(1, 0);
    const rows = Array.from({ length: 150_000 }, () => [random.between(1, 40_000), `i${random.between(0, 300)}`]);
    const file = write(`order,item\n${rows.join('\n')}\n`, 'orders.csv');
    const join = write(
      `order,ok\n${Array.from({ length: 30_000 }, (_, order) => `${order},1`).join('\n')}\n`,
      'ok.csv',
    );
    const groups = new Map();
    for (const [order, item] of rows) if (+order < 30_000) groups.set(order, [...(groups.get(order) ?? []), item]);
    const lines = [...groups]
      .sort(([a], [b]) => a - b)
      .map(([order, items]) => `${JSON.stringify({ order: `${order}`, items: [...new Set(items)].sort() })}\n`);
    for (const engine of [{ workers: 1 }, { workers: 3, partitions: 7, memory: '64M' }]) {
      await writeBaskets(file, { basket: 'order', items: 'item', join, output: path('orders.jsonl'), ...engine });
      expect(readFileSync(path('orders.jsonl'), 'utf8') === lines.join('')).toBe(true);
    }
  });
});

test('keys stay with their baskets under a hierarchy, whose table is never replaced', async () => {
  const hierarchy = write('item,kind\na,x\nb,x\nc,y\n', 'kinds.csv');
  const lines = write(`a,b\n\n${'c,a\n'.repeat(40)}d\nc,b\n`, 'lines.csv');
  const options = { hierarchy, levels: 'kind', partitions: 3 };
  const both = (row) => [row, 'kind=x', 'kind=y'];
  const middle = Array.from({ length: 40 }, (_, index) => both(3 + index));
  expect(await listed(lines, { ...options, header: false })).toEqual([[1, 'kind=x'], ...middle, [43], both(44)]);
  const rows = write('k,i\n10,a\n9,c\n10,c\n', 'rows.csv');
  expect(await listed(rows, { ...options, basket: 'k', items: 'i' })).toEqual([['9', 'kind=y'], both('10')]);
  await expect(writeBaskets(lines, { hierarchy, output: hierarchy })).rejects.toThrow(/input/);
});

describe('--containing', () => {
  const file = write('Milk,7\nMLK,8\nmilk,9\n7,8\n', 'spelled.csv');
  const aliases = write('mlk,milk\n', 'aliases.csv');
  const names = write('id,name\n7,Bread\n8,Jam\n9,Jam\n', 'names.csv');
  const cleaning = { lowercase: true, aliases, names, header: false };

  test.each([[['MLK']], [['Bread']], [['milk', '7']], [['Jam (8)', 'milk']]])(
    '%j counts as in mine',
    async (containing) => {
      const { baskets, summary } = await listBaskets(file, { ...cleaning, containing });
      const { itemsets } = await mine(file, { ...cleaning, containing, minCount: 1 });
      expect([baskets.length, summary.rows, summary.baskets]).toEqual([itemsets[0].count, itemsets[0].count, 4]);
      for (const { items } of baskets) expect(items).toEqual(expect.arrayContaining(itemsets[0].items));
    },
  );

  test('says when an item is in no basket, or is not one item', async () => {
    const { stdout, stderr } = cli(['baskets', file, '--containing', 'tea']);
    expect([stdout, stderr]).toEqual([
      'row,items\n',
      expect.stringMatching(/No basket has the item "tea".*\n0 of 4 baskets/),
    ]);
    await expect(listBaskets(file, { ...cleaning, containing: ['Jam'] })).rejects.toThrow(
      /Several.*Jam \(8\).*Jam \(9\)/,
    );
  });
});

test.each(['csv', 'tsv', 'jsonl', 'json', 'csv.gz', 'parquet', 'arrow', 'xlsx'])(
  '%s reads back as the same baskets',
  async (format) => {
    const awkward = [
      'a,b',
      'say "hi"',
      "it's",
      '{x}',
      '[y]',
      '=1+1',
      '-5',
      'back\\slash',
      'two\nlines',
      'a\tb',
      'NULL',
      'nan',
      "'q'",
      'np.int64(3)',
      'None None',
    ];
    const baskets = [
      [],
      ...awkward.map((item) => [item]),
      [...awkward, '007', '2.0', 'é😀', 'a: b', '#'],
      [],
      ['2.0', '1'],
    ];
    const output = path(`back.${format}`);
    await writeBaskets(baskets, { output });
    expect(await listed(output, { items: 'items' })).toEqual(await listed(baskets));
  },
);

test('the input is never replaced, and an empty one gives a header', () => {
  const file = write('a,b\n', 'own.csv');
  expect(cli(['baskets', file, '--output', file]).status).toBe(2);
  expect(readFileSync(file, 'utf8')).toBe('a,b\n');
  expect(cli(['baskets', '-', '--quiet'], { input: '' }).stdout).toBe('row,items\n');
  expect(cli(['baskets', '-', '--basket', 'k', '--items', 'i'], { input: 'k,i\n' }).stdout).toBe('k,items\n');
});
