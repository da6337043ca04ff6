import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createContext, evaluate, prepare, recommend, writeRules } from '../../src/index.js';
import { dealIntoFolds } from '../../src/mining/folds.js';
import { Random } from '../../src/model/random.js';
import { cli, jsonLines, scratchFolder } from '../helpers.js';
import { asLines, countIn, expectedMeasures, expectedRules, skewedBaskets } from '../oracle.js';

const { path, write } = scratchFolder();

const byPopularity = (items, baskets) =>
  items.toSorted((a, b) => countIn(baskets, [b]) - countIn(baskets, [a]) || (a < b ? -1 : 1));

/** The one part that is shared with the real code: which fold a basket is in, and what is hidden. */
function deal(baskets, names, split) {
  const rows = baskets
    .filter(({ length }) => length)
    .map((basket) => basket.map((item) => names.indexOf(item)).sort((a, b) => a - b));
  const offsets = [0];
  for (const { length } of rows) offsets.push(offsets.at(-1) + length);
  const all = {
    offsets: Uint32Array.from(offsets),
    items: Uint32Array.from(rows.flat()),
    counts: new Uint32Array(rows.length).fill(1),
  };
  return [...dealIntoFolds([all], split)].flatMap(({ fold, offsets, items, hidden }) =>
    Array.from(hidden, (item, row) => ({
      fold,
      hidden: names[item],
      items: Array.from(items.subarray(offsets[row], offsets[row + 1]), (id) => names[id]),
    })),
  );
}

function naiveRules(training, { percent, supportPercent, ...filters }) {
  const minCount = Math.ceil((supportPercent * training.length) / 100);
  return expectedRules(training, { minCount, percent, ...filters }).map((rule) => {
    const { confidence, lift, ...measures } = expectedMeasures(training, rule);
    // Equal values must tie, however they were rounded.
    return { ...rule, ...measures, confidence: Number(confidence.toFixed(11)), lift: Number(lift.toFixed(11)) };
  });
}

/** The `choices` that are common in `training` are the popular ones. */
async function naiveScores(rules, tested, training, choices, { sortBy, top }) {
  const popular = byPopularity(
    choices.filter((item) => countIn(training, [item]) > 0),
    training,
  );
  const lists = { rules: [], filled: [], popular: [] };
  for (const { items, hidden } of tested) {
    const rest = items.filter((item) => item !== hidden);
    const suggested = (await recommend(rules, rest, { sortBy, top })).map(({ item }) => item);
    const lacking = popular.filter((item) => !rest.includes(item));
    lists.rules.push(suggested);
    lists.filled.push([...new Set([...suggested, ...lacking])].slice(0, top));
    lists.popular.push(lacking.slice(0, top));
  }
  const mean = (all, value) =>
    tested.reduce((sum, { hidden }, row) => sum + value(all[row], hidden), 0) / tested.length;
  const hitRate = (all) => mean(all, (list, hidden) => list.includes(hidden));
  const scoresOf = (alone, filled) => ({
    hitRate: hitRate(alone),
    mrr: mean(alone, (list, hidden) => (list.includes(hidden) ? 1 / (list.indexOf(hidden) + 1) : 0)),
    coverage: mean(alone, (list) => list.length > 0),
    itemCoverage: new Set(alone.flat()).size / choices.length,
    filledHitRate: hitRate(filled),
    gain: hitRate(filled) - hitRate(lists.popular),
  });
  return {
    rules: rules.length,
    setting: scoresOf(lists.rules, lists.filled),
    popularity: scoresOf(lists.popular, lists.popular),
  };
}

const choicesIn = (baskets, right) => [...new Set(baskets.flat())].filter((item) => right?.includes(item) ?? true);

function dealAll(baskets, { folds, seed, right }) {
  const [names, choices] = [byPopularity([...new Set(baskets.flat())], baskets), choicesIn(baskets, right)];
  return deal(baskets, names, { folds, seed, hideable: Uint8Array.from(names, (item) => choices.includes(item)) });
}

