import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { CLI, cli, jsonLines, scratchFolder } from '../helpers.js';
import { asLines, frequentItemsets, skewedBaskets } from '../oracle.js';

const { path, write } = scratchFolder();
const shop = write('tea,iced bun\ntea,iced bun\ntea\n=1+1\n', 'shop.csv');
const oneBasket = (items) => write(`${Array.from({ length: items }, (_, item) => `item${item}`).join(' ')}\n`);

describe('formats', () => {
  const output = (format, minCount = '2') => cli(['mine', shop, '--min-count', minCount, '--format', format]).stdout;
  const sortedLines = (text) => text.trimEnd().split('\n').sort();

  test('table', () =>
    expect(output('table')).toBe(
      'count   support  items\n    3    75.00%  tea\n    2    50.00%  iced bun\n    2    50.00%  iced bun, tea\n',
    ));
  test('jsonl', () =>
    expect(output('jsonl').split('\n')[2]).toBe('{"items":["iced bun","tea"],"count":2,"support":0.5}'));
  test('fimi', () => expect(sortedLines(output('fimi'))).toEqual(['"iced bun" (2)', '"iced bun" tea (2)', 'tea (3)']));
  test('spmf', () =>
    expect(sortedLines(output('spmf'))).toEqual(['"iced bun" #SUP: 2', '"iced bun" tea #SUP: 2', 'tea #SUP: 3']));
  test('csv keeps a formula as text', () =>
    expect(parse(output('csv', '1')).slice(-2)).toEqual([
      ['{iced bun, tea}', '2', '0.5'],
      ['{"=1+1"}', '1', '0.25'],
    ]));

  test('rules', () => {
    const rule = (format) => cli(['rules', shop, '--min-count', '2', '--confidence', '1', '--format', format]).stdout;
    expect(jsonLines(rule('jsonl'))).toMatchObject([
      { antecedent: ['iced bun'], consequent: ['tea'], conviction: null },
    ]);
    expect(parse(rule('csv'), { columns: true })).toMatchObject([
      { antecedent: '{iced bun}', conviction: 'inf', interest: '0.25' },
    ]);
    expect(rule('spmf')).toBe(`"iced bun" ==> tea #SUP: 2 #CONF: 1 #LIFT: ${4 / 3}\n`);
  });

  test('a large result is the same sorted by a shuffle, streamed, or appended to a file', () => {
    const baskets = skewedBaskets(9, 600, 400, 12);
    const args = [
      'mine',
      write(asLines(baskets)),
      '--min-count',
      '1',
      '--min-size',
      '2',
      '--max-size',
      '7',
      '--format',
      'jsonl',
    ];
    const expected = frequentItemsets(baskets, 1).filter(({ items }) => items.length >= 2 && items.length <= 7);
    const text = expected.map((itemset) => `${JSON.stringify(itemset)}\n`).join('');
    const canonical = (lines) =>
      jsonLines(lines)
        .map(({ items, count }) => `${items.sort()} ${count}`)
        .sort()
        .join('\n');
    const inAnyOrder = canonical(text);
    expect(expected.length).toBeGreaterThan(100_000);
    expect(cli([...args, '--memory', '32M', '--workers', '3']).stdout === text).toBe(true);
    expect(canonical(cli([...args, '--no-sort']).stdout) === inAnyOrder).toBe(true);
    cli([...args, '--no-sort', '--output', path('appended')]);
    expect(canonical(readFileSync(path('appended'), 'utf8')) === inAnyOrder).toBe(true);
  });
});

test('the summary goes to standard error, unless quiet', () => {
  expect(cli(['mine', shop, '--support', '50%']).stderr).toMatch(
    /^3 itemsets in at least 2 of 4 baskets\nBy size {2}1: 2 {2}2: 1\nPlan +auto: .*\nTime .*1 partition, \d+ workers?( \(not started: the main thread was quicker\))?\n$/,
  );
  expect(cli(['mine', shop, '--support', '50%', '--quiet']).stderr).toBe('');
});

