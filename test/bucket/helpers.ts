// Each test file has a proxy of its own before the server, and reaches that alone.
import { randomUUID } from 'node:crypto';
import {
  DeleteObjectCommand,
  GetObjectCommand,
  ListMultipartUploadsCommand,
  ListObjectsV2Command,
  PutObjectCommand,
} from '@aws-sdk/client-s3';
import { afterAll, beforeEach, inject } from 'vitest';
import { startProxy } from '../cluster/setup/proxy.mjs';
import { awsEnv, BUCKET, s3Client } from '../cluster/setup/s3.mjs';

const client = s3Client(inject('endpoint'));
export const proxy = await startProxy(inject('endpoint'));
afterAll(proxy.stop);
beforeEach(async () => void (await proxy.set({})));

const variables = awsEnv(proxy.endpoint);
for (const name of Object.keys(process.env)) if (!(name in variables)) delete process.env[name];
Object.assign(process.env, variables);

const ROOT = `s3://${BUCKET}/`;
const placeOf = (url) => ({ Bucket: BUCKET, Key: url.slice(ROOT.length) });

export const newFolder = () => ROOT + randomUUID();

export async function put(url, contents) {
  await client.send(new PutObjectCommand({ ...placeOf(url), Body: Buffer.from(contents) }));
  return url;
}

export const remove = (url) => client.send(new DeleteObjectCommand(placeOf(url)));

export async function get(url) {
  const { Body, ContentType } = await client.send(new GetObjectCommand(placeOf(url)));
  return { bytes: Buffer.from(await Body.transformToByteArray()), type: ContentType };
}

export async function folderOf(files) {
  const folder = newFolder();
  // The SDK counts the wait for a free socket against a request's time to connect.
  for (const entries = Object.entries(files); entries.length > 0; )
    await Promise.all(entries.splice(0, 20).map(([name, contents]) => put(`${folder}/${name}`, contents)));
  return folder;
}

/** The objects and the unfinished uploads below a folder. */
export async function contentsOf(folder) {
  const where = { Bucket: BUCKET, Prefix: `${placeOf(folder).Key}/` };
  const { Contents = [] } = await client.send(new ListObjectsV2Command(where));
  const { Uploads = [] } = await client.send(new ListMultipartUploadsCommand(where));
  return [...Contents.map(({ Key }) => ROOT + Key), ...Uploads.map(({ Key }) => `upload to ${Key}`)];
}

/** What `action` gave, and the requests that it made. */
export async function watching(action) {
  await proxy.take();
  const result = await action();
  return [result, await proxy.take()];
}
