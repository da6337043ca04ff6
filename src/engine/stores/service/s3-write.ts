// Objects that appear whole or not at all, and their removal.
import { randomUUID } from 'node:crypto';
import { open, stat } from 'node:fs/promises';
import { setTimeout as pause } from 'node:timers/promises';
import {
  AbortMultipartUploadCommand,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  DeleteObjectCommand,
  DeleteObjectsCommand,
  HeadObjectCommand,
  ListMultipartUploadsCommand,
  type ListMultipartUploadsCommandOutput,
  ListPartsCommand,
  PutObjectCommand,
  UploadPartCommand,
} from '@aws-sdk/client-s3';
import { indexes } from '../../../model/arrays.js';
import { changedWhileRead, errorCode, STORE_FAILED, UsageError } from '../../../model/errors.js';
import { inTurns } from './requests.js';
import { ask, type Request } from './s3-client.js';
import { hasKeys, list, look, versionOf } from './s3-read.js';

const PART_BYTES = 8 << 20;
const MOST_PARTS = 10_000;
const MOST_KEYS_PER_REMOVAL = 1000;
/** A request that is cut off may still take effect, later than the removal that was to undo it. So it gets a moment. */
const GRACE_MILLISECONDS = 300;
const GATHER_MILLISECONDS = 200;
/** Tells whether an object is the one that an upload made, when the answer to its last request is lost. */
const MARK = 'basketmill-upload';

/** A part is in memory while it is sent. */
const partInTurn = inTurns(4);
const spareBuffers: Buffer[] = [];

/** Gives `send` a part of a file when its turn has come. */
function withPart<T>(
  path: string,
  position: number,
  length: number,
  signal: AbortSignal,
  send: (bytes: Buffer) => Promise<T>,
): Promise<T> {
  return partInTurn(async () => {
    signal.throwIfAborted();
    const spare = spareBuffers.pop();
    const buffer = spare && spare.length >= length ? spare : Buffer.allocUnsafeSlow(Math.max(length, PART_BYTES));
    const file = await open(path);
    const { bytesRead } = await file.read(buffer, 0, length, position).finally(() => file.close());
    if (bytesRead < length) throw changedWhileRead(path);
    const sent = await send(buffer.subarray(0, length));
    spareBuffers.push(buffer);
    return sent;
  });
}

/** So that a link to a report opens it. */
const typeOf = (url: string): string | undefined => (/\.html?$/i.test(url) ? 'text/html; charset=utf-8' : undefined);

const bucketOf = (url: string): string => url.split('/', 3).join('/');

async function abortUpload(url: string, UploadId: string | undefined): Promise<void> {
  try {
    await ask('remove', url, (client, place) => client.send(new AbortMultipartUploadCommand({ ...place, UploadId })));
  } catch {
    // It is gone already, or there is no right to abort it. Either way, the first fault is the one to report.
  }
}

/** Those to keys that begin as the URL's does, as far as there is a right to see them. */
async function unfinishedUploads(start: string): Promise<{ url: string; id: string | undefined }[]> {
  const found = [];
  let page: Partial<ListMultipartUploadsCommandOutput> = {};
  do {
    const after = { KeyMarker: page.NextKeyMarker, UploadIdMarker: page.NextUploadIdMarker };
    page = await ask('list', start, (client, { Bucket, Key }) =>
      client.send(new ListMultipartUploadsCommand({ Bucket, Prefix: Key, ...after })),
    ).catch(() => ({}));
    for (const { Key, UploadId } of page.Uploads ?? []) found.push({ url: `${bucketOf(start)}/${Key}`, id: UploadId });
  } while (page.IsTruncated && page.NextKeyMarker);
  return found;
}

/** A try whose answer was lost has started an upload too. It has no parts, unlike that of another writer. */
async function abortOrphans(url: string, kept: string | undefined): Promise<void> {
  for (const { id } of (await unfinishedUploads(url)).filter((other) => other.url === url && other.id !== kept)) {
    const parts = ask('list', url, (client, place) => client.send(new ListPartsCommand({ ...place, UploadId: id })));
    if (await parts.then(({ Parts = [] }) => Parts.length === 0).catch(() => false)) await abortUpload(url, id);
  }
}

async function startUpload(url: string, mark: string): Promise<string | undefined> {
  let rounds = 0;
  const { UploadId, $metadata } = await ask('write', url, (client, place) => {
    rounds++;
    return client.send(
      new CreateMultipartUploadCommand({ ...place, ContentType: typeOf(url), Metadata: { [MARK]: mark } }),
    );
  });
  if (rounds > 1 || $metadata.attempts !== 1) await abortOrphans(url, UploadId);
  return UploadId;
}

class Upload {
  /** The first ends further requests, and the second cuts off those under way. */
  private readonly stopping = new AbortController();
  private readonly cutting = new AbortController();
  readonly done: Promise<string>;

  constructor(
    readonly url: string,
    path: string,
  ) {
    this.done = this.send(path);
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    const ended = this.done.catch(() => {});
    await Promise.race([ended, pause(GRACE_MILLISECONDS)]);
    this.cutting.abort();
    await ended;
  }

  private async send(path: string): Promise<string> {
    const { size } = await stat(path);
    return size > PART_BYTES
      ? this.sendInParts(path, size)
      : withPart(path, 0, size, this.stopping.signal, (Body) => this.put(Body));
  }

