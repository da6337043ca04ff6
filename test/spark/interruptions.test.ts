import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { cli, scratchFolder } from '../helpers.js';
import {
  descendants,
  eventually,
  executors,
  job,
  onSpark,
  outputOf,
  processes,
  startOnSpark,
  VERBOSE,
} from './helpers.js';

const scratch = scratchFolder();
const answer = () => outputOf(cli(['run', job('stalls.mjs'), scratch.write('no stall')]));

async function startStalled(flags) {
  const [pidFile, workDir] = [scratch.path(), scratch.path()];
  const run = startOnSpark(['run', job('stalls.mjs'), pidFile, '--work-dir', workDir, ...flags]);
  await eventually(() => expect(existsSync(pidFile) || run.child.exitCode !== null).toBe(true));
  expect(run.child.exitCode, run.stderr).toBeNull();
  return { run, workDir, stalled: Number(readFileSync(pidFile, 'utf8')) };
}

const executorOf = (worker) =>
  executors().find(({ pid }) => descendants(pid).some((child) => child.pid === worker)).pid;

async function expectToEnd(pids) {
  await eventually(() => expect(processes().filter(({ pid }) => pids.includes(pid))).toEqual([]));
}

test('an executor killed in mid-stage costs an attempt and nothing else', async () => {
  const { run, stalled } = await startStalled(['--explain']);
  process.kill(executorOf(stalled), 'SIGKILL');
  expect(await run.status, run.stderr).toBe(0);
  expect(run.stdout).toBe(answer());
  expect(run.stderr).toContain('1 attempt lost');
  await expectToEnd([stalled]);
});

test('with no retries, a killed executor fails the job and names the task', async () => {
  const { run, stalled } = await startStalled(['--retries', '0']);
  process.kill(executorOf(stalled), 'SIGKILL');
  expect(await run.status).toBe(1);
  expect(run.stderr).toMatch(/^basketmill: stage 2 .*, partition \d: Gave up .*its executor was lost[^\n]*\n$/);
});

test('a speculative copy overtakes a stalled task', async () => {
  const { run, stalled } = await startStalled([
    ...['--conf', 'spark.speculation=true', '--conf', 'spark.speculation.quantile=0.5'],
    ...['--conf', 'spark.speculation.efficiency.enabled=false'],
  ]);
  expect(await run.status, run.stderr).toBe(0);
  expect(run.stdout).toBe(answer());
  await expectToEnd([stalled]);
});

test('a task that outlasts --task-timeout is tried again', () => {
  const run = onSpark(['run', job('stalls.mjs'), scratch.path(), '--task-timeout', '3', '--explain']);
  expect(outputOf(run)).toBe(answer());
  expect(run.stderr).toMatch(/\d attempts? lost/);
});

test("Spark's UI names the stages, and Ctrl-C leaves no process and no file", async () => {
  const { run, workDir, stalled } = await startStalled([...VERBOSE, '--conf', 'spark.app.name=a b; $(c)']);
  const [, port] = /Start Jetty 127\.0\.0\.1:\d+ for SparkUI.*?'SparkUI' on port (\d+)/s.exec(run.stderr);
  const api = async (path) => (await fetch(`http://127.0.0.1:${port}/api/v1/applications${path}`)).json();
  const [application] = await api('');
  expect(application.name).toBe('a b; $(c)');
  await eventually(async () => {
    const names = (await api(`/${application.id}/stages`)).map(({ name }) => name);
    expect(names).toEqual(expect.arrayContaining(['start Node', 'stage 1 (combine)', 'stage 2 (combine)']));
  });

  const started = [...descendants(run.child.pid), ...executors()].map(({ pid }) => pid);
  run.child.kill('SIGINT');
  expect(await run.status).toBe(130);
  await expectToEnd([stalled, ...started]);
  expect(readdirSync(workDir)).toEqual([]);
});

test('Spark ends and clears up when the command is killed outright', async () => {
  const { run, workDir } = await startStalled(['--master', 'local[2]']);
  const started = descendants(run.child.pid).map(({ pid }) => pid);
  run.child.kill('SIGKILL');
  await expectToEnd(started);
  expect(readdirSync(workDir)).toEqual([]);
});

test('Ctrl-C while Spark is starting ends it', async () => {
  const run = startOnSpark(['run', 'jobs/word-count.mjs', 'LICENSE', ...VERBOSE]);
  await eventually(() => expect(run.stderr).toContain('Running Spark version'));
  const started = descendants(run.child.pid).map(({ pid }) => pid);
  run.child.kill('SIGINT');
  expect(await run.status).toBe(130);
  await expectToEnd(started);
});

test("the loss of Spark's driver is a plain failure", async () => {
  const { run } = await startStalled(['--master', 'local[2]']);
  const started = descendants(run.child.pid);
  process.kill(started.find(({ command }) => command.includes('SparkSubmit')).pid, 'SIGKILL');
  expect(await run.status).toBe(1);
  expect(run.stderr).toMatch(/^basketmill: Spark's driver ended[^\n]*\n$/);
  await expectToEnd(started.map(({ pid }) => pid));
});
