import { expect, test } from 'vitest';
import { mine } from '../../src/index.js';
import { refusal } from '../input/formats-helpers.js';
import { startMongod } from './servers.js';

const { port, client } = await startMongod('--replSet', 'shops');
const HOST = `127.0.0.1:${port}`;
const admin = client.db('admin');
const mineAt = (options = '') => mine(`mongodb://${HOST}/shop${options}`, { collection: 'orders', minCount: 1 });

test('a run waits for an election of 8 s, unless the URL says not to', async () => {
  await admin.command({ replSetInitiate: { _id: 'shops', members: [{ _id: 0, host: HOST }] } });
  const isPrimary = async () => (await admin.command({ hello: 1 })).isWritablePrimary;
  await expect.poll(isPrimary, { timeout: 60_000 }).toBe(true);
  await client
    .db()
    .collection('orders')
    .insertOne({ items: ['tea'] });

  await admin.command({ replSetStepDown: 60, force: true });
  const patient = mineAt();
  const eightSeconds = new Promise((resolve) => setTimeout(resolve, 8000));
  expect(await refusal(mineAt('?serverSelectionTimeoutMS=1000'))).toContain('no primary');
  await eightSeconds;
  await admin.command({ replSetFreeze: 0 });
  expect((await patient).itemsets).toMatchObject([{ items: ['tea'], count: 1 }]);
});