async function expectedFolds(baskets, { folds, seed, top, sortBy, ...mining }) {
  const dealt = dealAll(baskets, { folds, seed, right: mining.right });
  const empty = baskets.filter(({ length }) => length === 0);
  const scores = [];
  for (let fold = 0; fold < folds; fold++) {
    const others = dealt.filter((basket) => basket.fold !== fold).map(({ items }) => items);
    const training = [...others, ...empty.slice(Math.floor(empty.length / folds))];
    const tested = dealt.filter((basket) => basket.fold === fold && basket.hidden);
    const choices = choicesIn(baskets, mining.right);
    scores.push(await naiveScores(naiveRules(training, mining), tested, training, choices, { sortBy, top }));
  }
  return scores;
}

const nearly = (scores) =>
  Object.fromEntries(Object.entries(scores).map(([name, value]) => [name, expect.closeTo(value, 10)]));

test('the scores agree with a naive oracle', async () => {
  const settings = fc.record({
    folds: fc.integer({ min: 2, max: 4 }),
    seed: fc.nat(1000),
    top: fc.integer({ min: 1, max: 4 }),
    sortBy: fc.constantFrom('confidence', 'lift'),
    algorithm: fc.constantFrom('auto', 'auto', 'son', 'pcy', 'fpgrowth'),
  });
  const filter = fc.constantFrom({}, {}, { maxConsequent: 1 }, { right: ['item1', 'item2'] }, { pruneRedundant: true });
  await fc.assert(
    fc.asyncProperty(fc.nat(1e6), settings, filter, async (seed, { algorithm, ...setting }, filters) => {
      const baskets = [
        ...skewedBaskets(seed, 90, 9, 5).map((basket) => [...new Set(basket)]),
        ...Array(seed % 9).fill([]),
      ];
      const lists = { support: ['3%', '10%'], confidence: ['20%', '60%'] };
      const found = await evaluate(baskets, { ...lists, ...setting, ...filters, algorithm, workers: 1 });
      expect(found.settings.map(({ support, confidence }) => `${support} ${confidence}`)).toEqual([
        '3% 20%',
        '3% 60%',
        '10% 20%',
        '10% 60%',
      ]);
      for (const { support, confidence, folds, rules } of found.settings) {
        const [supportPercent, percent] = [support, confidence].map((text) => Number.parseInt(text, 10));
        const expected = await expectedFolds(baskets, { ...setting, ...filters, supportPercent, percent });
        expect(folds).toEqual(expected.map((fold) => nearly(fold.setting)));
        expect(found.popularity.folds).toEqual(expected.map((fold) => nearly(fold.popularity)));
        expect(rules * folds.length).toBeCloseTo(expected.reduce((sum, fold) => sum + fold.rules, 0));
      }
    }),
    { seed: 17, numRuns: Number(process.env.PROPERTY_RUNS ?? 30) / 2, endOnFailure: true },
  );
});

test('every basket is in one fold, copies are spread over them, and any item may be hidden', () => {
  const dealt = deal([...Array(3000).fill(['a', 'b', 'c']), ['a']], ['a', 'b', 'c'], { folds: 3, seed: 1 });
  expect(dealt.filter(({ hidden }) => !hidden).map(({ items }) => items)).toEqual([['a']]);
  const sizes = [0, 1, 2].flatMap((fold) =>
    [...'abc'].map((item) => dealt.filter((basket) => basket.fold === fold && basket.hidden === item).length),
  );
  expect([dealt.length, sizes.filter((size) => Math.abs(size - 333) > 70)]).toEqual([3001, []]);
});

/** Item i is in a basket with a chance that falls with i. With `isPaired`, the next one mostly joins it. */
function shop(seed, isPaired) {
  const random = new Random(seed, 0);
  return Array.from({ length: 6000 }, () => {
    const items = [...Array(30).keys()].filter((item) => random.chance(0.5 / (1 + item / 3)));
    const joining = isPaired ? items.filter(() => random.chance(0.7)).map((item) => item + 30) : [];
    return [...items, ...joining].map((item) => `i${item}`);
  });
}

