import { readFileSync } from 'node:fs';
import {
  AbortMultipartUploadCommand,
  DeleteObjectCommand,
  GetObjectCommand,
  ListMultipartUploadsCommand,
  ListObjectsV2Command,
  PutObjectCommand,
} from '@aws-sdk/client-s3';
import { afterEach, expect, inject, onTestFinished } from 'vitest';
import { CLI, cli, scratchFolder } from '../helpers.js';
import { eventually, outputOf, start } from '../spark/helpers.js';
import { startProxy } from './setup/proxy.mjs';
import { BUCKET as Bucket, IDENTITIES, s3Client } from './setup/s3.mjs';

export const { master, endpoint, workers, env } = inject('cluster');
export const WORK_DIR = `s3://${Bucket}/work`;
export const EXECUTOR_KEY = IDENTITIES.executor.accessKey;
export const scratch = scratchFolder();

const client = s3Client(endpoint);
const urlOf = (key) => `s3://${Bucket}/${key}`;

const confFlags = (conf) => Object.entries(conf).flatMap(([name, value]) => ['--conf', `${name}=${value}`]);

/** Starts the command on the cluster, with its work folder in the bucket. */
export function startOnCluster([command, ...args], options = {}) {
  const { program = [process.execPath, CLI], master: url = master, conf, proxy } = options;
  const through = proxy?.endpoint ?? endpoint;
  // A busy machine must not pass for a cluster without workers.
  const settings = { 'spark.basketmill.startTimeout': 240, 'spark.executorEnv.AWS_ENDPOINT_URL': through, ...conf };
  const flags = ['--master', url, '--work-dir', WORK_DIR, ...confFlags(settings)];
  return start([...program, command, ...args, ...flags], { ...env, AWS_ENDPOINT_URL: through });
}

/** What a started command prints, which must end well. */
export const printed = async (run) => outputOf({ status: await run.status, stdout: run.stdout, stderr: run.stderr });

export async function expectRefusal(run, message) {
  expect([await run.status, run.stdout], run.stderr).toEqual([2, '']);
  expect(run.stderr).toMatch(message);
  expect(run.stderr.trimEnd()).not.toContain('\n');
}

const twins = new Map();

/** Puts an input in the bucket and returns its URL. `locally` reads a twin on disk. */
export async function put(name, contents) {
  await client.send(new PutObjectCommand({ Bucket, Key: `in/${name}`, Body: Buffer.from(contents) }));
  twins.set(urlOf(`in/${name}`), scratch.write(contents, name));
  return urlOf(`in/${name}`);
}

/** What the command prints on threads, from files on disk. */
export const locally = (args, options = {}) =>
  outputOf(
    cli(
      args.map((word) => twins.get(word) ?? word),
      { env, ...options },
    ),
  );

export const outputUrl = (name) => urlOf(`out/${name}`);

/** Reads an output, and removes it from the bucket. */
export async function takeOutput(name) {
  const place = { Bucket, Key: `out/${name}` };
  const bytes = await (await client.send(new GetObjectCommand(place))).Body.transformToByteArray();
  await client.send(new DeleteObjectCommand(place));
  return Buffer.from(bytes);
}

/** Runs the command from a bucket to a bucket, and expects the bytes of a local run. `meanwhile` may disturb it. */
export async function expectSameFile(args, name, { meanwhile = async () => {}, ...options } = {}) {
  const run = startOnCluster([...args, '--output', outputUrl(name)], options);
  await meanwhile(run);
  await printed(run);
  locally([...args, '--output', scratch.path(`local-${name}`)]);
  const expected = readFileSync(scratch.path(`local-${name}`), 'latin1');
  expect(expected.length).toBeGreaterThan(100);
  expect((await takeOutput(name)).toString('latin1')).toBe(expected);
  return run;
}

/** The objects that are no inputs, and the unfinished uploads. */
export async function leftovers() {
  const { Contents = [] } = await client.send(new ListObjectsV2Command({ Bucket }));
  const { Uploads = [] } = await client.send(new ListMultipartUploadsCommand({ Bucket }));
  return [...Contents, ...Uploads]
    .filter(({ Key }) => !Key.startsWith('in/'))
    .map(({ Key, UploadId }) => ({ Key, UploadId }));
}

// No test may leave anything in the bucket. What one does leave must not fail the next.
afterEach(async () => {
  const left = await leftovers();
  for (const each of left)
    await client.send(new (each.UploadId ? AbortMultipartUploadCommand : DeleteObjectCommand)({ Bucket, ...each }));
  expect(left).toEqual([]);
});

/** A proxy for this test. `requests` gives all so far, and `held` waits until it holds so many. */
export async function proxyWith(behaviour) {
  const proxy = await startProxy(endpoint, behaviour);
  onTestFinished(proxy.stop);
  const seen = [];
  async function requests() {
    seen.push(...(await proxy.take()));
    return seen;
  }
  async function held(count, run) {
    const isReached = async () => (await requests()).filter(({ fault }) => fault === 'hold').length >= count;
    await eventually(async () => expect(run.child.exitCode !== null || (await isReached())).toBe(true));
    expect(run.child.exitCode, run.stderr).toBeNull();
  }
  return { ...proxy, requests, held };
}
