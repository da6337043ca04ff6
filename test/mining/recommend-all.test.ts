// Recommendations for many baskets, against those for one at a time.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createContext, recommend, recommendAll, rules, writeRecommendations, writeRules } from '../../src/index.js';
import { Random } from '../../src/model/random.js';
import { MEASURES } from '../../src/model/results/measures.js';
import { cli, jsonLines, scratchFolder } from '../helpers.js';

const { path, write } = scratchFolder();
const FIRST_SEED = Number(process.env.PROPERTY_SEED ?? 0);
const ITEMS = ['a', 'B', 'b c', 'd,"e"', 'é', '\uff5e', '😀', '10', '9', 'back\\'];

async function save(input, options, name = undefined) {
  const output = path(name);
  await writeRules(input, { minCount: 1, confidence: 0.5, ...options, output, format: 'saved' });
  return output;
}

const itemsOf = ({ baskets }) => baskets.map(({ recommendations }) => recommendations.map(({ item }) => item));

test.each(MEASURES)('many baskets get what each would get alone, by %s', async (sortBy) => {
  const random = new Random(FIRST_SEED + MEASURES.indexOf(sortBy), 0);
  const draw = (count) => Array.from({ length: count }, () => ITEMS.filter(() => random.chance(0.35)));
  // So few baskets give the measures few values, and most rules tie.
  const [past, baskets] = [draw(10), [...draw(25), [], ['unknown']]];
  const mining = { minCount: 1, confidence: 0.3, maxSize: 4 };
  const all = (await rules(past, { ...mining, measures: ['all'] })).rules;
  // A file has only the usual measures, unless the others cannot be derived.
  const file = await save(past, { ...mining, measures: sortBy === 'improvement' ? [sortBy] : undefined });
  const top = [undefined, 1, 3][random.between(0, 2)];
  const fields = ['antecedent', 'consequent', 'count', 'confidence', 'lift', sortBy];
  const brief = ({ item, rule }) => ({ item, rule: Object.fromEntries(fields.map((name) => [name, rule[name]])) });
  const expected = [];
  for (const [index, basket] of baskets.entries())
    expected.push({
      key: { row: index + 1 },
      recommendations: (await recommend(all, basket, { sortBy, top })).map(brief),
    });
  expect(expected.flatMap(({ recommendations }) => recommendations).length).toBeGreaterThan(15);
  for (const source of [file, all])
    expect((await recommendAll(source, baskets, { sortBy, top, workers: 1, partitions: 3 })).baskets).toEqual(expected);
  expect((await recommend(file, baskets[0], { sortBy, top })).map(brief)).toEqual(expected[0].recommendations);
});

const PAST = [['tea', 'milk'], ['tea', 'milk'], ['tea', 'jam'], ['bun']];

test('the table has a row for each item, and one for a basket without any', async () => {
  const file = await save(PAST, { confidence: 0.3 });
  const orders = write('order,item\n10,bun\n9,tea\n11,jam\n', 'orders.csv');
  const { stdout, stderr } = cli(['recommend', file, '--baskets', orders, '--basket', 'order', '--items', 'item']);
  expect(stdout.split('\n')).toEqual([
    'order,rank,item,confidence,lift,count,antecedent,consequent',
    `9,1,milk,${2 / 3},${4 / 3},2,"{tea}","{milk}"`,
    `9,2,jam,${1 / 3},${4 / 3},1,"{tea}","{jam}"`,
    '10,0,,,,0,"{}","{}"',
    `11,1,tea,1,${4 / 3},1,"{jam}","{tea}"`,
    '',
  ]);
  expect(stderr).toContain('3 recommendations for 2 of 3 baskets (66.7%), from 4 rules');
});

