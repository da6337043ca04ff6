// Files on a web server: by ranges if it gives ranges and tells one version from another, and otherwise as a stream.
// It does not use fetch, which unpacks a gzipped answer and takes one that is cut short for the whole.
import { get as getPlain, type IncomingMessage } from 'node:http';
import { get as getSecure } from 'node:https';
import { UsageError } from '../../../model/errors.js';
import { isWebUrl, redactUrl } from '../../../model/urls.js';
import type { Found } from './protocol.js';
import {
  changed,
  HEAD_BYTES,
  inTurns,
  parseRange,
  persist,
  readBody,
  SILENCE_MILLISECONDS,
  serverFailed,
} from './requests.js';

const MOST_REDIRECTS = 10;
/** A link may work only once, so the answer that shows it to be a stream waits this long for its reader. */
const PARKED_MILLISECONDS = 10_000;

const inTurn = inTurns(16);
const parked = new Map<string, IncomingMessage>();
const streams = new Map<number, { url: string; body: IncomingMessage; chunks: AsyncIterator<Buffer> }>();
let streamsOpened = 0;

const refusal = (url: string, why: string, code?: string): UsageError =>
  new UsageError(`Cannot read ${redactUrl(url)}: ${why}.`, code);

function request(url: URL, range: string | undefined): Promise<IncomingMessage> {
  const headers = { 'accept-encoding': 'identity', 'user-agent': 'basketmill', ...(range && { range }) };
  return new Promise((resolve, reject) => {
    const sent = (url.protocol === 'https:' ? getSecure : getPlain)(
      url,
      { headers, timeout: SILENCE_MILLISECONDS },
      resolve,
    );
    sent.on('error', reject).on('timeout', () => sent.destroy(new Error('it is silent')));
  });
}

/** An answer with the file in it, or one that says that there is no such range. */
async function get(url: string, range?: string): Promise<IncomingMessage> {
  let place = URL.parse(url);
  for (let redirects = 0; place && isWebUrl(place.href) && redirects <= MOST_REDIRECTS; redirects++) {
    const answer = await request(place, range);
    const { statusCode: status = 0, statusMessage, headers } = answer;
    // Our readers unpack these by their first bytes.
    const isReadable = /^(identity|(x-)?gzip|zstd)$/i.test(headers['content-encoding'] || 'identity');
    if (isReadable && (status === 200 || (range && (status === 206 || status === 416)))) return answer;
    answer.destroy();
    const said = `${status} ${isReadable ? statusMessage : `in the encoding ${headers['content-encoding']}`}`.trim();
    if (status >= 500 || status === 408 || status === 429) throw new Error(said);
    if (status < 300 || status >= 400 || !headers.location) {
      const cure =
        status === 401 || status === 403 ? 'Use a signed link, or pipe the file in from curl' : 'Check the URL';
      throw refusal(url, `its server answers ${said}. ${cure}`, status === 404 ? 'ENOENT' : 'REFUSED');
    }
    place = URL.parse(headers.location, place.href);
  }
  throw refusal(url, 'it is no valid URL, or its redirects lead to none');
}

function park(url: string, answer: IncomingMessage): void {
  const drop = (): void => {
    if (parked.get(url) === answer && parked.delete(url)) answer.destroy();
  };
  parked.set(url, answer.on('error', drop));
  setTimeout(drop, PARKED_MILLISECONDS);
}

/** The server may give fewer bytes than are asked for. */
function getRange(url: string, start: number, end: number): Promise<Found> {
  const attempt = async (): Promise<Found> => {
    const answer = await get(url, `bytes=${start}-${end - 1}`);
    const { etag, 'last-modified': date, 'content-range': range } = answer.headers;
    const [from, to = 0, size = 0] = parseRange(range) ?? [];
    if ((etag ?? date) && from === start && to > from && to <= end)
      return {
        entry: { kind: 'file', size, version: `${etag ?? date} ${size}` },
        head: await readBody(answer, to - from),
      };
    if (answer.statusCode === 200) park(url, answer);
    else answer.destroy();
    return { entry: { kind: 'stream' } };
  };
  return persist('read', url, () => inTurn(attempt));
}

export async function look(url: string): Promise<Found> {
  return parked.has(url) ? { entry: { kind: 'stream' } } : getRange(url, 0, HEAD_BYTES);
}

export async function read(url: string, start: number, end: number, version?: string): Promise<Uint8Array> {
  const bytes = new Uint8Array(end - start);
  for (let position = start; position < end; ) {
    const { entry, head } = await getRange(url, position, end);
    if (entry.kind !== 'file' || entry.version !== version || !head) throw changed(url);
    bytes.set(head, position - start);
    position += head.length;
  }
  return bytes;
}

export async function openStream(url: string): Promise<number> {
  const waiting = parked.get(url);
  parked.delete(url);
  const body = waiting ?? (await persist('read', url, () => get(url)));
  streams.set(++streamsOpened, { url, body, chunks: body[Symbol.asyncIterator]() });
  return streamsOpened;
}

export async function readStream(id: number): Promise<Uint8Array | undefined> {
  const { url = '', body, chunks } = streams.get(id) ?? {};
  try {
    if (!body?.complete) body?.socket?.setTimeout(SILENCE_MILLISECONDS);
    const { done = true, value } = (await chunks?.next()) ?? {};
    // Until the next call, it is the reader that is silent.
    if (!body?.complete) body?.socket?.setTimeout(0);
    return done ? undefined : new Uint8Array(value);
  } catch (error) {
    throw serverFailed('read', url, error);
  }
}

export async function closeStream(id: number): Promise<void> {
  streams.get(id)?.body.destroy();
  streams.delete(id);
}
