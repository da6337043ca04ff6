import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { CLI, cli, scratchFolder } from '../helpers.js';
import { ENDLESS_BASKETS, ENDLESS_FLAGS } from './endless.js';

const { write } = scratchFolder();

test('prints a command that a shell runs, with the flags that were given', () => {
  const input = write('id,the items\n1,A;b;-x\n2,a;b;-x\n3,a;c\n', "it's $HOME.csv");
  const flags = ['--items', 'the items', '--split', ';', '--lowercase', '--exclude=-x', '--min-count', '2'];
  const { status, stdout, stderr } = cli([
    'tune',
    input,
    ...flags,
    '--algorithm',
    'eclat',
    '--workers',
    '1',
    '--time-budget',
    '6',
  ]);
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(/^basketmill mine .* --algorithm eclat .*--workers 1\n$/);
  expect(stderr).not.toMatch(/--algorithm|--workers/);
  const script = `basketmill() { "$NODE" "$CLI" "$@"; }; ${stdout}`;
  const ran = spawnSync('sh', ['-c', script], { encoding: 'utf8', env: { NODE: process.execPath, CLI } });
  expect(ran).toMatchObject({ status: 0, stdout: cli(['mine', input, ...flags]).stdout });
});

test('gives up on a search that would never end, and says so', () => {
  const endless = write(ENDLESS_BASKETS);
  expect(cli(['tune', endless, '--support', '50%', ...ENDLESS_FLAGS, '--time-budget', '2'])).toMatchObject({
    status: 0,
    stdout: `basketmill mine ${endless} --support 50% --min-size 40\n`,
    stderr: expect.stringContaining('Nothing could be measured within 2 s'),
  });
});

test.each([
  [['--support', '5'], '5%'],
  [['--support', '5%', '--time-budget', 'soon'], '--time-budget takes'],
  [['--support', '5%', '--items', 'nothing'], 'nothing'],
])('refuses %j', (flags, message) => {
  const refusal = { status: 2, stdout: '', stderr: expect.stringContaining(message) };
  expect(cli(['tune', write('a,b\n1,2\n'), ...flags])).toMatchObject(refusal);
});
