// Mining from a bucket, on a real S3 server behind a proxy that delays each request, beside mining from disk.
import { readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { PutObjectCommand } from '@aws-sdk/client-s3';
import { sumOf } from '../src/model/arrays.js';
import { formatBytes } from '../src/model/text.js';
import { contest, heading, row, show } from './contest.js';
import { pythonWith } from './peers.js';
import { chosen, MANY_BASKETS } from './setup.js';
import { BY_BASKET, caseOf, mining, stemOf } from './stored-baskets.js';

const DELAY_MILLISECONDS = 30;
const TARGETS = { parquet: 1.5, csv: undefined };

/** They start processes from the files beside them, so they are not bundled. */
const fromTests = (name: string) => import(pathToFileURL(resolve('test/cluster/setup', name)).href);

export async function bucket(): Promise<void> {
  const python = pythonWith('duckdb');
  if (!python) return;
  const [{ awsEnv, BUCKET, s3Client, startS3 }, { startProxy }] = await Promise.all(
    ['s3.mjs', 'proxy.mjs'].map(fromTests),
  );
  const server = await startS3();
  const proxy = await startProxy(server.endpoint, { delay: DELAY_MILLISECONDS });
  const variables = process.env;
  process.env = awsEnv(proxy.endpoint);
  try {
    heading('30 M rows', 'from disk', 'from the bucket', 'ratio', 'target', 'requests', 'fetched');
    for (const [ending, target] of Object.entries(TARGETS).filter(([ending]) => chosen(ending))) {
      const path = `${stemOf(python, MANY_BASKETS, 'generated')}.${ending}`;
      const object = { Bucket: BUCKET, Key: `orders/${basename(path)}` };
      await s3Client(server.endpoint).send(new PutObjectCommand({ ...object, Body: readFileSync(path) }));
      const miners = [mining('disk', path, BY_BASKET), mining('bucket', `s3://${BUCKET}/${object.Key}`, BY_BASKET)];
      await contest(caseOf(path), miners.slice(1), { repeats: 1 });
      const requests: { bytes: number }[] = await proxy.take();
      const [near, far] = await contest(caseOf(path), miners);
      await proxy.take();
      const ratio = far.seconds / near.seconds;
      const verdict = target === undefined ? '' : `${target}, ${ratio <= target ? 'met' : 'missed'}`;
      const fetched = formatBytes(sumOf(requests.map(({ bytes }) => bytes)));
      row(ending, show(near), show(far), ratio.toFixed(2), verdict, requests.length, fetched);
    }
  } finally {
    process.env = variables;
    await Promise.all([proxy.stop(), server.stop()]);
  }
}
