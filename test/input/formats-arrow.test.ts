import { map, tableFromArrays, tableToIPC, utf8 } from '@uwdata/flechette';
import { expect, test } from 'vitest';
import { plainBytes } from '../../src/input/formats/plain-bytes.js';
import { snapshotFile } from '../../src/input/sources/files.js';
import { scratchFolder } from '../helpers.js';
import { formatReader, refusal } from './formats-helpers.js';
import { arrow } from './stored-files.js';

const { read } = await formatReader();
const { write } = scratchFolder();

test('columns that differ only in case are both read', async () => {
  const bytes = arrow({ Tea: [true, false], tea: [true, true] }, 'file');
  const { cells } = await read('arrow', bytes, { layout: 'one-hot' });
  expect([cells('Tea'), cells('tea')]).toEqual([
    ['true', 'false'],
    ['true', 'true'],
  ]);
});

test('of two spellings of a key in a map, the typed one is read', async () => {
  const cart = [
    new Map([['tea', 'c']]),
    new Map([
      ['Tea', 'a'],
      ['tea', 'b'],
    ]),
  ];
  const bytes = tableToIPC(tableFromArrays({ cart }, { types: { cart: map(utf8(), utf8()) } }), { format: 'file' });
  expect((await read('arrow', bytes, { columns: ['cart.tea'] })).cells('cart.tea')).toEqual(['c', 'b']);
  expect(await refusal(read('arrow', bytes, { columns: ['cart.TEA'] }))).toMatch(/^data.arrow, row 2: two keys/);
});

test('a second stream after the first, or a cut in a message, is refused', async () => {
  const stream = arrow({ items: [['a'], ['b']] }, 'stream');
  expect(await refusal(read('arrow', Buffer.concat([stream, stream])))).toContain('not a single stream');
  expect(await refusal(read('arrow', stream.subarray(0, -12)))).toContain('cut off');
});

test.each([2, -1])('the code %i of a dictionary of two is refused', async (code) => {
  const bytes = Buffer.from(arrow({ item: ['a', 'b', 'b', 'a', 'b'] }, 'stream'));
  bytes.writeInt32LE(code, bytes.lastIndexOf(Buffer.from(Int32Array.of(0, 1, 1, 0, 1).buffer)));
  expect(await refusal(read('arrow', bytes))).toContain('points outside its buffer');
});

test('only a whole stream without compression is as small as it looks', () => {
  const bytes = arrow({ tea: [true, false] }, 'stream');
  const paths = [write(bytes, 'a.arrows'), write(bytes.subarray(0, 30), 'b.arrows'), 'test/input/files/zstd.arrows'];
  expect(paths.map((path) => plainBytes([snapshotFile(path)]))).toEqual([
    bytes.length,
    Number.POSITIVE_INFINITY,
    Number.POSITIVE_INFINITY,
  ]);
});