test.each([1, 2, 3])('independent items give no gain over popularity (seed %i)', async (seed) => {
  const found = await evaluate(shop(seed, false), {
    support: ['0.3%', '2%'],
    confidence: [0.05, 0.3],
    maxConsequent: 1,
  });
  expect(found.settings.filter(({ gain, rules }) => gain > 0.005 || rules === 0)).toEqual([]);
  expect(found.finding).toMatch(/^The rules show no gain over popularity/);
});

describe('items that come in pairs', () => {
  const baskets = shop(4, true).filter(({ length }) => length > 0);
  const options = { support: '2%', confidence: [0.3, 0.6], maxSize: 3, top: 3 };
  const usual = evaluate(baskets, options);
  const scoresIn = ({ settings, popularity, tested }) => ({ settings, popularity, tested });

  test('give a clear gain, and the spread is that of the folds', async () => {
    const { settings, finding } = await usual;
    const [{ gain, hitRate, spread, folds }] = settings;
    expect([gain > 0.2, finding]).toEqual([true, expect.stringMatching(/^The rules beat popularity/)]);
    expect(spread.hitRate).toBeCloseTo(Math.hypot(...folds.map((fold) => fold.hitRate - hitRate)) / 2, 12);
  });

  test('score alike in any order, layout and partitions, and otherwise under another seed', async () => {
    const rows = baskets.toReversed().flatMap((basket, id) => basket.map((item) => [id, item]));
    const file = write(asLines([['id', 'item'], ...rows], ','), 'rows.csv');
    const context = await createContext({ workers: 2 });
    try {
      const fromRows = await evaluate(file, { ...options, basket: 'id', items: 'item', partitions: 5, workers: 2 });
      const fromDataset = await evaluate(context.parallelize(baskets, 3), options);
      expect([fromRows, fromDataset].map(scoresIn)).toEqual(Array(2).fill(scoresIn(await usual)));
    } finally {
      await context.close();
    }
    expect(scoresIn(await evaluate(baskets, { ...options, seed: 2 }))).not.toEqual(scoresIn(await usual));
  });

  test('through the command, as data, a table and a page', async () => {
    const args = [
      'evaluate',
      write(asLines(baskets)),
      ...'--support 2% --confidence 0.3,0.6 --max-size 3 --top 3'.split(' '),
    ];
    const { settings, popularity, finding } = await usual;
    expect(jsonLines(cli([...args, '--format', 'jsonl']).stdout)).toMatchObject([
      ...settings.map(({ confidence, mrr, spread }) => ({
        threshold: 'support 2%',
        confidence,
        mrr,
        mrrSpread: spread.mrr,
      })),
      { threshold: 'popularity', hitRate: popularity.hitRate },
    ]);
    const report = path('page.html');
    const { stdout, stderr } = cli([...args, '--report', report]);
    expect(stdout.split('\n')[3]).toMatch(new RegExp(`^popularity +${(100 * popularity.hitRate).toFixed(1)}% ±`));
    expect(stderr).toContain(finding);
    expect(readFileSync(report, 'utf8').match(/<figure/g)).toHaveLength(4);
  });
});

test.each([
  [{ confidence: 0.5 }, 'which thresholds to try'],
  [{ minCount: 1 }, 'how reliable'],
  [{ support: ['1%', 7], confidence: 0.5 }, 'more than the whole'],
  [{ minCount: 1, confidence: 0.5, right: ['A*'] }, "--right 'A*' fits no item"],
  [{ minCount: 1, confidence: 0.5, folds: 1 }, '--folds takes'],
  [{ minCount: 1, confidence: 0.5 }, 'The input has 2 baskets with two items or more. Use fewer --folds'],
  [{ minCount: 1, confidence: 0.5, hierarchy: write('item,kind\na,x\nb,y\n', 'kinds.csv') }, 'give it away'],
])('refuses %j', async (options, message) => {
  await expect(evaluate([['a', 'b'], ['a', 'b'], ['a']], options)).rejects.toThrow(message);
});