test('an empty result is a success, with a hint', () => {
  expect(cli(['mine', shop, '--support', '100%', '--format', 'jsonl'])).toMatchObject({
    status: 0,
    stdout: '',
    stderr: expect.stringContaining('lower --support'),
  });
  expect(cli(['mine', write(''), '--support', '1%'])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('no baskets'),
  });
});

test('recommend warns of a near miss of an item, and of groups that a typed basket lacks', () => {
  const tree = write('item,aisle\ngreen tea,drinks\n', 'aisles.csv');
  const baskets = write('green tea,buns\ngreen tea,buns\n', 'teas.csv');
  const save = (...flags) =>
    cli(['rules', baskets, '--min-count', '2', '--confidence', '1', '--save', path('r'), ...flags]);
  save();
  expect(cli(['recommend', path('r'), 'green tea', 'salt']).stderr).toBe('');
  expect(cli(['recommend', path('r'), 'green tea', 'Bun']).stderr).toBe(
    'Warning: No rule has "Bun". Did you mean "buns"?\n',
  );
  expect(cli(['recommend', path('r'), '117']).stderr).toContain('Give both as ids, or both as names.');
  save('--hierarchy', tree);
  expect(cli(['recommend', path('r'), 'buns']).stderr).toContain('If "aisle=drinks" is a group');
});

test('saved itemsets feed rules, and saved rules feed recommend', () => {
  const itemsets = cli(['mine', '-', '--min-count', '2', '--save', '-', '--separator', ','], {
    input: readFileSync(shop),
  }).stdout;
  cli(['rules', '-', '--confidence', '60%', '--save', path('rules')], { input: itemsets });
  expect(cli(['recommend', path('rules'), 'tea']).stdout).toMatch(/\niced bun +0\.667 +1\.333 +2 +tea +iced bun\n$/);
});

test('inspect shows a table whose layout is not known yet', () => {
  const { status, stdout } = cli(['inspect', write('order;product\nA1;milk\nA1;tea\n')]);
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/semicolons[\s\S]*A1, milk[\s\S]*--basket order --items product/),
  ]);
});

test('inspect', () => {
  const { stdout } = cli(['inspect', shop]);
  for (const part of [
    'split on commas',
    '4 baskets (0 empty), 3 different items',
    'least 1, median 1, mean 1.5, most 2',
    'tea, iced bun',
    '75.00%  tea',
  ]) {
    expect(stdout).toContain(part);
  }
});

