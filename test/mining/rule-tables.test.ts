// Rules from anywhere: the formats that we write, other programs' tables and objects, for one cart and for many.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { recommend, recommendAll, recommender, rules, writeRules } from '../../src/index.js';
import { Random } from '../../src/model/random.js';
import { cli, scratchFolder } from '../helpers.js';

const { path, write } = scratchFolder();

const brief = (found, ...fields) =>
  found.map(({ item, rule }) => [item, rule.antecedent.toSorted(), ...fields.map((field) => rule[field])]);
const itemsOf = (found) => found.map(({ item }) => item);

describe('the rules that we write', () => {
  const AWKWARD = [
    ...['a, b', 'say "hi"', "'tis", '{x}', '[deleted]', 'None', 'nan', '=1+1', '-5', '007', '2.0', 'tab\there', 'é'],
    ...['line\nbreak', 'Age=[1,5)', '#tag', 'Total', '==>', '(7)', 'back\\slash', 'a;b', 'set()', '_x0041_', 'NA'],
  ];
  const baskets = AWKWARD.flatMap((item, at) => [
    [item, AWKWARD[(at + 1) % AWKWARD.length], 'plain'],
    [item, 'plain'],
  ]);
  const options = { minCount: 1, confidence: 0.2, workers: 1 };
  const mined = rules(baskets, options);
  const carts = [...AWKWARD.map((item) => [item]), ...baskets];

  test.each(['jsonl', 'json', 'csv', 'csv.gz', 'tsv', 'xlsx', 'parquet', 'arrow', 'arrows', 'fimi', 'spmf'])(
    'are read back from %s',
    async (ending) => {
      const output = path(`rules.${ending}`);
      await writeRules(baskets, { ...options, output });
      const sortBy = { fimi: 'confidence', spmf: 'lift' }[ending] ?? 'conviction';
      const given = (await mined).rules.map((rule) => (ending === 'fimi' ? { ...rule, lift: undefined } : rule));
      const scored = (found) => found.map(({ item, rule }) => [item, rule[sortBy], rule.confidence, rule.count]);
      const expected = await Promise.all(carts.map(async (cart) => scored(await recommend(given, cart, { sortBy }))));
      const suggest = await recommender(output, { sortBy });
      expect(carts.map((cart) => scored(suggest(cart)))).toEqual(expected);
      const all = await recommendAll(output, carts, { sortBy, workers: 1 });
      expect(all.baskets.map(({ recommendations }) => scored(recommendations))).toEqual(expected);
      expect(all.summary.rules).toBe(given.length);
    },
  );

  test.each(['json', 'jsonl', 'csv', 'xlsx', 'parquet', 'arrow', 'spmf'])('may be none, in %s', async (ending) => {
    const output = path(`none.${ending}`);
    await writeRules([['a'], ['b']], { ...options, output });
    expect(await recommend(output, ['a'])).toEqual([]);
  });

  test('but for the table, which is refused with the cure', async () => {
    await writeRules(baskets, { ...options, output: path('rules.txt') });
    await expect(recommend(path('rules.txt'), ['é'])).rejects.toThrow(/format table.*--save/);
  });

  test('give the measures that follow from theirs', async () => {
    await writeRules(baskets, { ...options, output: path('plain.csv') });
    const [ofFile, ofObjects] = await Promise.all(
      [path('plain.csv'), (await mined).rules].map((given) => recommend(given, ['é'], { sortBy: 'phi' })),
    );
    expect(ofFile).toEqual(ofObjects);
    expect(ofFile[0].rule.phi).toBeGreaterThan(0);
  });
});