test('repeated thresholds are all tried, and a list that cannot miss is warned of', () => {
  const flags =
    '--min-count 2 --min-count 5,9 --confidence 0.2 --confidence 0.6 --right tea --right jam --format jsonl';
  const { stdout, stderr } = cli(['evaluate', 'datasets/shop.csv', ...flags.split(' ')]);
  expect(jsonLines(stdout).map(({ threshold, confidence }) => `${threshold} ${confidence}`)).toEqual([
    ...[2, 5, 9].flatMap((count) => [`min-count ${count} 0.2`, `min-count ${count} 0.6`]),
    'popularity 0',
  ]);
  expect(stderr).toContain('popular items always hit. Lower --top to 1');
});

describe('on other baskets', () => {
  /** Each has items that the other lacks, and some that are common in one are rare in the other. */
  function months(seed) {
    const renamed = { item0: 'item7', item7: 'item0', item2: 'new', item5: 'novel' };
    const distinct = (baskets) => baskets.map((basket) => [...new Set(basket)]);
    const later = distinct(skewedBaskets(seed + 1, 70, 9, 5)).map((items) =>
      items.map((item) => renamed[item] ?? item),
    );
    return [[...distinct(skewedBaskets(seed, 90, 9, 5)), [], []], later];
  }
  const scoresIn = ({ settings, popularity, tested }) => ({ settings, popularity, tested });

  test.each([
    [1, 'confidence', 1, {}],
    [2, 'lift', 3, {}],
    [3, 'confidence', 4, { maxConsequent: 1 }],
    [4, 'lift', 1, { right: ['item1', 'item2', 'new'] }],
  ])('mined and given rules agree with a naive oracle, seed %i', async (seed, sortBy, top, filters) => {
    const [[past, later], { right }] = [months(seed), filters];
    const ranking = { seed, sortBy, top, right, workers: 1 };
    const tested = dealAll(later, { folds: 1, seed, right }).filter(({ hidden }) => hidden);
    const lists = { support: ['3%', '10%'], confidence: ['20%', '60%'] };
    const found = await evaluate(past, { test: later, ...lists, ...filters, ...ranking });
    expect(found).toMatchObject({ baskets: 70, minedBaskets: 92, tested: tested.length, folds: 1 });
    for (const setting of found.settings) {
      const [supportPercent, percent] = [setting.support, setting.confidence].map((text) => Number.parseInt(text, 10));
      const rules = naiveRules(past, { supportPercent, percent, ...filters });
      const expected = await naiveScores(rules, tested, past, choicesIn([...past, ...later], right), ranking);
      expect(setting).toMatchObject({ rules: rules.length, ...nearly(expected.setting) });
      expect(found.popularity).toMatchObject(nearly(expected.popularity));
    }

    const rules = naiveRules(past, { supportPercent: 3, percent: 20 }).map((rule, at) => ({ ...rule, margin: at % 5 }));
    const fitting = rules.filter(({ consequent }) => consequent.every((item) => right?.includes(item) ?? true));
    const choices = choicesIn([...later, ...fitting.map(({ consequent }) => consequent)], right);
    const expected = await naiveScores(fitting, tested, later, choices, { top, sortBy: 'margin' });
    const given = await evaluate(later, { rules, ...ranking, sortBy: 'margin' });
    expect(given.settings).toMatchObject([{ rules: fitting.length, ...nearly(expected.setting) }]);
    expect(given.popularity).toMatchObject(nearly(expected.popularity));
  });

  test('either input may be a file, prepared baskets or a dataset', async () => {
    const [past, later] = months(5).map((baskets) => baskets.filter(({ length }) => length > 0));
    const asRows = (baskets) => [['id', 'item'], ...baskets.flatMap((items, id) => items.map((item) => [id, item]))];
    const [pastFile, laterFile] = [past, later].map((baskets) => write(asLines(asRows(baskets), ',')));
    const [options, reading] = [
      { minCount: 3, confidence: 0.2, top: 2 },
      { basket: 'id', items: 'item' },
    ];
    const expected = scoresIn(await evaluate(past, { test: later, ...options }));
    const [first, second] = await Promise.all([pastFile, laterFile].map((file) => prepare(file, reading)));
    const context = await createContext({ workers: 1 });
    try {
      for (const [input, test, more] of [
        [pastFile, laterFile, { ...reading, partitions: 3 }],
        [first, laterFile],
        [first, second],
        [past, second],
        [past, context.parallelize(later, 2)],
        [context.parallelize(past, 2), later],
      ])
        expect(scoresIn(await evaluate(input, { test, ...options, ...more }))).toEqual(expected);
      const rules = naiveRules(past, { supportPercent: 3, percent: 20 });
      expect(scoresIn(await evaluate(second, { rules }))).toEqual(scoresIn(await evaluate(later, { rules })));
    } finally {
      await Promise.all([first, second, context].map((each) => each.close()));
    }
  });

  test('numbers go into the bins of the rules, and names and capitals are those of the rules', async () => {
    const table = (ages) => write(`age,kind\n${ages.map((age) => `${age},${age < 5 ? 'young' : 'old'}\n`).join('')}`);
    const [past, later, output] = [table([1, 2, 3, 4, 5, 6, 7, 8]), table([1, 5, 6, 7, 8, 8, 8]), path()];
    const [reading, mining] = [
      { categorical: true, bins: 2, right: 'kind=*' },
      { minCount: 2, confidence: 1 },
    ];
    await writeRules(past, { ...reading, ...mining, output, format: 'csv' });
    const mined = await evaluate(past, { test: later, ...reading, ...mining, top: 1 });
    const given = await evaluate(later, { rules: output, ...reading, top: 1 });
    expect([mined, given].map(({ settings }) => settings[0].hitRate)).toEqual([1, 1]);

    const names = write('id,name\na,Tea\nb,Milk\nc,Milk\n', 'names.csv');
    const baskets = [['A', 'b'], ['a', 'B'], ['c']];
    await writeRules(baskets, { names, lowercase: true, ...mining, output, format: 'saved' });
    expect((await evaluate(baskets, { rules: output, names, top: 1 })).settings[0].hitRate).toBe(1);
  });

  test('items that do not meet are warned of', async () => {
    const [past, later] = [[['a', 'b']], [['A', 'B']]];
    const mined = await evaluate(past, { test: later, minCount: 1, confidence: 1, top: 1 });
    const given = await evaluate(later, { rules: [{ antecedent: 'a', consequent: 'b', confidence: 1 }], top: 1 });
    expect([mined.warnings, given.warnings]).toEqual([
      [expect.stringMatching(/^100% of the items in the baskets to test, such as "A"/)],
      [expect.stringContaining('No item of the baskets is in any rule')],
    ]);
  });

  test('the command shows no spread, and does not write over what it reads', () => {
    const rules = write('antecedent,consequent,confidence\npasta,tomato sauce,0.9\n', 'kept.csv');
    const report = path('given.html');
    const { stdout, stderr } = cli(['evaluate', 'datasets/shop.csv', '--rules', rules, '--report', report]);
    expect(stdout).toMatch(/\ngiven rules +1 +[\d.]+% +0\.\d+ /);
    expect([stderr, readFileSync(report, 'utf8').replace(/<script.*<\/script>/gs, '')]).toEqual([
      expect.stringContaining('tested by the given rules'),
      expect.not.stringContaining('NaN'),
    ]);
    const flags = ['--test', rules, '--min-count', '9', '--confidence', '1', '--output', rules];
    expect(cli(['evaluate', 'datasets/shop.csv', ...flags]).status).toBe(2);
  });

  test.each([
    [{ test: [['a', 'b']], minCount: 1, confidence: 1, folds: 2 }, '--test takes the place of --folds'],
    [{ test: [['a']], minCount: 1, confidence: 1 }, 'The input to test has 0 baskets with two items'],
    [{ minCount: 1, confidence: 1, sortBy: 'margin' }, '--sort-by takes one of'],
    [{ test: [['a']], minCount: 1, confidence: 1, aliases: '-' }, '--aliases is read for both inputs'],
    [{ rules: [], support: '1%' }, '--support is for rules that are mined here'],
    [{ rules: [], min: { lift: 1 } }, '--min-lift is for'],
    [{ rules: [], folds: 2 }, '--folds is for'],
    [{ rules: [], test: [['a', 'b']] }, '--test is for'],
  ])('refuses %j', async (options, message) => {
    await expect(evaluate([['a', 'b']], options)).rejects.toThrow(message);
  });
});
