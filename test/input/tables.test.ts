// Tables of categories: --categorical, bins, weights, missing cells and comparisons.
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { createContext } from '../../src/index.js';
import { cli, jsonLines } from '../helpers.js';
import { lines, savedFiles } from './saved-files.js';
import { WRITERS } from './stored-files.js';

const { save, summaryOf, expectBaskets } = savedFiles();
const context = await createContext({ workers: 1 });
afterAll(() => context.close());

const canonical = (baskets) => baskets.map((basket) => basket.toSorted().join(' ')).sort();
async function basketsOf(file, options, partitions) {
  context.resources.partitions = partitions;
  return canonical(await (await context.baskets(file, options)).collect());
}
const itemsOf = (...args) =>
  jsonLines(cli(['mine', ...args, '--min-count', '1', '--max-size', '1', '--format', 'jsonl']).stdout)
    .map(({ items, count }) => `${items} ${count}`)
    .sort();

/** The definition, with none of the product's code. */
function binner(values, count) {
  const sorted = Float64Array.from(values).sort();
  const edges = [
    ...new Set(Array.from({ length: count + 1 }, (_, k) => sorted[Math.ceil(((sorted.length - 1) * k) / count)])),
  ];
  const last = `[${edges.at(-2) ?? edges[0]},${edges.at(-1)}]`;
  const below = edges.map((edge, next) => (next === edges.length - 1 ? last : `[${edges[next - 1]},${edge})`));
  return (value) => below[edges.findIndex((edge) => edge > value)] ?? last;
}

test('bins, weights, missing cells and a limit agree with their definitions in every format', () => {
  const number = fc.oneof(
    fc.integer({ min: -3, max: 9 }),
    fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0),
  );
  const row = fc.record({
    x: fc.option(number, { nil: '?' }),
    kind: fc.constantFrom('a', 'b c', '', '?'),
    n: fc.constantFrom(0, 1, 1, 2, 40),
  });
  const settings = fc.record({
    bins: fc.integer({ min: 1, max: 6 }),
    partitions: fc.integer({ min: 1, max: 5 }),
    limit: fc.option(fc.integer({ min: 1, max: 60 }), { nil: undefined }),
    isWeighted: fc.boolean(),
  });
  const property = fc.asyncProperty(
    fc.array(row, { minLength: 1, maxLength: 25 }),
    settings,
    async (rows, { bins, partitions, limit, isWeighted }) => {
      const cases = rows.flatMap((each) => Array(isWeighted ? each.n : 1).fill(each)).slice(0, limit);
      const binOf = binner(
        cases.map(({ x }) => x).filter((x) => x !== '?'),
        bins,
      );
      const expected = cases.map(({ x, kind }) => [
        ...(x === '?' ? [] : [`x=${binOf(x)}`]),
        ...(['', '?'].includes(kind) ? [] : [`kind=${kind}`]),
      ]);
      const columns = Object.fromEntries(['x', 'kind', 'n'].map((name) => [name, rows.map((each) => `${each[name]}`)]));
      const options = {
        categorical: true,
        missing: '?',
        bins: { x: bins },
        limit,
        ...(isWeighted ? { weight: 'n' } : { ignore: 'n' }),
      };
      for (const [ending, writer] of Object.entries(WRITERS))
        expect(await basketsOf(save(writer(columns, 4), ending), options, partitions), ending).toEqual(
          canonical(expected),
        );
    },
  );
  return fc.assert(property, { seed: 3, numRuns: 25 });
});

test('bins are exact when the values do not fit in memory', async () => {
  const values = Array.from({ length: 1_200_000 }, (_, row) => ((row * 7919) % 1_000_003) / 8);
  const file = save(`x\n${values.join('\n')}\n`);
  const { topItems, stages } = await summaryOf(file, { categorical: true, bins: 7, memory: '16M', minCount: 1000 });
  const binOf = binner(values, 7);
  const counts = new Map();
  for (const bin of values.map(binOf)) counts.set(bin, (counts.get(bin) ?? 0) + 1);
  expect(new Map(topItems.map(({ item, count }) => [item, count]))).toEqual(
    new Map([...counts].map(([bin, count]) => [`x=${bin}`, count])),
  );
  expect(
    stages.find(({ name }) => name === 'read the numbers').tasks.some(({ bytesSpilled }) => bytesSpilled > 0),
  ).toBe(true);
});

