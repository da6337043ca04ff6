import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { CLI, cli, scratchFolder } from '../helpers.js';

const { folder, path, write } = scratchFolder();
copyFileSync('test/engine/functions.mjs', path('functions.mjs'));

function run(body, ...args) {
  const job = write(
    `import * as lib from './functions.mjs';\nexport default async function (context, args) {\n${body}\n}\n`,
    'job.mjs',
  );
  return cli(['run', job, ...args], { cwd: folder });
}

test('word count runs from any folder, and explains its stages', () => {
  write('the cat\nThe dog, the end\n', 'text.txt');
  const { stdout, stderr } = cli(
    ['run', resolve('jobs/word-count.mjs'), '--partitions', '8', 'text.txt', '--explain'],
    { cwd: folder },
  );
  expect(stdout).toBe('3\tthe\n1\tcat\n1\tdog\n1\tend\n');
  expect(stderr).toMatch(/Stage 1: .*8 tasks[\s\S]*flatMap\(words\)[\s\S]*shuffled/);
});

test('a job gets its own arguments and flags as text, and imported functions travel', () => {
  const { stdout } = run(
    'console.log(args.join(), await context.parallelize([1, 2]).map(lib.triple).collect());',
    '007',
    '--mine=1',
    '--workers',
    '1',
    'x',
  );
  expect(stdout).toBe('007,--mine=1,x [ 3, 6 ]\n');
});

test("an error shows the stage, the partition and the user's stack", () => {
  const { status, stderr } = run(
    "await context.parallelize([1, 7], 2).map(lib.throwOnSeven).named('check').collect();",
  );
  expect(status).toBe(1);
  expect(stderr).toMatch(
    /stage 1 \(check\), partition 1:\nRangeError: seven is not allowed\n\s+at throwOnSeven .*functions\.mjs:\d+/,
  );
});

test('an error in an inline function points at its line', () => {
  expect(run('\n\nawait context.parallelize([null]).map((n) => n.length).collect();').stderr).toMatch(/job\.mjs:5:/);
});

test.each([
  ['hang', ['--task-timeout', '3']],
  ['heap', ['--memory', '64M']],
  ['map', ['--memory', '64M']],
  ['large arrays', ['--memory', '64M']],
])('a task is tried again after a %s fault', (fault, flags) => {
  const { stdout, stderr } = run(
    `console.log(await context.parallelize([1, 2], 1).map(lib.failOnce, args[0], '${fault}').collect());`,
    path(),
    '--explain',
    ...flags,
  );
  expect(stdout).toBe('[ 1, 2 ]\n');
  expect(stderr).toMatch(/\d attempts? lost/);
});

test('Ctrl-C ends a job that keeps the driver busy, and removes its files', async () => {
  const workDir = path();
  // The thread that hears Ctrl-C must have started. Unlike the clock, the job's own time slows on a busy machine.
  const job = write(
    'export default async function (context) { context.scratchFolder();\n' +
      "while (process.cpuUsage().user < 7e5); console.log('busy'); for (;;); }",
    'busy.mjs',
  );
  const child = spawn(process.execPath, [CLI, 'run', job, '--work-dir', workDir]);
  const errors = child.stderr.toArray();
  await once(child.stdout, 'data');
  child.kill('SIGINT');
  expect([(await once(child, 'close'))[0], await errors, readdirSync(workDir)]).toEqual([130, [], []]);
});

test('a syntax error names its file and line', () => {
  expect(run('\nconst = 1;')).toMatchObject({ status: 1, stderr: expect.stringContaining('job.mjs, line 4: ') });
});

test('a file that is no job is refused', () => {
  expect(cli(['run', write('export const x = 1;', 'empty.mjs')])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('export default'),
  });
});
