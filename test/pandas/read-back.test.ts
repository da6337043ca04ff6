// pandas, pyarrow and openpyxl read each format back.
import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { pythonWith } from '../../scripts/python-packages.mjs';
import { mine, rules, writeItemsets, writeRules } from '../../src/index.js';
import { scratchFolder } from '../helpers.js';
import { awkwardBaskets } from '../output/read-back.js';

const python = pythonWith('pandas', ['pandas==3.1.2', 'pyarrow==27.0.0', 'openpyxl==3.1.5']);
const { path, write } = scratchFolder();
const awkward = write(awkwardBaskets(), 'baskets.jsonl');
const TYPED = ['parquet', 'arrow', 'arrows'];
const ENDINGS = [...TYPED, 'xlsx', 'json', 'json.gz', 'jsonl.gz', 'csv.gz', 'tsv'];

/** As read_back.py prints them. An infinite measure is `null` in JSON, which pandas takes for missing. */
const asPrinted = (rows, ending) =>
  JSON.parse(JSON.stringify(rows, (_, value) => (value === Infinity && !ending.includes('json') ? 'inf' : value)));

describe.each([
  ['itemsets', mine, writeItemsets, { minCount: 2 }, 'items'],
  ['rules', rules, writeRules, { minCount: 2, confidence: 0.5, measures: ['oddsRatio'] }, 'antecedent'],
])('%s', (noun, list, writeTo, thresholds, listColumn) => {
  /** Returns what pandas found, by ending. */
  async function expectReadBack(input, options, endings = ENDINGS) {
    const { summary, [noun]: listed } = await list(input, { ...thresholds, ...options });
    const wanted = listed.map((row) => (summary.approximate ? { ...row, approximate: true } : row));
    const files = endings.map((ending) => path(`${noun}.${ending}`));
    for (const output of files) await writeTo(input, { ...thresholds, ...options, output });
    const found = JSON.parse(execFileSync(python, ['test/pandas/read_back.py', ...files], { maxBuffer: 2 ** 28 }));
    for (const [index, ending] of endings.entries())
      expect(found[index].rows, ending).toEqual(asPrinted(wanted, ending));
    return Object.fromEntries(endings.map((ending, index) => [ending, found[index]]));
  }

  test('with awkward items', async () => {
    const found = await expectReadBack(awkward, {});
    expect(found.parquet.rows.length).toBeGreaterThan(50);
    for (const { types } of Object.values(found)) expect(types).toMatchObject({ count: 'int64', support: 'float64' });
    expect(found.xlsx.sheet).toMatchObject({
      title: expect.stringMatching(new RegExp(noun, 'i')),
      frozen: 'A2',
      kinds: { [listColumn]: ['s'], count: ['n'], support: ['n'] },
    });
  });

  test('estimated', async () => {
    const found = await expectReadBack(awkward, { algorithm: 'sample', sample: 0.9, seed: 1 });
    for (const { types } of Object.values(found)) expect(types.approximate).toBe('bool');
  });

  test('none, with their columns', async () => {
    const found = await expectReadBack(awkward, { minCount: 1000 });
    for (const ending of TYPED) expect(found[ending].types).toMatchObject({ [listColumn]: 'object', count: 'int64' });
    expect(Object.keys(found.xlsx.types)).toEqual(Object.keys(found.parquet.types));
  });

  test('from many tasks', async () => {
    const items = Array.from({ length: noun === 'rules' ? 10 : 16 }, (_, item) => `item${item}`);
    const baskets = write([items, items, ...items.map((_, left) => items.toSpliced(left, 1))].join('\n'), 'dense.csv');
    const { parquet } = await expectReadBack(baskets, { header: false }, ['parquet', 'arrow', 'json.gz']);
    expect(parquet.rows).toHaveLength(noun === 'rules' ? 47_245 : 2 ** 16 - 1);
  });
});