describe('--categorical', () => {
  const PEOPLE = save(',age,sex,pets\n0,17,f,cat;dog\n1,31.50,m,\n2,NA,f,dog\n3,90,m,cat\n');
  test('with cuts, bins and lists, from the command', () => {
    expect(itemsOf(PEOPLE, '--categorical', '--cuts', 'AGE=65,18', '--split', ';')).toEqual([
      ...['age=[17,18) 1', 'age=[18,65) 1', 'age=[65,90] 1', 'pets=cat 2', 'pets=dog 2', 'sex=f 2', 'sex=m 2'],
    ]);
    expect(itemsOf(PEOPLE, '--categorical', '--bins', '5', '--bins', 'age=2', '--items', 'age')).toEqual([
      'age=[17,31.5) 1',
      'age=[31.5,90] 2',
    ]);
  });

  test('the summary says which column has one bin', async () => {
    const skewed = await summaryOf(save('gain,k\n0,a\n0,b\n0,a\n0,b\n9,a\n'), { categorical: true, bins: 2 });
    expect(skewed.assumed.join()).toContain('gain has one bin');
  });

  test('bins are of the rows that pass --where, and read decimal commas', () =>
    expectBaskets(
      save('x;k\n1,5;a\n2,5;a\n9;b\n'),
      { categorical: true, bins: 1, where: { k: 'a' } },
      Array(2).fill(['x=[1.5,2.5]', 'k=a']),
    ));

  test('without a header, said or seen', async () => {
    const rows = [
      ['y', 'n', '1.5'],
      ['y', 'y', '2.5'],
      ['n', 'n', '1.5'],
    ];
    const baskets = rows.map((cells) => cells.map((cell, column) => `${column + 1}=${cell}`));
    await expectBaskets(save(lines(rows)), { categorical: true, header: false }, baskets);
    await expectBaskets(save(lines(rows)), { categorical: true }, baskets, { assumed: /no header/ });
  });

  test('floats that a gap has made are whole, and --missing knows them', () => {
    expect(itemsOf(save('n,k\n1.0,a\n,a\n-9.0,a\n'), '--categorical', '--missing', '-9,-1')).toEqual([
      'k=a 3',
      'n=1 1',
    ]);
  });

  test('takes the attributes of ARFF as they are', () =>
    expectBaskets(
      save('@relation r\n@attribute ok {y,n}\n@attribute x numeric\n@data\ny,1\nn,?\n', 'arff'),
      { categorical: true },
      [['ok=y', 'x=1'], ['ok=n']],
    ));

  test.each([
    [{ bins: 2 }, 'x\n1\n2\nmany\n', /line 4: the column x has no bins, because "many"/],
    [{ cuts: { x: [2, 9] } }, 'x\n1\n3\n', /x runs from 1 to 3, so there is no cut at 9/],
    [{}, 'x\na\n?\n', /x=\? is taken for an item.*--missing '\?'/],
    [{ weight: 'n' }, 'x,y,n\na,b,1\na,Sum,1\nc,b,2\n', /--where 'y!=Sum'/],
    [{ bins: 2 }, 'x;k\n1.200;a\n900;a\n1.300,5;b\n', /1\.200 in column x is read as 1\.2/],
    [{ bins: 2 }, 'x\na\nb\n', /No column holds only numbers/],
  ])('%j warns of %j', async (options, text, warning) =>
    expect((await summaryOf(save(text), { categorical: true, ...options })).warnings.join()).toMatch(warning),
  );

  test('a row that is skipped counts in no bin', () =>
    expectBaskets(
      save('y,x\n1,1\n9,many\n2,2\n'),
      { categorical: true, bins: { x: 1, y: 1 }, skipBadRows: true },
      Array(2).fill(['x=[1,2]', 'y=[1,2]']),
      { warning: /Skipped 1 bad row/ },
    ));
});

describe('--weight', () => {
  test.each([
    ['a list', 'items,n\n"a,b",2.0\na,1\nc,0\n', { items: 'items' }],
    ['one-hot', 'a,b,c,n\n1,1,0,2\n1,0,0,1\n0,0,1,0\n', {}],
    ['cells', 'n,items\n2,a,b\n1,a\n0,c\n', { header: true }],
    ['cells without a header', '2,a,b\n1,a\n0,c\n', { header: false, weight: '1' }],
  ])('on %s', (_, text, options) =>
    expectBaskets(save(text), { weight: 'n', ...options }, [['a', 'b'], ['a', 'b'], ['a']]),
  );

  test('a few heavy rows are shared among the partitions, and a bad one counts once', async () => {
    const file = save('k,n\na,3000001\nb,7\nc,x\n');
    const { baskets, topItems, skippedRows, stages } = await summaryOf(file, {
      items: 'k',
      weight: 'n',
      partitions: 4,
      skipBadRows: true,
      minCount: 2,
    });
    expect([baskets, topItems.map(({ count }) => count), skippedRows]).toEqual([3_000_008, [3_000_001, 7], 1]);
    expect(stages.find(({ name }) => name === 'count items').tasks.map(({ recordsIn }) => recordsIn > 0)).toEqual(
      Array(4).fill(true),
    );
  });
});

