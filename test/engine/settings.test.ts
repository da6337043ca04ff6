import { availableParallelism } from 'node:os';
import { expect, test } from 'vitest';
import { checkSettings, partitionsFor, usableCores } from '../../src/engine/scheduling/settings.js';
import { scratchFolder } from '../helpers.js';

const { folder, write } = scratchFolder();

test('default partitions follow the size and the workers', () => {
  const mebibytes = [0, 0.5, 3, 40, 400, 64_000];
  expect(mebibytes.map((size) => partitionsFor(size * 2 ** 20, 2))).toEqual([1, 1, 2, 4, 8, 1000]);
  expect(mebibytes.map((size) => partitionsFor(size * 2 ** 20, 16))).toEqual([1, 1, 3, 16, 32, 1008]);
});

test("default workers follow a container's quota and the budget", () => {
  write('max 100000\n', 'cpu.max');
  expect(usableCores(folder)).toBe(availableParallelism());
  write('50000 100000\n', 'cpu.max');
  expect(usableCores(folder)).toBe(1);
  expect(checkSettings({ memory: '32M' }).workers).toBe(1);
});