test('a weighted row is served once, and a dataset on its own context', async () => {
  const file = await save(PAST, {});
  const weighted = write('things,n\njam,500\ntea,0\ntea,1\n', 'weighted.csv');
  const found = await recommendAll(file, weighted, { items: 'things', weight: 'n', partitions: 4 });
  expect([found.baskets.map(({ key }) => key.row), itemsOf(found)]).toEqual([
    [1, 3],
    [['tea'], ['milk']],
  ]);
  const context = await createContext({ workers: 2 });
  try {
    const output = path('dataset.jsonl');
    const summary = await writeRecommendations(file, context.parallelize([['bun'], ['tea']], 2), { output });
    expect(summary).toMatchObject({ baskets: 2, rows: 2, served: 1, recommendations: 1, rules: 3 });
    expect(jsonLines(readFileSync(output, 'utf8'))).toMatchObject([
      { row: 1, rank: 0, confidence: null },
      { row: 2, rank: 1, item: 'milk' },
    ]);
  } finally {
    await context.close();
  }
});

test('a basket may have more recommendations than a block holds', async () => {
  const [{ rules: template }, count] = [await rules(PAST, { minCount: 2, confidence: 1 }), 20_000];
  const many = Array.from({ length: count }, (_, item) => ({ ...template[0], consequent: [`i${item}`] }));
  const found = await recommendAll(many, [['milk'], ['tea'], ['milk', 'i0']]);
  expect(found.baskets.map(({ key, recommendations }) => [key.row, recommendations.length])).toEqual([
    [1, count],
    [2, 0],
    [3, count - 1],
  ]);
});

test('items match rules that were mined in lower case, or under names', async () => {
  const lower = await save(PAST, { lowercase: true });
  expect(itemsOf(await recommendAll(lower, [['TEA'], ['Tea', 'tea', 'MILK']]))).toEqual([['milk'], []]);
  const unmatched = await recommendAll(await save(PAST, {}), [['TEA']]);
  expect(unmatched.summary.warnings).toEqual([expect.stringContaining('No item of the baskets is in any rule')]);

  // Of the two called Milk only one is frequent, and both that are called Tea are.
  const names = write('id,name\n1,Tea\n2,Milk\n3,Tea\n4,Milk\n5,Jam\n', 'names.csv');
  const named = await save([[1, 2], [1, 2], [3, 5], [3, 5], [4]], { names, minCount: 2, lowercase: true });
  expect(itemsOf(await recommendAll(named, [[1], [2], [4], [5]], { names }))).toEqual([
    ['Milk'],
    ['Tea (1)'],
    ['Tea (1)'],
    ['Tea (3)'],
  ]);
  expect(itemsOf(await recommendAll(named, [['Milk']]))).toEqual([['Tea (1)']]);
});

test('rules that another program has written are read, and damaged ones are refused with their line', async () => {
  const [header, ...lines] = readFileSync(await save(PAST, {}), 'utf8')
    .trimEnd()
    .split('\n');
  const spaced = lines.map((line) => line.replaceAll('":', '": '));
  const escaped = lines.map((line, index) => (index % 2 ? line.replace('tea', '\\u0074ea') : line));
  for (const text of [spaced.join('\n'), [header, ...escaped, ''].join('\r\n'), `\uFEFF${lines.join('\n\n')}`])
    expect(itemsOf(await recommendAll(write(text), [['tea'], ['jam'], ['milk']]))).toEqual([
      ['milk'],
      ['tea'],
      ['tea'],
    ]);
  const refusal = (...text) => expect(recommendAll(write(text.join('\n')), PAST)).rejects;
  await refusal(header, ...lines.slice(1)).toThrow(/has 2 rows, and its header says 3/);
  await refusal(header, lines[0], lines[1].slice(0, -9), lines[2]).toThrow(/line 3: this is not JSON/);
  await refusal(lines[0], lines[1].replace('"count":', '"count":1-')).toThrow(/line 2: this is not JSON/);
  await refusal(header, lines[1].replace(/"lift":[^,]+/, '"lift":null')).toThrow(/line 2: this is not a rule/);
  await refusal(lines[0] + lines[1]).toThrow(/line 1: this is not JSON/);
});

