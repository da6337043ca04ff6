// Listings that Amazon's S3 gives, and that the server of test/bucket cannot, since it keeps real folders.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { afterAll, expect, test } from 'vitest';
import { cli } from '../helpers.js';

const KEYS = ['doubled/a.csv', 'doubled//b.csv', 'both/a', 'both/a/b.csv'];
const server = new Worker(new URL('listing-server.mjs', import.meta.url), { workerData: KEYS });
const [port] = await once(server, 'message');
afterAll(() => server.terminate());

const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('AWS_'))),
  ...{ AWS_ENDPOINT_URL: `http://127.0.0.1:${port}`, AWS_REGION: 'us-east-1', AWS_EC2_METADATA_DISABLED: 'true' },
  ...{ AWS_ACCESS_KEY_ID: 'dummy', AWS_SECRET_ACCESS_KEY: 'dummy' },
};

test.each([
  ['doubled', 'Some keys begin with s3://lake/doubled//'],
  ['doubled/*', 'Some keys begin with s3://lake/doubled//'],
  ['doubled/**/*.csv', 'Some keys begin with s3://lake/doubled//'],
  ['both', 's3://lake/both/a is both an object and a folder'],
])('%s is refused, and not read in part', (path, message) => {
  const { status, stderr } = cli(['mine', `s3://lake/${path}`, '--top', '1'], { env });
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});

test('the folder that the refusal names is read', () => {
  expect(cli(['mine', 's3://lake/doubled//', '--top', '1'], { env }).stdout).toMatch(/1 .* tea/);
});