describe("a user's own table", () => {
  const EXPECTED = [
    ['cake', ['jam', 'tea'], 2.5],
    ['milk', ['tea'], 0.5],
  ];
  const PLAIN = 'antecedent,consequent,margin\ntea,milk,0.5\n"tea, jam",cake,2.5\nsoap,cake,9\n';

  test.each([
    ['typed.csv', PLAIN],
    ['excel.csv', '\uFEFFAntecedent;Consequent; Margin ;note\r\n tea ;milk;0,5;x\r\ntea,jam;cake;2,5;\r\n\r\n'],
    ['wide.csv', Buffer.from(`\uFEFF${PLAIN}`, 'utf16le')],
    ['packed.csv.gz', gzipSync(PLAIN)],
    ['shares.tsv', 'margin\tconsequent\tantecedent\n50%\t{milk}\t{tea}\n250%\t{cake}\t{tea,jam}\n'],
    ['tuples.csv', `,antecedent,consequent,margin\n0,"('tea',)","('milk',)",.5\n1,"('tea', 'jam')","('cake',)",2.5\n`],
    ['sets.csv', `antecedent,consequent,margin\n{'tea'},{'milk'},.5\n"{'tea', 'jam'}",{'cake'},2.5\n`],
    [
      'mlxtend.csv',
      `antecedents,consequents,antecedent support,margin\nfrozenset({'tea'}),frozenset({'milk'}),1,0.5\n"frozenset({'jam', 'tea'})",frozenset({'cake'}),1,2.5\n`,
    ],
    [
      'records.jsonl',
      '{"antecedent": "tea", "consequent": ["milk"], "margin": 0.5}\n{"margin": 2.5, "antecedent": ["tea", "jam", "tea"], "consequent": "cake"}\n',
    ],
    [
      'columns.json',
      '{"antecedents":{"0":["tea"],"1":["tea","jam"]},"consequents":{"0":["milk"],"1":["cake"]},"margin":{"0":0.5,"1":2.5}}',
    ],
  ])('ranks by its own column: %s', async (name, text) => {
    expect(brief(await recommend(write(text, name), ['tea', 'jam'], { sortBy: 'margin' }), 'margin')).toEqual(EXPECTED);
  });

  test('may have ids that a data frame saved as floats', async () => {
    const file = write('antecedent,consequent,confidence\n"[1.0, 2.0]",30.0,1\n', 'floats.csv');
    expect(itemsOf(await recommend(file, [1, 2]))).toEqual(['30']);
  });

  test('may be objects, with sets, numbers and other fields', async () => {
    const given = [
      { antecedents: new Set(['tea ']), consequents: 'milk', margin: 0.5, note: 'kept' },
      { antecedents: '{tea, jam}', consequents: new Set(['cake']), margin: 2.5 },
      { antecedents: [], consequents: [7], margin: -1 },
    ];
    const found = await recommend(given, ['tea', 'jam'], { sortBy: 'margin' });
    expect([brief(found, 'margin'), found[1].rule.note]).toEqual([[...EXPECTED, ['7', [], -1]], 'kept']);
  });

  test('shows only the columns that it has', () => {
    const [file, flags] = [write(PLAIN, 'own.csv'), ['--sort-by', 'margin', '--format', 'csv']];
    expect(cli(['recommend', '-', 'tea', ...flags], { input: PLAIN }).stdout).toBe(
      'item,margin,antecedent,consequent\nmilk,0.5,"{tea}","{milk}"\n',
    );
    expect(cli(['recommend', file, '--baskets', write('tea\nbun\n'), ...flags]).stdout).toBe(
      'row,rank,item,margin,antecedent,consequent\n1,1,milk,0.5,"{tea}","{milk}"\n2,0,,,"{}","{}"\n',
    );
  });

  test.each([
    [PLAIN, 'confidence', /no column "confidence" to rank by.*antecedent, consequent, margin.*--sort-by/],
    [`${PLAIN}bun,tea,high\n`, 'margin', /line 5: margin is not a number, but "high"/],
    [`${PLAIN}bun,tea,\n`, 'margin', /line 5: margin is not a number, but empty/],
    [`${PLAIN}bun,,1\n`, 'margin', /line 5: consequent is not a list of items/],
    [`${PLAIN}bun,{},1\n`, 'margin', /line 5: consequent has no item/],
    [`${PLAIN}"['bun', 'te",tea,1\n`, 'margin', /line 5: antecedent is not a list of items/],
    ['lhs,rhs,margin\ntea,milk,1\n', 'margin', /no column antecedent.*lhs, rhs, margin/],
    ['antecedent,antecedents,consequent,margin\na,b,c,1\n', 'margin', /two columns stand for antecedent/],
    ['antecedent,consequent,rank\na,b,1\n', 'rank', /has a column rank of its own/],
  ])('is refused with the place and the cause: %#', async (text, sortBy, message) => {
    const file = write(text, 'bad.csv');
    await expect(recommender(file, { sortBy })).rejects.toThrow(message);
    await expect(recommendAll(file, [['tea']], { sortBy, workers: 1 })).rejects.toThrow(message);
  });

  test('is refused as objects too', async () => {
    const rule = { antecedent: ['a'], consequent: ['b'], margin: 1 };
    const refusal = (other) => expect(recommend([rule, other], ['a'], { sortBy: 'margin' })).rejects;
    await refusal({ ...rule, margin: '1' }).toThrow('row 2: margin is not a number');
    await refusal({ ...rule, margin: undefined }).toThrow('row 2: there is no column "margin"');
    await refusal({ ...rule, consequent: [null] }).toThrow('row 2: consequent is not a list of items');
    await refusal(null).toThrow('no column antecedent');
    await expect(recommend([rule], ['a'])).rejects.toThrow('no column "confidence"');
  });
});

