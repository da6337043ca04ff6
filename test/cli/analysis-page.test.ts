// Runs the commands of docs/analysis.md in their order.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { listBaskets, rules } from '../../src/index.js';
import { CLI, scratchFolder } from '../helpers.js';

const { folder } = scratchFolder();
const linesOf = (name) => readFileSync(join(folder, name), 'utf8').trimEnd().split('\n');

test('the walk-through ends with ten significant rules that predict', async () => {
  const said = {};
  for (const [, words] of readFileSync('docs/analysis.md', 'utf8').matchAll(/^basketmill ((?:.*\\\n)*.*)/gm)) {
    const { status, stderr } = spawnSync('sh', ['-c', `"${process.execPath}" "${CLI}" ${words}`], {
      cwd: folder,
      encoding: 'utf8',
    });
    expect([status, stderr]).toEqual([0, expect.not.stringContaining('Warning')]);
    said[words.split(' ')[0]] ??= stderr;
  }
  expect(said.evaluate).toContain('The rules beat popularity. The best setting, --support 0.5%');
  expect(said.rules).toMatch(/^10 rules.*\nTested /s);

  const chances = await listBaskets(join(folder, 'ten.xlsx'), { items: 'p' });
  expect(chances.baskets.map(({ items }) => Number(items[0]) <= 0.01)).toEqual(Array(10).fill(true));
  const pair = { minCount: 100, confidence: 0.5, maxSize: 2, containing: ['119', '232'] };
  const [{ count }] = (await rules(join(folder, 'baskets.txt'), pair)).rules;
  expect(linesOf('behind.csv')).toHaveLength(1 + count);
  expect(new Set(linesOf('next.csv').map((line) => line.split(',')[0])).size).toBe(1 + 20_000);
  for (const page of ['evaluation.html', 'rules.html']) expect(linesOf(page)[0]).toMatch(/<!doctype html>/i);
});
