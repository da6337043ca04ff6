import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { LINES_TEXT } from '../spark/baskets.js';
import { descendants, eventually, executors, processes } from '../spark/helpers.js';
import { leftovers, outputUrl, proxyWith, scratch, startOnCluster, workers } from './helpers.js';

// On disk, so that its copy is in the work folder too.
const lines = scratch.write(LINES_TEXT, 'baskets.txt');
const JOB = ['run', 'test/cluster/jobs/companions.mjs', lines, '1000', '--partitions', '3'];
const GENERATE = ['generate', 'T10I4D400K', '--output', outputUrl('synthetic.txt')];

const scratchOfExecutors = () =>
  workers
    .flatMap(({ folder }) => readdirSync(join(folder, 'tmp'), { recursive: true }))
    .filter((name) => /basketmill-(?!cluster)/.test(name));

async function expectToLeaveNothing(run, signal) {
  const started = [run.child, ...executors()].flatMap(({ pid }) => [{ pid }, ...descendants(pid)]);
  run.child.kill(signal);
  expect(await run.status, run.stderr).toBe(signal === 'SIGINT' ? 130 : null);
  const isOurs = ({ pid }) => started.some((each) => each.pid === pid);
  await eventually(() => expect(processes().filter(isOurs)).toEqual([]));
  expect(await leftovers()).toEqual([]);
  await eventually(() => expect(scratchOfExecutors()).toEqual([]));
}

test.each([
  ['SIGKILL', "an executor's blocks", JOB, 'work/'],
  ['SIGINT', 'the output', GENERATE, 'out/'],
])('%s in the middle of an upload of %s leaves no object, upload, file or process', async (signal, _, args, folder) => {
  const proxy = await proxyWith({ hold: `PUT /lake/${folder}.*partNumber=2` });
  const run = startOnCluster(args, { proxy });
  await proxy.held(1, run);
  expect(await leftovers()).toContainEqual({ Key: expect.stringMatching(`^${folder}`), UploadId: expect.any(String) });
  await expectToLeaveNothing(run, signal);
});

test.each(['SIGINT', 'SIGKILL'])('%s leaves nothing either while executors write block after block', async (signal) => {
  const run = startOnCluster(['run', 'test/cluster/jobs/busy.mjs']);
  await eventually(async () => expect(run.child.exitCode !== null || (await leftovers()).length > 20).toBe(true));
  await expectToLeaveNothing(run, signal);
});
