// A real S3 server, SeaweedFS, on loopback and on free ports.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CreateBucketCommand, DeleteObjectCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { findProgram } from '../../../scripts/conda-program.mjs';

export const BUCKET = 'lake';

const ALL_RIGHTS = ['Admin', 'Read', 'Write', 'List'];
/** The server's users, with made-up keys. */
export const IDENTITIES = {
  driver: { accessKey: 'DRIVERDUMMYKEY', secretKey: 'driver-dummy-secret', actions: ALL_RIGHTS },
  executor: { accessKey: 'EXECUTORDUMMYKEY', secretKey: 'executor-dummy-secret', actions: ALL_RIGHTS },
  reader: { accessKey: 'READERDUMMYKEY', secretKey: 'reader-dummy-secret', actions: ['Read', 'List'] },
};

const REGION = 'us-east-1';
const PORT_FLAGS = ['master', 'volume', 'filer', 's3'].flatMap((part) => [`-${part}.port`, `-${part}.port.grpc`]);
const START_MILLISECONDS = 120_000;

/** `base` with the variables under which an AWS client knows this endpoint and this identity, and looks nowhere else. */
export function awsEnv(endpoint, identity = 'driver', base = process.env) {
  return {
    ...Object.fromEntries(Object.entries(base).filter(([name]) => !name.startsWith('AWS_'))),
    AWS_ENDPOINT_URL: endpoint,
    AWS_REGION: REGION,
    AWS_ACCESS_KEY_ID: IDENTITIES[identity].accessKey,
    AWS_SECRET_ACCESS_KEY: IDENTITIES[identity].secretKey,
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_CONFIG_FILE: '/dev/null',
    AWS_SHARED_CREDENTIALS_FILE: '/dev/null',
  };
}

export function s3Client(endpoint) {
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';
  const { accessKey: accessKeyId, secretKey: secretAccessKey } = IDENTITIES.driver;
  const credentials = { accessKeyId, secretAccessKey };
  return new S3Client({ endpoint, region: REGION, credentials, forcePathStyle: true, defaultsMode: 'standard' });
}

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** The server answers some time before it can store anything. */
async function makeBucket(endpoint, isRunning) {
  const client = s3Client(endpoint);
  const deadline = Date.now() + START_MILLISECONDS;
  const probe = { Bucket: BUCKET, Key: 'probe' };
  const steps = [
    new CreateBucketCommand({ Bucket: BUCKET }),
    new PutObjectCommand({ ...probe, Body: 'probe' }),
    new DeleteObjectCommand(probe),
  ];
  try {
    while (steps.length > 0) {
      try {
        await client.send(steps[0]);
        steps.shift();
      } catch (error) {
        if (!isRunning() || Date.now() > deadline) throw error;
        await sleep(200);
      }
    }
  } finally {
    client.destroy();
  }
}

export const installS3 = () => findProgram('seaweedfs', '4.18', 'weed', 'version');

/** Starts it with one empty bucket, BUCKET. */
export async function startS3() {
  const weed = installS3();
  const folder = mkdtempSync(join(tmpdir(), 'basketmill-s3-'));
  const identities = Object.entries(IDENTITIES).map(([name, { actions, ...keys }]) => ({
    name,
    actions,
    credentials: [keys],
  }));
  writeFileSync(join(folder, 'identities.json'), JSON.stringify({ identities }));
  const ports = await freePorts(PORT_FLAGS.length);
  const args = [
    ...['server', '-dir=.', '-ip=127.0.0.1', '-ip.bind=127.0.0.1', '-master.peers=none', '-master.telemetry=false'],
    ...['-volume.max=100', '-volume.minFreeSpace=100MiB', '-master.volumeSizeLimitMB=1024'],
    ...['-s3', '-s3.config=identities.json', '-s3.port.iceberg=0'],
    ...['filer', 's3'].map((part) => `-${part}.localSocket=${join(folder, part)}.socket`),
    ...PORT_FLAGS.map((flag, place) => `${flag}=${ports[place]}`),
  ];
  const log = join(folder, 'log');
  // It would take flags and a further identity from the environment.
  const env = { PATH: process.env.PATH, HOME: folder, TMPDIR: folder };
  const server = spawn(weed, args, { cwd: folder, env, stdio: ['ignore', 'ignore', openSync(log, 'w')] });
  const exited = once(server, 'exit');
  async function stop() {
    server.kill('SIGKILL');
    await exited;
    rmSync(folder, { recursive: true, force: true });
  }
  const endpoint = `http://127.0.0.1:${ports[PORT_FLAGS.indexOf('-s3.port')]}`;
  try {
    await makeBucket(endpoint, () => server.exitCode === null);
  } catch (cause) {
    const message = `SeaweedFS did not start:\n${readFileSync(log, 'utf8').slice(-4000)}`;
    await stop();
    throw new Error(message, { cause });
  }
  return { endpoint, stop };
}