describe('--missing', () => {
  test.each([
    ['lines', 'a,?\n?\n', {}],
    ['a list', 'id,v\n1,"a, ?"\n2,?\n', { items: 'v' }],
    ['text', 'id,v\n1,a\n2,N/A\n', { items: 'v', tokenize: 'words' }],
    ['an item a row', 'k,v\n1,a\n1,?\n2,N/A\n', { basket: 'k', items: 'v' }],
    ['one-hot', 'a,b\n1,99\n99,0\n', { oneHot: true }],
  ])('in %s', (_, text, options) =>
    expectBaskets(save(text), { missing: ['?', 'N/A', '99'], ...options }, [['a'], []]),
  );
});

test.each(Object.entries(WRITERS))('several --items in %s', async (ending, writer) => {
  const file = save(writer({ k: ['1', '1', '2'], a: ['tea', 'jam', ''], b: ['UK', 'UK', 'FR'] }, 2), ending);
  await expectBaskets(file, { basket: 'k', items: ['a', 'b'] }, [['tea', 'jam', 'UK'], ['FR']]);
  await expectBaskets(file, { items: ['a', 'b'] }, [['tea', 'UK'], ['jam', 'UK'], ['FR']]);
});

describe('--where', () => {
  const file = save(
    lines([
      ['item', 'n', 'day', 'age>30', 'new!', '<DATE>'],
      ['a', '-1', '2024-01-31', 'y', 'y', 1],
      ['b', '2.0', '2024-01-31 10:00', 'n', 'n', 2],
      ['c', '10', '2024-02-01T00:30:00+01:00', 'n', 'n', 2],
      ['d', '', '2024-02-01', '', 'n', 2],
      ['e', '9007199254740993', 'NaT', 'n', 'n', 2],
    ]),
  );
  test.each([
    [['n>0'], 'bce'],
    [['n>=2', 'n<10'], 'b'],
    [['n<=-1'], 'a'],
    [['n>9007199254740992'], 'e'],
    [['n=2,10.0'], 'bc'],
    [['n!=2', 'n!=10'], 'ade'],
    [['n!='], 'abce'],
    [['day>2024-01-31', 'day<2024-02'], 'bc'],
    [['age>30=y'], 'a'],
    [['new!=y'], 'a'],
    [['<DATE>=1'], 'a'],
  ])('%j', (conditions, items) =>
    expect(itemsOf(file, '--items', 'item', ...conditions.flatMap((condition) => ['--where', condition]))).toEqual(
      [...items].map((item) => `${item} 1`),
    ),
  );
});

test.each([
  ['x\n1\nmany\n', { categorical: true, bins: { x: 2 } }, /line 3: "many" in column x is not a number.*--missing/],
  ['x,y\n1,2\n', { categorical: true, bins: { z: 2 } }, /no column "z"/],
  ['x,y\n1,2\n', { categorical: true, bins: { y: 2 }, ignore: 'y' }, /y gives no items/],
  ['x\n1\n', { bins: 2 }, /--bins needs --categorical/],
  ['x\n1\n', { categorical: true, bins: 0 }, /--bins takes a whole number/],
  ['x\n1\n', { categorical: true, cuts: { x: [Number.NaN] } }, /--cuts takes a column and numbers/],
  ...['1.5', '-1', '', 'many'].map((weight) => [
    `k,n\na,1\nb,${weight}\n`,
    { items: 'k', weight: 'n' },
    /line 3: the weight .* is not a whole number/,
  ]),
  ['k,n\na,2000000000\nb,2000000000\n', { items: 'k', weight: 'n' }, /weights add up to 4,000,000,000/],
  ['k,n\na,1\n', { basket: 'k', items: 'k', weight: 'n' }, /--weight needs a basket a row/],
  [
    'k,d\na,12/1/2010\n',
    { items: 'k', where: { d: { '>': '2010-01-01' } } },
    /line 2: "12\/1\/2010" in column d may have the day or the month first/,
  ],
  ['k,d\na,1\n', { items: 'k', where: { d: { '>': '2010-02-30' } } }, /takes one number or ISO date/],
  ['k,d\na,1\n', { items: 'k', where: { d: { over: 1 } } }, /Use =, !=/],
])('%j with %j is refused', (text, options, message) =>
  expect(summaryOf(save(text), options)).rejects.toThrow(message),
);
