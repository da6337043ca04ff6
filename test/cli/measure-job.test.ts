import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { rules } from '../../src/index.js';
import { CLI, cli, jsonLines, scratchFolder } from '../helpers.js';
import { documentedJob } from './documented-job.js';

const { path, write } = scratchFolder();
const { source, call } = documentedJob(path());
const ONCE = ['--repeats', '1', '--warmups', '0'];

test('the example in the docs is short, and finds the rules of the baskets that plain code makes', async () => {
  const [orders, products] = call.slice(1).map((file) => parse(readFileSync(file), { columns: true }));
  const baskets = new Map();
  for (const { order_id, product_id } of orders.filter(({ quantity }) => quantity > 0)) {
    const { aisle } = products.find((product) => product.product_id === product_id);
    baskets.set(order_id, [...(baskets.get(order_id) ?? []), aisle]);
  }
  const expected = await rules([...baskets.values()], { support: '10%', confidence: 0.6, sortBy: 'lift', top: 5 });
  const lines = expected.rules.map(
    (rule) => `${rule.antecedent} => ${rule.consequent}: ${rule.count} orders, lift ${rule.lift.toFixed(2)}\n`,
  );
  expect([lines.length, source.split('\n').length < 30]).toEqual([5, true]);
  for (const partitions of ['1', '7']) {
    expect(cli(['run', ...call, '--partitions', partitions])).toMatchObject({ stdout: lines.join(''), stderr: '' });
  }
});

test('bench --job sweeps it over 1 to 16 partitions, with rows and a chart', () => {
  const report = path('report.html');
  const run = cli([
    'bench',
    '--job',
    ...call,
    '--partitions',
    '1,2,4,8,16',
    ...ONCE,
    '--format',
    'jsonl',
    '--report',
    report,
  ]);
  expect(jsonLines(run.stdout)).toMatchObject(
    [1, 2, 4, 8, 16].map((partitions) => ({
      ...{ job: call[0], algorithm: 'aisles.mjs', input: call.slice(1), status: 'ok', medianMs: expect.any(Number) },
      ...{ partitions, partitionsUsed: partitions, shuffledBytes: expect.any(Number) },
    })),
  );
  expect(run.stderr).toMatch(/^The best setting is aisles.mjs with \d+ partitions? on/m);
  expect(readFileSync(report, 'utf8')).toContain('Time against partitions');
});

const echo = write(
  `import { writeFileSync } from 'node:fs';
  export default async function (context, [out, ...args]) {
    console.log('noise');
    if (context.resources.partitions === 3) throw new Error('three will not do');
    writeFileSync(out, JSON.stringify(await context.parallelize(args).collect()));
  }`,
  'echo.mjs',
);

test('the job gets the flags that are not for measuring, and a cell that fails leaves the others', () => {
  const out = path();
  const run = cli([
    'bench',
    `--job=${echo}`,
    out,
    '--support',
    '5%',
    '--partitions',
    '2,3',
    ...ONCE,
    '--',
    '--output',
    'x',
  ]);
  expect(JSON.parse(readFileSync(out, 'utf8'))).toEqual(['--support', '5%', '--output', 'x']);
  expect(run.stdout).toMatch(/^job +workers +partitions +used +median.*\necho.mjs.* ok\necho.mjs.* failed\n$/);
  expect(run.stderr).toContain('echo.mjs failed. three will not do');
});

test('several jobs take turns with each value of --vary, and --share is theirs', () => {
  const log = write('', 'log.txt');
  const jobs = ['one.mjs', 'two.mjs'].flatMap((name) => [
    '--job',
    write(
      `import { appendFileSync } from 'node:fs';
      export default (_, [log, ...args]) => appendFileSync(log, '${name} ' + args.join('|') + '\\n');`,
      name,
    ),
  ]);
  const run = cli(['bench', ...jobs, log, '--share', '5%', '--vary', 'k=a b,-1', ...ONCE, '--format', 'jsonl']);
  expect(readFileSync(log, 'utf8').trim().split('\n')).toEqual([
    'one.mjs --share|5%|--k|a b',
    'two.mjs --share|5%|--k|a b',
    'one.mjs --share|5%|--k|-1',
    'two.mjs --share|5%|--k|-1',
  ]);
  expect(jsonLines(run.stdout).map(({ algorithm, job, vary, input }) => [algorithm, job, vary, input.at(-1)])).toEqual(
    ['a b', '-1'].flatMap((k) => [
      ['one.mjs', jobs[1], { k }, k],
      ['two.mjs', jobs[3], { k }, k],
    ]),
  );
  expect(run.stderr).toContain('--share is not swept with --job');
});

test('tune --job prints a run command that works', () => {
  const out = path("it's out");
  const { stdout, stderr } = cli([
    'tune',
    '--job',
    echo,
    out,
    '--memory',
    '300M',
    '--time-budget',
    '6',
    '--',
    '--quiet',
  ]);
  expect([stdout, stderr]).toEqual([
    expect.stringMatching(/^basketmill run .* --memory 300M/),
    expect.stringContaining('--partitions'),
  ]);
  write('', "it's out");
  execSync(stdout.replace('basketmill', `"${process.execPath}" "${CLI}"`));
  expect(readFileSync(out, 'utf8')).toBe('["--quiet"]');
});

test.each([
  [['bench', '--job', 'absent.mjs'], 'absent.mjs'],
  [['bench', '--job', echo, '--vary', 'k'], 'takes a name and values'],
  [['bench', '--job', echo, '--k=1', '--vary', 'k=2,3'], 'would get --k twice'],
  [['tune', '--job', echo, '--job', 'other.mjs'], 'takes one --job'],
  [['bench', '--job', echo, '-'], 'reads the input again'],
  [['bench', '--job', echo, '--output', echo], 'input'],
  [['tune', '--job', write('export const job = 1;', 'none.mjs')], 'has no job in it'],
  [['run', write("import 'basketmill';", 'lonely.mjs')], 'not installed in its folder'],
])('%j is refused', (args, message) => {
  expect(cli(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
