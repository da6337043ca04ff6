// Files on a web server, by ranges if the server gives ranges and tells one version from another.
import { refusalOfPage, UsageError } from '../../../model/errors.js';
import { redactUrl } from '../../../model/urls.js';
import type { Found } from './protocol.js';
import { changed, HEAD_BYTES, inTurns, parseRange, persist, readBody } from './requests.js';

const inTurn = inTurns(16);

function getRange(url: string, start: number, end: number): Promise<Found> {
  const parsed = URL.parse(url);
  if (!parsed || parsed.username || parsed.password) {
    const why = parsed ? 'it has a user in it. Use a signed link, or pipe the file in from curl' : 'it is no valid URL';
    throw new UsageError(`Cannot read ${redactUrl(url)}: ${why}.`);
  }
  const attempt = async (): Promise<Found> => {
    const { ok, status, statusText, headers, body } = await fetch(url, {
      headers: { range: `bytes=${start}-${end - 1}` },
    });
    const [from, to = 0, size = 0] = parseRange(headers.get('content-range')) ?? [];
    const version = headers.get('etag') ?? headers.get('last-modified');
    if (body && version && from === start && to <= end && !headers.has('content-encoding'))
      return { entry: { kind: 'file', size, version }, head: await readBody(body, to - from) };
    await body?.cancel();
    if (ok || status === 416) return { entry: { kind: 'stream' } };
    throw status >= 500 || status === 429
      ? new Error(`${status} ${statusText}`)
      : refusalOfPage(url, status, statusText);
  };
  return persist('read', url, () => inTurn(attempt));
}

export const look = (url: string): Promise<Found> => getRange(url, 0, HEAD_BYTES);

export async function read(url: string, start: number, end: number, version?: string): Promise<Uint8Array> {
  const { entry, head } = await getRange(url, start, end);
  if (entry.kind !== 'file' || entry.version !== version || head?.length !== end - start) throw changed(url);
  return head;
}
