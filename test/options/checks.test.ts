// Options and inputs that would otherwise be ignored or misread in silence.
import { expect, test } from 'vitest';
import { createContext, inspect, mine, recommend, rules, writeItemsets, writeRules } from '../../src/index.js';
import { cli, scratchFolder } from '../helpers.js';

const { write } = scratchFolder();
const baskets = [['tea', 'jam'], ['tea', 'jam', 'Bun'], ['tea'], ['Bun']];
const lines = write('tea,jam\ntea,jam,Bun\ntea\nBun\n');

test.each([
  [() => mine(baskets, { minCount: 1, maxsize: 2 }), 'mine has no option maxsize. Did you mean maxSize?'],
  [() => mine(baskets, { min_support: 0.5 }), 'Did you mean support?'],
  [() => mine(baskets, { minCount: 1, output: 'x.csv' }), 'It belongs to writeItemsets'],
  [() => mine(baskets, { minCount: 1, closed: 'false' }), 'closed of mine takes true or false'],
  [() => mine(baskets, { minCount: 1, stopwords: ['tea'] }), 'stopwords of mine takes a string'],
  [() => mine(baskets, { minCount: 1, exclude: new Set(['tea']) }), 'takes a string or an array'],
  [() => mine(baskets, 0.5), 'The options of mine must be an object'],
  [() => rules(baskets, { minCount: 1, confidence: 0.5, minLift: 2 }), 'Write min: { lift: ... }'],
  [() => writeItemsets(baskets, { minCount: 1, save: 'x' }), 'writeItemsets has no option save. See docs/options.md.'],
  [() => mine(baskets, { minCount: 1, max_len: 2 }), 'mine has no option max_len. Did you mean maxSize?'],
  [() => mine(baskets, { minCount: 1, confidence: 1 }), 'It belongs to rules.'],
  [() => writeRules(baskets, { minCount: 1, confidence: 1, output: 'x', sort: 0 }), 'sort of writeRules takes'],
  [() => inspect(baskets, { support: 0.5 }), 'inspect has no option support'],
  [() => recommend([], ['tea'], { sortby: 'lift' }), 'Did you mean sortBy?'],
  [() => createContext({ worker: 1 }), 'createContext has no option worker'],
])('the library refuses what it would ignore (%#)', async (call, message) => {
  await expect(call()).rejects.toMatchObject({ name: 'UsageError', message: expect.stringContaining(message) });
});

test('an --exclude that misses a frequent item says how to hit it', async () => {
  const warnings = async (options) => (await mine(baskets, { minCount: 2, ...options })).summary.warnings.join();
  expect(await warnings({ exclude: ['tea,jam'] })).toContain('does not leave out "tea". For that, add --exclude tea.');
  expect(await warnings({ exclude: ['bun'] })).toContain('add --exclude Bun.');
  const names = write('id,name\ntea,Green Tea\njam,Jam\n', 'names.csv');
  expect(await warnings({ exclude: ['Green Tea'], names })).toContain('add --exclude tea.');
  expect(await warnings({ exclude: ['tea', 'absent'] })).toBe('');
});

test('results are not mined as baskets in silence', async () => {
  const written = async (format) => {
    const output = write('');
    await writeItemsets(baskets, { minCount: 1, format, output });
    return output;
  };
  await expect(mine(await written('saved'), { minCount: 1 })).rejects.toThrow('holds saved results, not baskets');
  for (const format of ['jsonl', 'fimi']) {
    const { summary } = await mine(await written(format), { minCount: 1 });
    expect(summary.warnings.join()).toContain('looks like mined results');
  }
});

test('the hint about an id column under a header names the column', async () => {
  const file = write('id,item1,item2\n1,tea,jam\n2,bun,\n3,tea,bun\n');
  const { summary } = await mine(file, { minCount: 1, header: true });
  expect(summary.warnings.join()).toMatch(/may be an id\. If so, add --ignore id,/);
});

test('rules takes --min-support and --min-confidence as its thresholds, and bounds as percentages', () => {
  const rulesWith = (flags) =>
    cli(['rules', lines, '--format', 'fimi', '--sort-by', 'support', ...flags.split(' ')]).stdout;
  expect(rulesWith('--min-support 50% --min-confidence 70%')).toBe('jam ==> tea (2, 1)\n');
  expect(rulesWith('--min-count 1 --confidence 1 --max-support 25% --max-antecedent 2 --consequent tea')).toBe(
    'Bun jam ==> tea (1, 1)\n',
  );
});

test.each(['output', 'report', 'workDir'])('a URL for %s is refused, without its password', async (name) => {
  const run = writeItemsets(baskets, { minCount: 1, output: write(''), [name]: 'hdfs://me:secret@lake/tmp' });
  await expect(run).rejects.toThrow('takes a local path or an s3:// one, not the URL hdfs://***@lake/tmp.');
});
