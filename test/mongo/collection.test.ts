import { readFileSync } from 'node:fs';
import { Decimal128, Long, ObjectId, UUID } from 'mongodb';
import { expect, test } from 'vitest';
import { inspect, mine } from '../../src/index.js';
import { fetchCollection } from '../../src/input/formats/mongo/mongo.js';
import { cli, jsonLines } from '../helpers.js';
import { formatReader, readTable, refusal, requestOf } from '../input/formats-helpers.js';
import { startMongod, startRelay } from './servers.js';

const { port, client } = await startMongod();
const HOST = `127.0.0.1:${port}`;
const SHOP = `mongodb://${HOST}/shop`;
const GROCERIES = process.env.BASKETMILL_GROCERIES ?? '../shared/data/groceries.csv';

const { context } = await formatReader();

let collections = 0;
async function load(documents, name = `c${collections++}`) {
  await client.db().collection(name).insertMany(documents);
  return name;
}

async function read(collection, { partitions = 1, url = SHOP, ...request } = {}) {
  context.resources.partitions = partitions;
  return readTable({ name: collection }, await fetchCollection(context, url, collection, requestOf(request)), {
    partitions,
  });
}

test.each([
  ['ObjectIds', () => new ObjectId()],
  ['64-bit numbers', (i) => Long.fromBigInt(2n ** 60n + BigInt(i))],
  ['UUIDs', () => new UUID()],
  ['numbers of several types', (i) => [i, i + 0.5, Long.fromInt(i), Decimal128.fromString(`${i}.25`)][i % 4]],
  ['objects', (i) => ({ shop: i % 3, order: i })],
  ['mixed types', (i) => [i, `id${i}`, new ObjectId(), i + 0.5, new Date(i), { n: i }][i % 6]],
])('every document is read once when the ids are %s', async (kind, idOf) => {
  const items = Array.from({ length: 60 }, (_, i) => `item${i}`);
  const name = await load(items.map((item, i) => ({ _id: idOf(i), items: [item] })));
  const inOrder = (await read(name, { columns: ['items'] })).lists('items').flat();
  expect(inOrder.toSorted()).toEqual(items.toSorted());
  for (const partitions of kind === 'mixed types' ? [2, 7, 64] : [2, 7]) {
    const table = await read(name, { columns: ['items'], partitions });
    expect(table.lists('items').flat()).toEqual(inOrder);
    expect(table.positions).toEqual(items.map((_, i) => i));
    expect(table.parts).toHaveLength(Math.min(60, partitions));
  }
});

test('every document is read once when JavaScript would reorder the keys of its id', async () => {
  const items = Array.from({ length: 60 }, (_, i) => `item${i}`);
  const idOf = (i) => new Map().set('shop', i % 3).set('2024', i);
  const name = await load(items.map((item, i) => ({ _id: idOf(i), items: [item] })));
  for (const partitions of [2, 7]) {
    expect((await read(name, { columns: ['items'], partitions })).lists('items').flat().sort()).toEqual(
      items.toSorted(),
    );
  }
});

test.each([
  ['ObjectIds', () => new ObjectId()],
  ['UUIDs', () => new UUID()],
  ['numbers', (i) => [i, i + 0.5, Long.fromInt(i)][i % 3]],
])('ranges of %s are plain queries, which any server answers from its index', async (_, idOf) => {
  const name = await load(Array.from({ length: 60 }, (_, i) => ({ _id: idOf(i), items: ['tea'] })));
  const requests = [];
  const { url } = await startRelay(port, (request) => void requests.push(request));
  expect((await read(name, { url, partitions: 3 })).lists()).toHaveLength(60);
  expect(['$gte', '$expr'].map((word) => Buffer.concat(requests).includes(word))).toEqual([true, false]);
});

test.each([
  ['snappy,zlib', true],
  ['zstd%2Czlib', true],
  ['snappy,zstd', false],
])('compressors=%s uses zlib if it may, and else none', async (compressors, isCompressed) => {
  const name = await load([{ items: ['tea'], note: 'x'.repeat(1e6) }]);
  const relay = await startRelay(port);
  expect((await read(name, { url: `${relay.url}?compressors=${compressors}` })).lists()).toEqual([['tea']]);
  expect(relay.received < 1e6).toBe(isCompressed);
});

test('a view is read as its pipeline gives it', async () => {
  const viewOn = await load([{ items: ['tea'], paid: true }, { items: ['jam'] }]);
  await client.db().createCollection('paid', { viewOn, pipeline: [{ $match: { paid: true } }] });
  expect((await read('paid', { partitions: 2 })).lists()).toEqual([['tea']]);
});

test('a user logs in with a password that needs escapes', async () => {
  const pwd = 'p@ss/w:rd%';
  await client.db().command({ createUser: 'bob', pwd, roles: ['read'] });
  const url = `mongodb://bob:${encodeURIComponent(pwd)}@${HOST}/shop`;
  expect((await read(await load([{ items: ['tea'] }]), { url })).lists()).toEqual([['tea']]);
});

test('a read whose connection is dropped is tried again, but not for ever', async () => {
  const items = Array.from({ length: 6000 }, (_, i) => `item${i}`);
  const name = await load(items.map((item, _id) => ({ _id, items: [item] })));
  let dropsLeft = 3;
  const { url } = await startRelay(port, (request) => request.includes('getMore') && dropsLeft-- > 0);
  expect((await read(name, { columns: ['items'], url })).lists('items').flat()).toEqual(items);
  expect(dropsLeft).toBeLessThan(0);
  dropsLeft = Infinity;
  expect(await refusal(read(name, { columns: ['items'], url }))).toContain('Cannot read from');
});

