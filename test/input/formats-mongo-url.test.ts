import { once } from 'node:events';
import { createServer } from 'node:net';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mine } from '../../src/index.js';
import { fetchCollection } from '../../src/input/formats/mongo/mongo.js';
import { isMongoUrl } from '../../src/input/sources/mongo/mongo-url.js';
import { redactUrl } from '../../src/model/urls.js';
import { formatReader, refusal, requestOf } from './formats-helpers.js';

const { context } = await formatReader();

test('MongoDB URLs are told from paths', () => {
  expect(['mongodb://h/d', 'mongodb+srv://h/d', 'mongodb.csv'].map(isMongoUrl)).toEqual([true, true, false]);
});

test.each([
  ['mongodb://a:1,b:2/shop', 'mongodb://a:1,b:2/shop'],
  ['mongodb://[::1]:27017/shop', 'mongodb://[::1]:27017/shop'],
  ['mongodb+srv://ann:secret@host/shop?proxyPassword=secret', 'mongodb+srv://ann:***@host/shop'],
  ['mongodb://ann:secret/shop', 'mongodb://ann:***'],
  ['postgresql+psycopg://ann:secret@host:5432/shop', 'postgresql+psycopg://***@host:5432/shop'],
  ['jdbc:sqlserver://host;password=a@secret', 'jdbc:sqlserver://***'],
  ['--names=https://secret@host/a.csv#secret', '--names=https://***@host/a.csv'],
  ['s3://bucket/a.csv?X-Amz-Signature=secret', 's3://bucket/a.csv'],
  ['C://data/a?b@c', 'C://data/a?b@c'],
])('%s is shown as %s', (url, shown) => {
  expect(redactUrl(url)).toBe(shown);
});

test('no piece of a password is shown, whatever characters it has', () => {
  const password = fc.string({ unit: fc.constantFrom(...'@:/?&=%#, ', 'SECRET') });
  const property = fc.property(password, password, (first, second) => {
    expect(redactUrl(`mongodb://ann:${first}@host/shop?proxyPassword=${second}`)).not.toContain('SECRET');
    expect(redactUrl(`mongodb://host/shop?proxyPassword=${second}`)).not.toContain('SECRET');
  });
  fc.assert(property, { seed: 5, numRuns: 2000 });
});

test.each([
  ['ann:SECRET@HOST/shop?serverSelectionTimeoutMS=200', 'server is running'],
  ['ann:SECRET@HOST', 'names no database'],
  ['ann:SECRET/SECRET@HOST/shop', '%2F'],
  ['ann:SECRET%zz@HOST/shop', 'not a valid'],
  ['HOST/shop?tlsCertificateKeyFilePassword=a&SECRET=1', 'not a valid'],
])('mongodb://%s is refused without its password', async (rest, cure) => {
  const hangsUp = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  await once(hangsUp, 'listening');
  const url = `mongodb://${rest.replace('HOST', `127.0.0.1:${hangsUp.address().port}`)}`;
  const error = await fetchCollection(context, url, 'orders', requestOf()).catch((reason) => reason);
  hangsUp.close();
  expect([error.name, error.message]).toEqual(['UsageError', expect.stringContaining(cure)]);
  expect(inspect([error, context.stages], { depth: null })).not.toMatch(/secret/i);
});

test('no refusal shows the secrets of a URL that stands where none is read', async () => {
  const url = 'postgresql://ann:SECRET@localhost/shop?password=SECRET';
  const misplaced = [
    [url],
    [`jdbc:${url}`],
    [url.replace('SECRET', 'a SECRET')],
    [[['a']], { names: url }],
    [[['a']], { algorithm: url }],
  ];
  for (const [input, options] of misplaced) {
    const message = await refusal(mine(input, { minCount: 1, ...options }));
    expect(message).toContain('postgresql://***@localhost/shop');
    expect(message).not.toContain('SECRET');
  }
});
