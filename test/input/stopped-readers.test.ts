// A reader blames the file only for what is wrong with the file.
import { afterEach, expect, test, vi } from 'vitest';
import { mine } from '../../src/index.js';
import { explainDamage } from '../../src/input/formats/columnar/columnar-reader.js';
import { Archive } from '../../src/input/formats/xlsx/archive.js';
import { scratchFolder } from '../helpers.js';
import { workbookOf } from './workbook-files.js';

const { write } = scratchFolder();
afterEach(() => vi.restoreAllMocks());

test('a workbook that is past its deadline on the main thread is read on a worker', async () => {
  const rows = [
    ['alias', 'item'],
    ['chai', 'tea'],
  ];
  const aliases = write(workbookOf([{ rows }]), 'aliases.xlsx');
  // The clock stands still, but for one leap as the workbook is opened.
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  const { open } = Archive;
  const opening = vi.spyOn(Archive, 'open').mockImplementation((file) => {
    clock.mockReturnValue(60_000);
    return open(file);
  });
  const { itemsets } = await mine([['tea'], ['chai']], { aliases, minCount: 2 });
  expect(itemsets).toMatchObject([{ items: ['tea'], count: 2 }]);
  expect(opening).toHaveBeenCalledOnce();
});

test.each([
  ['an abort', AbortSignal.abort().reason],
  ['a failed read', Object.assign(new Error('i/o error'), { code: 'EIO', syscall: 'read' })],
  ['a full disk that a library wraps', new Error('failed', { cause: { code: 'ENOSPC' } })],
])('%s is not called damage', (_, error) => {
  expect(explainDamage(error, { path: 'a', name: 'a', size: 0, version: 0 }, 'Parquet')).toBe(error);
});