  private write<T>(request: Request<T>): Promise<T> {
    return ask('write', this.url, request, this.stopping.signal);
  }

  private async put(Body: Buffer): Promise<string> {
    const { ETag } = await this.write((client, place) =>
      client.send(new PutObjectCommand({ ...place, Body, ContentType: typeOf(this.url) }), {
        abortSignal: this.cutting.signal,
      }),
    );
    return versionOf(ETag);
  }

  private async sendInParts(path: string, size: number): Promise<string> {
    const { url, stopping, cutting } = this;
    const partBytes = Math.max(PART_BYTES, Math.ceil(size / MOST_PARTS));
    const mark = randomUUID();
    const UploadId = await startUpload(url, mark);
    const parts = indexes(Math.ceil(size / partBytes)).map(async (index) => {
      const [position, PartNumber] = [index * partBytes, index + 1];
      const { ETag } = await withPart(path, position, Math.min(partBytes, size - position), stopping.signal, (Body) =>
        this.write((client, place) =>
          client.send(new UploadPartCommand({ ...place, UploadId, PartNumber, Body }), { abortSignal: cutting.signal }),
        ),
      );
      return { ETag, PartNumber };
    });
    try {
      const MultipartUpload = { Parts: await Promise.all(parts) };
      const { ETag } = await this.write((client, place) =>
        client.send(new CompleteMultipartUploadCommand({ ...place, UploadId, MultipartUpload })),
      ).catch((error) => this.findCompleted(mark, error));
      return versionOf(ETag);
    } catch (error) {
      stopping.abort();
      // A part that arrived after the abort would stay.
      await Promise.allSettled(parts);
      await abortUpload(url, UploadId);
      throw error;
    }
  }

  private async findCompleted(mark: string, error: unknown): Promise<{ ETag?: string }> {
    if (errorCode(error) !== 'ENOENT') throw error;
    const head = await ask('read', this.url, (client, place) => client.send(new HeadObjectCommand(place))).catch(
      () => {},
    );
    if (head?.Metadata?.[MARK] === mark) return head;
    throw new Error(`Cannot write ${this.url}: something else has aborted the upload.`);
  }
}

const uploads = new Set<Upload>();

export async function upload(url: string, file: string): Promise<string> {
  const started = new Upload(url, file);
  uploads.add(started);
  try {
    return await started.done;
  } finally {
    uploads.delete(started);
  }
}

export async function stopUploads(path: string): Promise<void> {
  const isMeant = ({ url }: Upload): boolean => url === path || url.startsWith(`${path}/`);
  await Promise.all([...uploads].filter(isMeant).map((each) => each.stop()));
}

export async function checkWritable(url: string): Promise<void> {
  const folder = url.slice(0, url.lastIndexOf('/'));
  // S3 itself allows both, but one then hides the other, and servers that keep real folders lose it.
  const unlessFailing = (error: unknown): undefined => {
    if (errorCode(error) === STORE_FAILED) throw error;
  };
  const [isFolder, above] = await Promise.all([
    hasKeys(`${url}/`).catch(unlessFailing),
    folder === bucketOf(url) ? undefined : look(folder).catch(unlessFailing),
  ]);
  if (isFolder) throw new UsageError(`Cannot write ${url}: it is a folder. Add the name of a file.`);
  if (above?.head) throw new UsageError(`Cannot write in ${folder}: it is an object. Name a folder.`);
  await abortUpload(url, await startUpload(url, ''));
}

/** All of one bucket. */
async function removeAll(urls: string[]): Promise<void> {
  const batches = indexes(Math.ceil(urls.length / MOST_KEYS_PER_REMOVAL)).map((batch) =>
    urls.slice(batch * MOST_KEYS_PER_REMOVAL, (batch + 1) * MOST_KEYS_PER_REMOVAL),
  );
  const removeBatch = async (batch: string[]): Promise<void> => {
    const bucket = bucketOf(batch[0]);
    const Delete = { Objects: batch.map((url) => ({ Key: url.slice(bucket.length + 1) })), Quiet: true };
    const left = await ask('remove', bucket, (client, { Bucket }) =>
      client.send(new DeleteObjectsCommand({ Bucket, Delete })),
    ).then(
      ({ Errors = [] }) => Errors.map(({ Key }) => `${bucket}/${Key}`),
      // Not every server removes many at once, or takes the checksum that the SDK sends with them.
      (error) => (errorCode(error) === STORE_FAILED ? Promise.reject(error) : batch),
    );
    await Promise.all(
      left.map((url) => ask('remove', url, (client, place) => client.send(new DeleteObjectCommand(place)))),
    );
  };
  await Promise.all(batches.map(removeBatch));
}

/** By bucket, the URLs that wait for others to go with them. */
const unwanted = new Map<string, string[]>();

export async function remove(url: string): Promise<void> {
  const bucket = bucketOf(url);
  if (unwanted.get(bucket)?.push(url)) return;
  unwanted.set(bucket, [url]);
  await pause(GATHER_MILLISECONDS);
  const urls = unwanted.get(bucket) ?? [];
  unwanted.delete(bucket);
  await removeAll(urls);
}

export async function removeFolder(path: string): Promise<void> {
  const folder = `${path}/`;
  await stopUploads(path);
  await Promise.all((await unfinishedUploads(folder)).map(({ url, id }) => abortUpload(url, id)));
  await removeAll((await list(folder, { isDeep: true })).files.map(({ key }) => folder + key));
}
