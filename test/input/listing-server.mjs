// Answers as S3 does for a bucket with these keys, each of which holds one basket.
import { createServer } from 'node:http';
import { workerData as keys, parentPort } from 'node:worker_threads';

function listing(query) {
  const prefix = query.get('prefix');
  const entries = keys
    .filter((key) => key.startsWith(prefix))
    .map((key) => {
      const slash = query.has('delimiter') ? key.indexOf('/', prefix.length) : -1;
      return slash < 0
        ? `<Contents><Key>${key}</Key><Size>4</Size><ETag>"1"</ETag></Contents>`
        : `<CommonPrefixes><Prefix>${key.slice(0, slash + 1)}</Prefix></CommonPrefixes>`;
    });
  return `<ListBucketResult>${[...new Set(entries)].join('')}</ListBucketResult>`;
}

const server = createServer((request, response) => {
  const { pathname, searchParams } = new URL(request.url, 'http://host');
  if (searchParams.has('list-type')) response.end(listing(searchParams));
  else if (keys.includes(pathname.slice('/lake/'.length)))
    response.writeHead(200, { etag: '"1"', 'content-length': 4 }).end('tea\n');
  else response.writeHead(404).end('<Error><Code>NoSuchKey</Code></Error>');
});
server.listen(0, '127.0.0.1', () => parentPort.postMessage(server.address().port));
