// What requests to any server share: a limit on how many run at once, further tries, and bodies.
import { setTimeout as pause } from 'node:timers/promises';
import { STORE_FAILED, UsageError } from '../../../model/errors.js';
import { redactUrl, redactUrlsIn } from '../../../model/urls.js';
import { collectGarbage } from '../../storage/garbage.js';

export const HEAD_BYTES = 1 << 16;
export const CONNECT_MILLISECONDS = 5000;
export const SILENCE_MILLISECONDS = 20_000;
/** No try starts this long after the first has failed, since a caller may be waiting in place. */
const PATIENCE_MILLISECONDS = 30_000;
const PAUSES_MILLISECONDS = [50, 100, 200, 400, 800, 1600];

export const changed = (url: string): UsageError => new UsageError(`${url} has changed.`, 'CHANGED');

export type Action = 'read' | 'list' | 'write' | 'remove';

export function serverFailed(action: Action, url: string, error: unknown): Error {
  const { message, code } = Object(error);
  const problem = `Cannot ${action} ${redactUrl(url)}: the requests to its server fail (${message || code}).`;
  const cure = "Check the network and the server's address.";
  return Object.assign(new Error(redactUrlsIn(`${problem} ${cure}`)), { code: STORE_FAILED });
}

/** Makes a request until it succeeds or is refused. The SDK's own tries are few, and do not cover a body that breaks off. */
export async function persist<T>(
  action: Action,
  url: string,
  request: () => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  let deadline: number | undefined;
  for (let tries = 0; ; tries++) {
    try {
      return await request();
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof UsageError) throw error;
      deadline ??= performance.now() + PATIENCE_MILLISECONDS;
      if (tries < PAUSES_MILLISECONDS.length && performance.now() < deadline) {
        await pause(PAUSES_MILLISECONDS[tries] * (0.5 + Math.random()), undefined, { signal });
        continue;
      }
      throw serverFailed(action, url, error);
    }
  }
}

const MOST_UNCOLLECTED_BYTES = 2 << 20;
let uncollected = 0;

/** This thread makes many buffers and few objects, so V8 by itself would let some 64 MB of dead ones pile up. */
export function countGarbage(bytes: number): void {
  uncollected += bytes;
  if (uncollected < MOST_UNCOLLECTED_BYTES) return;
  uncollected = 0;
  collectGarbage('young');
}

/** In a buffer of its own, which can be handed to another thread. */
export async function readBody(chunks: AsyncIterable<Uint8Array>, length: number): Promise<Uint8Array> {
  const bytes = new Uint8Array(Buffer.allocUnsafeSlow(length).buffer);
  let filled = 0;
  for await (const chunk of chunks) {
    bytes.set(chunk, filled);
    filled += chunk.length;
    countGarbage(chunk.length);
  }
  if (filled < length) throw new Error('the answer broke off');
  return bytes;
}

/** The first byte, the end and the size of the whole, from a header such as "bytes 0-99/1000". */
export function parseRange(header: string | null | undefined): [start: number, end: number, size: number] | undefined {
  const match = /^bytes (\d+)-(\d+)\/(\d+)$/.exec(header ?? '');
  return match ? [Number(match[1]), Number(match[2]) + 1, Number(match[3])] : undefined;
}

/** Runs at most `most` pieces of work at once, in the order in which they come. */
export function inTurns(most: number): <T>(work: () => Promise<T>) => Promise<T> {
  const waiting: (() => void)[] = [];
  let free = most;
  return async (work) => {
    if (free-- <= 0) await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await work();
    } finally {
      free++;
      waiting.shift()?.();
    }
  };
}
