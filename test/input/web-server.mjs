// Serves a folder on loopback, as /MANNER/NAME.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { workerData as folder, parentPort } from 'node:worker_threads';
import { gzipSync } from 'node:zlib';

let requests = 0;
const used = new Set();

const server = createServer((request, response) => {
  const [, manner, name] = new URL(request.url, 'http://host').pathname.split('/');
  if (manner === 'moved') return response.writeHead(302, { location: `/ranges/${name}` }).end();
  if (manner === 'flaky' && ++requests % 4 === 0) return response.writeHead(503).end();
  if (!existsSync(join(folder, name))) return response.writeHead(404).end();
  const bytes = readFileSync(join(folder, name));
  if (manner === 'later') return response.writeHead(202).end('try,later');
  if (manner === 'once') return used.has(name) ? response.writeHead(410).end() : response.end(used.add(name) && bytes);
  if (manner === 'whole') return response.end(bytes);
  if (manner.startsWith('gzip')) {
    const packed = gzipSync(bytes);
    const sent = manner === 'gzip' ? packed : packed.subarray(0, packed.length >> 1);
    return response.writeHead(200, { 'content-encoding': 'gzip' }).end(sent);
  }
  if (manner === 'cut') return response.write(bytes.subarray(0, bytes.length >> 1), () => response.destroy());
  const [start, last] = request.headers.range.match(/\d+/g).map(Number);
  const part = bytes.subarray(start, manner === 'short' ? Math.min(last + 1, start + 50_000) : last + 1);
  const etag = manner === 'careless' ? '"same"' : `"${createHash('md5').update(bytes).digest('hex')}"`;
  response
    .writeHead(206, { etag, 'content-range': `bytes ${start}-${start + part.length - 1}/${bytes.length}` })
    .end(part);
});
server.listen(0, '127.0.0.1', () => parentPort.postMessage(server.address().port));