test('--limit fetches only as much as it needs', async () => {
  const documentOf = (_, _id) => ({ _id, items: [`item${_id}`], rare: _id % 500 === 0, note: 'x'.repeat(100) });
  const collection = await load([...Array.from({ length: 20_000 }, documentOf), { _id: 1e6, late: ['a'] }]);
  const relay = await startRelay(port);
  expect((await inspect(relay.url, { collection, items: 'items', limit: 3 })).firstBaskets).toEqual([
    ['item0'],
    ['item1'],
    ['item2'],
  ]);
  expect(relay.received).toBeLessThan(5e5);

  const firstItems = async (options) =>
    (await mine(SHOP, { collection, items: 'items', minCount: 1, ...options })).itemsets
      .map(({ items }) => items[0])
      .sort();
  const names = (count, step) => Array.from({ length: count }, (_, i) => `item${i * step}`).sort();
  expect(await firstItems({ limit: 1500, partitions: 3 })).toEqual(names(1500, 1));
  expect(await firstItems({ limit: 7, where: { rare: 'true' } })).toEqual(names(7, 500));
  expect(await firstItems({ limit: 99, where: { rare: 'true' } })).toEqual(names(40, 500));
  expect(await firstItems({ limit: 5, items: 'late' })).toEqual([]);
});

test('tune shows no secret of a URL', async () => {
  const collection = await load([{ items: ['a'] }]);
  const url = `${SHOP}?appName=hunter2`;
  const { stdout, stderr } = cli(['tune', url, '--collection', collection, '--top', '1', '--time-budget', '1']);
  expect(stdout).toContain(`basketmill mine ${SHOP} `);
  expect(stderr).toContain('without its password and options');
  expect(stdout + stderr).not.toContain('hunter2');
});

test('the only array is the basket, and values keep their digits', async () => {
  const [id, uuid] = [new ObjectId(), new UUID()];
  const items = [Long.fromString('9007199254740993'), Decimal128.fromString('1.10'), id, uuid, new Date(0), true, null];
  const table = await read(await load([{ items }, { other: 1 }]));
  expect(table.lists()).toEqual([['9007199254740993', '1.10', `${id}`, `${uuid}`, '1970-01-01', 'true'], []]);
});

test('dotted paths reach into arrays of sub-documents', async () => {
  const name = await load([{ items: [{ name: 'a', qty: 1 }, { name: 'b' }] }, { Items: [{ Name: 'c' }] }, {}]);
  expect((await read(name, { columns: ['ITEMS.name'] })).lists('items.name')).toEqual([['a', 'b'], ['c'], []]);
  expect(await refusal(read(name, { columns: ['items'] }))).toMatch(/document 1: .*items\.name/);
});

test('after the sample, only the named fields travel', async () => {
  const line = (i) => ({ name: 'tea', note: i < 1000 ? '' : 'x'.repeat(1e5) });
  const name = await load(Array.from({ length: 1020 }, (_, i) => ({ _id: i, items: [line(i)] })));
  const relay = await startRelay(port);
  const table = await read(name, { columns: ['items.name'], url: relay.url });
  expect(table.lists('items.name').flat()).toHaveLength(1020);
  expect(relay.received).toBeLessThan(5e5);
});

test('a late field is found, and an unknown one is absent', async () => {
  const name = await load([...Array.from({ length: 1100 }, (_, n) => ({ n })), { Late: ['a'] }]);
  expect((await read(name, { columns: ['late'], partitions: 3 })).lists('Late').flat()).toEqual(['a']);
  expect((await read(name, { columns: ['$where'] })).columns).toEqual(['_id', 'n', 'Late']);
});

test('names that look like query syntax are plain fields', async () => {
  const name = await load([JSON.parse('{"by":{"2024":["a"]},"__proto__":["b"]}')]);
  expect((await read(name, { columns: ['by.2024'] })).lists('by.2024')).toEqual([['a']]);
  expect((await read(name, { columns: ['__proto__'] })).lists('__proto__')).toEqual([['b']]);
});

test('an unknown collection or database is refused with the cure', async () => {
  await load([{}], 'known');
  expect(await refusal(read('knwon'))).toMatch(/no collection "knwon".*--collection.*known/);
  expect(await refusal(read(undefined))).toMatch(/--collection.*known/);
  expect(await refusal(read('known', { url: `mongodb://${HOST}/other` }))).toContain('name of the database');
});

test('a failed login does not show the password', async () => {
  const message = await refusal(read('known', { url: `mongodb://ann:hunter2@${HOST}/shop` }));
  expect(message).toContain('ann:***@');
  expect(message).not.toContain('hunter2');
});

test('the command mines a collection as it mines the file', async () => {
  const lines = readFileSync(GROCERIES, 'utf8').split(/\r?\n/).filter(Boolean);
  await load(
    lines.map((line) => ({ items: line.split(',') })),
    'orders',
  );
  const flags = ['--support', '1%', '--format', 'jsonl'];
  const fromMongo = cli(['mine', SHOP, '--collection', 'orders', '--items', 'items', ...flags]);
  expect(fromMongo.status, fromMongo.stderr).toBe(0);
  expect(jsonLines(fromMongo.stdout)).toHaveLength(333);
  expect(fromMongo.stdout).toBe(cli(['mine', GROCERIES, ...flags]).stdout);

  const sweep = ['--algorithm', 'son,apriori', '--partitions', '1,4', '--repeats', '1', '--warmups', '0'];
  const rows = jsonLines(cli(['bench', SHOP, '--collection', 'orders', '--items', 'items', ...flags, ...sweep]).stdout);
  expect(rows.map(({ itemsets }) => itemsets)).toEqual([333, 333, 333, 333]);
});