test('a measure that does not follow from the saved ones is refused, with the cure', async () => {
  const file = await save(PAST, {});
  const cure = /have no improvement.*--measures improvement/;
  await expect(recommend(file, ['bun'], { sortBy: 'improvement' })).rejects.toThrow(cure);
  await expect(recommendAll(file, PAST, { sortBy: 'improvement' })).rejects.toThrow(cure);
  const rounded = write(readFileSync(file, 'utf8').replace(/(\.\d\d)\d+/g, '$1'));
  await expect(recommendAll(rounded, PAST, { sortBy: 'phi' })).rejects.toThrow(/have no phi/);
});

test('the two forms of the command do not take each other’s arguments', async () => {
  const file = await save(PAST, {}, 'kept.jsonl');
  const baskets = write('tea\n');
  expect(cli(['recommend', file, 'tea', '--lowercase']).stderr).toContain('--lowercase is for many baskets');
  expect(cli(['recommend', file, 'tea', '--baskets', baskets]).stderr).toContain('"tea" does not go with --baskets');
  expect(cli(['recommend', file, '--baskets', baskets, '--output', file]).status).toBe(2);
  expect(cli(['recommend', file, 'tea', '--sort-by', 'odds-ratio']).stdout).toMatch(/oddsRatio.*\nmilk .* inf /);
});

test('baskets may come from standard input, and a workbook counts them once', async () => {
  const args = ['recommend', await save(PAST, {}), '--baskets', '-', '--output', path('next.xlsx')];
  expect(cli(args, { input: 'tea\nbun\n' }).stderr).toContain('1 recommendation for 1 of 2 baskets');
});

describe('rules of a table', () => {
  const ages = [10, 11, 12, 20, 21, 22, 30, 31, 32];
  const kindOf = (age) => ['young', 'grown', 'old'][Math.floor(age / 10) - 1];
  const table = write(`Age,town,kind\n${ages.map((age) => `${age},x,${kindOf(age)}`).join('\n')}`, 'ages.csv');
  const reading = { categorical: true, cuts: { age: [20, 30] } };
  const classifier = (right) => save(table, { ...reading, right, confidence: 1 });
  const fresh = write('Age,town\n9,x\n10,x\n19.5,x\n20,x\n30,x\n32,x\n33,x\n,x\n', 'fresh.csv');

  test.each([reading, { categorical: true, bins: 2 }])('keep their own bins on new rows, with %j', async (options) => {
    const found = await recommendAll(await classifier(['kind=*']), fresh, options);
    const kinds = ['', 'young', 'young', 'grown', 'old', 'old', '', ''];
    expect(itemsOf(found).map(String)).toEqual(kinds.map((kind) => kind && `kind=${kind}`));
    expect(found.summary.warnings).toEqual([]);
    const middle = await recommendAll(await classifier(['kind=grown']), fresh, options);
    expect(itemsOf(middle).map(String)).toEqual(kinds.map((kind) => (kind === 'grown' ? 'kind=grown' : '')));
  });

  test('say when the rows lack their bins, or have the answer already', async () => {
    const warned = async (...input) => (await recommendAll(await classifier(['kind=*']), ...input)).summary.warnings;
    expect(await warned(fresh, { categorical: true })).toContainEqual(expect.stringMatching(/like "Age=\[.*--bins/));
    expect(await warned(table, reading)).toEqual([expect.stringContaining('To predict it, add --ignore kind')]);
  });

  test('are refused if their bins overlap', async () => {
    const [rule] = (await rules(PAST, { minCount: 2, confidence: 1 })).rules;
    const mixed = ['Age=[1,5)', 'Age=[3,9]'].map((item) => ({ ...rule, antecedent: [item] }));
    await expect(recommendAll(mixed, fresh, reading)).rejects.toThrow('overlaps');
  });
});
