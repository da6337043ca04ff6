// A message names an option by reference, and its caller decides how that is spelled.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { afterEach, expect, test, vi } from 'vitest';
import { parseFlags } from '../../src/cli/parse-flags.js';
import { boundOption, CALLER, option, optionList, settingWords } from '../../src/model/options/spelling.js';
import { scratchFolder } from '../helpers.js';

const { folder, write } = scratchFolder();
afterEach(() => vi.unstubAllEnvs());

test.each([
  [() => option('minCount'), '--min-count', 'min_count'],
  [() => option('top', 20), '--top 20', 'top=20'],
  [() => option('support', '1%'), '--support 1%', 'support="1%"'],
  [() => option('support', ['1%', '2%']), '--support 1%,2%', 'support=["1%", "2%"]'],
  [() => option('verbatim'), '--verbatim', 'verbatim=True'],
  [
    () => optionList({ header: false, oneHot: true, bins: undefined }),
    '--no-header --one-hot',
    'header=False, one_hot=True',
  ],
  [
    () => optionList({ basket: ['shop id', 'day'], items: '007' }),
    "--basket 'shop id,day' --items 007",
    'basket=["shop id", "day"], items="007"',
  ],
  [() => option('ignore', ['a,b', 'c']), '--ignore a,b --ignore c', 'ignore=["a,b", "c"]'],
  [() => option('exclude', ["it's, too", 7]), "--exclude 'it'\\''s, too' --exclude 7", 'exclude=["it\'s, too", 7]'],
  [() => option('exclude', '--top 3'), "'--exclude=--top 3'", 'exclude="--top 3"'],
  [() => option('items', 'a\u202eb'), "--items 'a\\u202eb'", 'items="a\\u202eb"'],
  [() => option('bins', { age: 3, pay: 3 }), '--bins age=3 --bins pay=3', 'bins={"age": 3, "pay": 3}'],
  [() => option('cuts', { age: [18] }), '--cuts age=18', 'cuts={"age": [18]}'],
  [() => option('where', { kind: { '!=': 'All' } }), "--where 'kind!=All'", 'where={"kind": {"!=": "All"}}'],
  [() => option('sparkConf', { 'spark.a': 'true' }), '--conf spark.a=true', 'spark_conf={"spark.a": "true"}'],
  [() => boundOption('min', 'oddsRatio'), '--min-odds-ratio', 'min["odds_ratio"]'],
  [() => option('save', 'FILE'), '--save FILE', '--save FILE'],
])('spelling %#', (spell, asFlags, inPython) => {
  expect(spell()).toBe(asFlags);
  vi.stubEnv(CALLER, 'python');
  expect(spell()).toBe(inPython);
});

test('the flags that a message spells give the values that it meant', () => {
  const settings = {
    header: false,
    items: ['-x'],
    bins: { 'a=b': 3 },
    cuts: { age: [-1, 2.5] },
    exclude: ['a,b', '-'],
  };
  expect(parseFlags('mine', settingWords(settings)).options).toEqual(settings);
});

/** What the engine replies to one call of the Python client, whose input stays open meanwhile. */
async function fromPython(name, input, options) {
  const env = { ...process.env, [CALLER]: 'python' };
  const engine = spawn(process.execPath, ['dist/python.cjs'], { env, stdio: ['pipe', 'pipe', 'inherit'] });
  engine.stdin.write(`${JSON.stringify({ id: 1, name, folder, input, options })}\n`);
  const messages = [];
  for await (const line of createInterface(engine.stdout)) {
    const [, kind, value] = JSON.parse(line);
    messages.push(kind === 'warning' ? value : value.message);
    if (kind === 'answer' || kind === 'error') engine.stdin.end();
  }
  return messages;
}

const ORDERS = write('order,item\n1,tea\n1,jam\n,tea\n2,tea\n', 'the data');
const LONG = { basket: 'order', items: 'item', min_count: 1 };

test.each([
  ['mine', LONG, 'Left out 1 row with an empty basket cell.'],
  ['mine', { ...LONG, max_len: 2 }, 'mine has no option max_len. Did you mean max_size?'],
  ['mine', { ...LONG, use_colnames: true }, 'mine has no option use_colnames. See help(basketmill.mine).'],
  ['mine', { ...LONG, minSize: 2 }, 'mine has no option minSize. Did you mean min_size?'],
  ['mine', { ...LONG, output: 'x' }, 'The result is a data frame'],
  ['mine', { ...LONG, where: 'x' }, 'The option where of mine takes a dict.'],
  ['mine', { ...LONG, containing: '--top 3' }, '"--top 3" is not a frequent item.'],
  ['mine', { support: 5 }, 'Did you mean support="5%", or min_count=5?'],
  ['mine', { top: 1 }, 'the data is a table with the columns order, item.'],
  ['rules', { ...LONG, confidence: 1, min_odds_ratio: 2 }, 'Write min={"odds_ratio": ...}.'],
  ['rules', { ...LONG, confidence: 1, sort_by: 'x' }, 'chi2, odds_ratio, cosine'],
  // A thread words this one.
  ['mine', { items: 'item', where: { item: { '>': 1 } }, top: 1, partitions: 2 }, 'name it in missing.'],
])('Python calls %s with %j', async (name, options, message) => {
  expect(await fromPython(name, ORDERS, options)).toContainEqual(expect.stringContaining(message));
});
