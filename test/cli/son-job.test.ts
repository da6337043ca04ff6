import { copyFileSync, mkdirSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { cli, jsonLines, scratchFolder } from '../helpers.js';
import { asLines, frequentItemsets, skewedBaskets } from '../oracle.js';

// A project of its own, which sees only what the package exports.
const { folder, path, write } = scratchFolder();
mkdirSync(path('node_modules'));
symlinkSync(resolve('.'), path('node_modules/basketmill'), 'junction');
copyFileSync('test/cli/son-job.mjs', path('son.mjs'));

const baskets = skewedBaskets(4, 600, 25, 7);
const file = write(asLines(baskets));
const spelled = (itemsets) => itemsets.map(({ items, count }) => `${items} (${count})`).sort();

test.each([1, 3, 7])("SON as a user's job finds the frequent itemsets in %i partitions", (partitions) => {
  const { stdout, stderr } = cli(['run', 'son.mjs', file, '30', '--partitions', `${partitions}`, '--explain'], {
    cwd: folder,
  });
  expect(stderr).toMatch(new RegExp(`\\d+ candidates from ${partitions} partitions`));
  const expected = frequentItemsets(baskets, 30);
  expect(expected.filter(({ items }) => items.length === 3)).not.toEqual([]);
  expect(spelled(jsonLines(stdout))).toEqual(spelled(expected));
});