test.each([
  [['mine', shop], '--support 1%'],
  [['mine', shop, '--support', '5'], '--support 5%, or --min-count 5'],
  [['mine', shop, '--support', 'lots'], 'such as 1%'],
  [['mine', shop, '--support', '1%', '--min-count', '2'], 'Use one'],
  [['mine', shop, '--min-count', '1.5'], 'whole number'],
  [['mine', shop, '--top', '5', '--partitions', '1000000'], 'from 1 to 100000'],
  [['mine', shop, '--top', '5', '--workers', '0'], '--workers'],
  [['mine', shop, '--top', '5', '--memory', '512'], 'such as 512M'],
  [['mine', shop, '--top', '5', '--algorithm', 'magic'], 'one of auto'],
  [['mine', shop, '--top', '5', '--format', 'xml'], 'one of table'],
  [['mine', shop, '--top', '5', '--buckets', '9'], 'It is for pcy'],
  [['mine', shop, '--top', '5', '--suport', '9'], 'Did you mean --support?'],
  [['mine', shop, '--top', '5', '--closed=yes'], 'takes no value'],
  [['mine', 'absent.dat', '--top', '5'], 'absent.dat'],
  [['mine', '--top', '5'], 'Name the input'],
  [['rules', shop, '--support', '1%'], '--confidence'],
  [['mien'], 'mine'],
])('%j is refused plainly', (args, message) => {
  const { status, stdout, stderr } = cli(args);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test.each(['auto', 'apriori', 'pcy', 'son', 'fpgrowth', 'toivonen'])('%s refuses a trillion itemsets', (algorithm) => {
  const { status, stderr } = cli([
    'mine',
    oneBasket(40),
    '--min-count',
    '1',
    '--algorithm',
    algorithm,
    '--output',
    path('never.fimi'),
  ]);
  expect([status, existsSync(path('never.fimi'))]).toEqual([2, false]);
  // The others find all itemsets on their way to the closed ones.
  expect(stderr).toContain(algorithm === 'auto' ? '--max-size, --closed or --top' : '--max-size or --top');
});

test('the limit on results can be moved', () => {
  const status = (limit) => cli(['mine', oneBasket(10), '--min-count', '1', '--max-results', limit]).status;
  expect([status('1022'), status('1023')]).toEqual([2, 0]);
});

describe('--output', () => {
  function earlierOutput() {
    const folder = path();
    mkdirSync(folder);
    writeFileSync(join(folder, 'out.fimi'), 'earlier');
    const flags = ['--min-count', '1', '--output', join(folder, 'out.fimi'), '--work-dir', folder];
    const survives = () =>
      expect([readdirSync(folder), readFileSync(join(folder, 'out.fimi'), 'utf8')]).toEqual([['out.fimi'], 'earlier']);
    return { folder, flags, survives };
  }

  test('is refused when it is unwritable or an input', () => {
    symlinkSync(shop, path('link.csv'));
    for (const [output, message] of [
      [path('no/such.csv'), 'Cannot write'],
      [path(''), 'folder'],
      [shop, 'also an input'],
      [path('link.csv'), 'also an input'],
    ]) {
      expect(cli(['mine', shop, '--top', '1', '--output', output])).toMatchObject({
        status: 2,
        stderr: expect.stringContaining(message),
      });
    }
    expect(readFileSync(shop, 'utf8')).toContain('iced bun');
  });

  test.skipIf(process.platform !== 'linux').each(['fimi', 'csv'])('survives a full disk while writing %s', (format) => {
    const { flags, survives } = earlierOutput();
    const limited = ['-c', 'trap "" XFSZ; ulimit -f 64; exec "$@"', 'sh', process.execPath, CLI];
    const { status, stderr } = spawnSync('sh', [...limited, 'mine', oneBasket(14), ...flags, '--format', format], {
      encoding: 'utf8',
    });
    expect([status, stderr]).toEqual([1, expect.stringContaining('The disk is full')]);
    survives();
    expect(cli(['mine', shop, '--top', '1', '--output', '/dev/full'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('The disk is full'),
    });
  });

  test.each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ])('survives %s, and no spill file does', async (signal, code) => {
    const { folder, flags, survives } = earlierOutput();
    const child = spawn(process.execPath, [CLI, 'mine', oneBasket(26), ...flags, '--format', 'csv', '--memory', '32M']);
    while (!readdirSync(folder).some((name) => name.startsWith('basketmill-')))
      await new Promise((resolve) => setTimeout(resolve, 10));
    child.kill(signal);
    expect((await once(child, 'exit'))[0]).toBe(code);
    survives();
  });
});

test('a reader that stops early ends the run quietly', async () => {
  const child = spawn(process.execPath, [CLI, 'mine', oneBasket(20), '--min-count', '1', '--format', 'fimi']);
  let stderr = '';
  child.stderr.on('data', (text) => {
    stderr += text;
  });
  await once(child.stdout, 'data');
  child.stdout.destroy();
  expect([(await once(child, 'close'))[0], stderr]).toEqual([0, '']);
});

test.each(['csv', 'fimi', 'jsonl'])("a terminal gets an item's control characters spelled out, in %s", (format) => {
  const asTerminal = `data:text/javascript,process.stdout.isTTY=true`;
  const args = [CLI, 'mine', write('tea\x1b[2J\x9b,jam\n'), '--min-count', '1', '--format', format];
  const { stdout } = spawnSync(process.execPath, ['--import', asTerminal, ...args], { encoding: 'utf8' });
  expect(stdout).toMatch(/tea\\(x|u00)1b\[2J\\x9b/);
  expect([stdout.includes('\x1b'), stdout.split('\n').length > 3]).toEqual([false, true]);
});

test('threads that outweigh the budget get a warning', () => {
  const { stderr } = cli(['mine', write('tea,jam\n'), '--min-count', '1', '--memory', '128M', '--workers', '9']);
  expect(stderr).toMatch(/Warning: 9 threads need about .* Use --workers 8 or fewer/);
});
