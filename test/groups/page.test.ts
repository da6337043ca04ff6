// Runs the commands of docs/groups.md.
import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { CLI, scratchFolder } from '../helpers.js';

const { folder, path } = scratchFolder();

test('the page answers its questions', () => {
  symlinkSync(resolve('datasets'), path('datasets'), 'junction');
  const commands = readFileSync('docs/groups.md', 'utf8').matchAll(/^basketmill ((?:.*\\\n)*.*)/gm);
  const [differences, bundles, apart] = Array.from(commands, ([, words]) => {
    const run = spawnSync('sh', ['-c', `"${process.execPath}" "${CLI}" ${words}`], { cwd: folder, encoding: 'utf8' });
    expect([run.status, run.stderr]).toEqual([0, expect.not.stringContaining('Warning')]);
    return run.stdout.trimEnd().split('\n').slice(1);
  });
  expect(differences[0]).toMatch(/^Q2 .* charcoal, sausages$/);
  expect([bundles.length, bundles[0]]).toEqual([5, expect.stringMatching(/cheese, wine$/)]);
  expect(apart[0]).toMatch(/(tea => coffee|coffee => tea)$/);
  expect(readFileSync(path('changes.html'), 'utf8')).toContain('The strongest differences');
  expect(readFileSync(path('by-quarter.csv'), 'utf8')).toMatch(/^group,antecedent,consequent,.*\nQ1,.*\nQ2,/s);
});
