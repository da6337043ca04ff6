import { afterAll, expect, test } from 'vitest';
import { createContext } from '../../src/index.js';
import { triple } from './functions.mjs';

const context = await createContext({ workers: 1 });
afterAll(() => context.close());

const SCOPE = {
  context,
  least: 2,
  step: 10,
  half: (n) => n / 2,
  seen: [],
  table: await context.broadcast({ a: 5 }),
  config: { value: 4 },
  escape: (text) => `${text}!`,
  counters: context.counters(),
};

async function run(call) {
  const steps = new Function('pairs', ...Object.keys(SCOPE), `return pairs${call}`);
  const result = await steps(
    context.parallelize(
      [
        ['a', 1],
        ['a', 2],
        ['b', 3],
      ],
      2,
    ),
    ...Object.values(SCOPE),
  );
  return result.collect ? (await result.collect()).sort() : result;
}

test.each([
  ['.filter(([, n]) => n > least)', [['b', 3]]],
  ['.map(() => ({ least }))', Array(3).fill({ least: 2 })],
  ['.map(([, n], step) => half(n * step) + least, step)', [12, 17, 7]],
  ['.flatMap(function* repeat(pair, times = 1) { yield pair[1] * times + least; })', [3, 4, 5]],
  ['.mapPartitionsWithIndex(async index => [index + step])', [10, 11]],
  [
    '.mapValues(n => n * step)',
    [
      ['a', 10],
      ['a', 20],
      ['b', 30],
    ],
  ],
  [
    '.reduceByKey((a, b) => a + b + step)',
    [
      ['a', 13],
      ['b', 3],
    ],
  ],
  ['.top(1, ([, n]) => n % least - n / step)', [['a', 1]]],
  ['.map(([key]) => table.value[key] ?? config.value)', [4, 5, 5]],
  ['.map(([key]) => escape(key))', ['a!', 'a!', 'b!']],
  ['.filter(() => counters.add("seen"))', []],
])('the call that is shown for %s works', async (call, expected) => {
  const { message } = await run(call).catch((error) => error);
  expect(message).toMatch(/uses .* from outside itself/);
  expect(await run(/^ {2}(\..*)$/m.exec(message)[1])).toEqual(expected);
});

test.each(['seen.push(pair)', 'least += pair[1]', 'seen[0]++'])('%s is not answered with a copy', (change) =>
  expect(run(`.map((pair) => ${change})`)).rejects.toThrow(/changes (seen|least), .* would be lost/),
);

test('the call that is shown keeps the arguments that it had', async () => {
  for (const [call, end] of [
    ['.reduceByKey((a, b) => a + b + step, 7)', 'step), 7)'],
    ['.aggregateByKey(0, (a, b) => a + b + step, (a, b) => a + b, 7)', 'step), merge, 7)'],
    ['.combineByKey((a) => a + step, (a, b) => a + b, (a, b) => a + b, 7)', 'step), add, merge, 7)'],
    ['.sortBy(([, n]) => n * step, undefined, 7)', 'step), undefined, 7)'],
  ])
    await expect(run(call)).rejects.toThrow(end);
  await expect(run('.sortBy(([, n]) => n * step, false, 3)')).rejects.toThrow('n * step, step), false, 3)');
  await expect(run('.reduceByKey(context.bind((a, b, more) => a + b + more + step, least))')).rejects.toThrow(
    'context.bind((a, b, more, step) => a + b + more + step, more, step)',
  );
});

test('a captured dataset is not offered as an argument', () =>
  expect(run('.map(() => pairs.count())')).rejects.toThrow('only on the driver'));

test('bind passes values, functions and broadcasts, on workers and on the driver', async () => {
  const merge = context.bind(
    (a, b, weighed, table) => weighed(a, b) + table.get('x'),
    context.bind((a, b, scale) => a + scale(b), triple),
    await context.broadcast(new Map([['x', 100]])),
  );
  expect(await context.parallelize([1, 2, 3], 2).reduce(merge)).toBe(1 + 3 * (2 + 3 * 3 + 100) + 100);
  expect(() => context.bind(merge, context.counters())).toThrow('takes no counters');
});