test.each([1, 2, 3, 4, 5, 6])('a recommender gives what recommend gives, seed %i', async (seed) => {
  const random = new Random(seed, 0);
  const pick = (values) => values[random.between(0, values.length - 1)];
  const some = (least, most) => Array.from({ length: random.between(least, most) }, () => random.between(0, 11));
  const given = Array.from({ length: 40 * (seed - 1) }, (_, id) => ({
    ...{ id, antecedent: some(0, 3), consequent: some(1, 2), margin: pick([-1, 0, 2, Number.POSITIVE_INFINITY]) },
    ...{ p: pick([0.1, 0.2]), confidence: pick([0.5, 1, null]), lift: pick([1, undefined, Number.NaN]) },
  }));
  for (const options of [{ sortBy: 'margin' }, { sortBy: 'p', top: 2 }]) {
    const suggest = await recommender(given, options);
    for (let round = 0; round < 20; round++) {
      const cart = [...some(0, 8), 'unknown'];
      expect(suggest(cart)).toEqual(await recommend(given, cart, options));
    }
  }
});

test('a recommender remembers that saved rules are in lower case, and needs their file no more', async () => {
  const output = path('lower.jsonl');
  await writeRules([['Tea', 'Milk']], { minCount: 1, confidence: 1, lowercase: true, format: 'saved', output });
  const suggest = await recommender(output);
  write('', 'lower.jsonl');
  expect([readFileSync(output, 'utf8'), itemsOf(suggest(['TEA']))]).toEqual(['', ['milk']]);
  expect(() => suggest('tea' as never)).toThrow('must be a list');
});

test("an item that shows a bundle's measures is warned of, with the cure", async () => {
  const baskets = [['toast', 'bread', 'coffee'], ['toast'], ['bread'], ['bread'], ['coffee']];
  const save = async (output, more) => {
    await writeRules(baskets, { minCount: 1, confidence: 0.1, format: 'saved', output, ...more });
    return output;
  };
  const [bundles, singles] = [await save(path('b.jsonl'), {}), await save(path('s.jsonl'), { maxConsequent: 1 })];
  expect(cli(['recommend', bundles, 'toast', '--top', '1']).stderr).toMatch(/"bread" is .*bundle.*--max-consequent 1/);
  expect(cli(['recommend', singles, 'toast']).stderr).toBe('');
  const warnings = async (file) => (await recommendAll(file, [['toast'], ['toast', 'bread']])).summary.warnings;
  expect(await warnings(bundles)).toEqual([expect.stringMatching(/^In 2 rows.*--max-consequent 1/)]);
  expect(await warnings(singles)).toEqual([]);
});

test.each([
  ['[deleted]', 'tea', '[deleted]'],
  ["{'n'}", '{tea}', "'n'"],
])('the text %s in an array of rules is read in the light of the others', async (consequent, antecedent, item) => {
  const found = await recommend([{ antecedent, consequent, confidence: 1 }], ['tea']);
  expect(found.map((each) => each.item)).toEqual([item]);
});
