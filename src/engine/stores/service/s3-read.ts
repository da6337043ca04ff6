import type { Readable } from 'node:stream';
import { GetObjectCommand, ListObjectsV2Command, type ListObjectsV2CommandOutput } from '@aws-sdk/client-s3';
import { errorCode } from '../../../model/errors.js';
import type { Found, Listing } from './protocol.js';
import { changed, HEAD_BYTES, parseRange, readBody } from './requests.js';
import { ask } from './s3-client.js';

/** Some servers quote a tag in one answer and not in another. */
export const versionOf = (tag: string | undefined): string => (tag ?? '').replaceAll('"', '');

function getRange(url: string, start: number, end: number, version?: string) {
  return ask('read', url, async (client, place) => {
    const command = new GetObjectCommand({
      ...place,
      Range: `bytes=${start}-${end - 1}`,
      IfMatch: version && `"${version}"`,
    });
    const { Body, ContentRange, ContentLength = 0, ETag } = await client.send(command);
    const [from, to, size] = parseRange(ContentRange) ?? [0, ContentLength, ContentLength];
    const body = Body as Readable;
    if (from !== start || to > end) {
      body.destroy();
      throw new Error('it ignores the range that is asked for');
    }
    return { bytes: await readBody(body, to - from), size, version: versionOf(ETag) };
  });
}

/** A GET, since the answer to a HEAD has no body to say what is missing, and the first bytes are wanted anyway. */
export async function look(url: string): Promise<Found | undefined> {
  try {
    const { bytes, size, version } = await getRange(url, 0, HEAD_BYTES);
    return { entry: { kind: 'file', size, version }, head: size > 0 ? bytes : undefined };
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    // An empty object has no first byte.
    if (errorCode(error) === 'CHANGED') return { entry: { kind: 'file', size: 0, version: '' } };
    throw error;
  }
}

export async function read(url: string, start: number, end: number, version?: string): Promise<Uint8Array> {
  const found = await getRange(url, start, end, version);
  if (found.bytes.length < end - start || (version && found.version !== version)) throw changed(url);
  return found.bytes;
}

export function hasKeys(folder: string): Promise<boolean> {
  return ask('list', folder, async (client, { Bucket, Key }) => {
    const { Contents = [], IsTruncated } = await client.send(
      new ListObjectsV2Command({ Bucket, Prefix: Key, MaxKeys: 1 }),
    );
    return Contents.length > 0 || IsTruncated === true;
  });
}

export async function list(folder: string, { start = '', isDeep = false }): Promise<Listing> {
  const listing: Listing = { files: [], folders: [] };
  let token: string | undefined;
  do {
    const [page, prefix] = await ask('list', folder, async (client, { Bucket, Key }) => {
      const extent = { Prefix: Key + start, Delimiter: isDeep ? undefined : '/', ContinuationToken: token };
      return [await client.send(new ListObjectsV2Command({ Bucket, ...extent })), Key] as [
        ListObjectsV2CommandOutput,
        string,
      ];
    });
    for (const { Key = '', Size = 0, ETag } of page.Contents ?? [])
      listing.files.push({ key: Key.slice(prefix.length), size: Size, version: versionOf(ETag) });
    for (const { Prefix = '' } of page.CommonPrefixes ?? []) listing.folders.push(Prefix.slice(prefix.length));
    token = page.NextContinuationToken;
    // Files that are left out unseen would be a wrong answer.
    if (page.IsTruncated && !token) throw new Error(`Cannot list ${folder}: its server does not give the next page.`);
  } while (token);
  return listing;
}
