// What is said of a result that is too large, and of the cores that a run could use.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Random } from '../../src/model/random.js';
import { describeCriticalPath } from '../../src/output/explain.js';
import { CLI, cli, scratchFolder } from '../helpers.js';

const { path, write } = scratchFolder();
const random = new Random(16, 0);
const basket = () => [...Array(40).keys()].filter((item) => random.chance(0.9 - item / 100)).join(' ');
const DENSE = write(`${Array.from({ length: 2000 }, basket).join('\n')}\n`);

const numberAfter = (words, text) => Number(new RegExp(`${words} ?([\\d,]+)`, 'm').exec(text)[1].replaceAll(',', ''));
/** On a busy machine, a note on the size comes before the summary. */
const rowsOf = (...args) => numberAfter('^', cli([...args, '--format', 'fimi', '--output', path()]).stderr);
const expectNear = (estimate, actual) => expect(Math.abs(Math.log2(estimate / actual))).toBeLessThan(1);

test.each([
  [['mine', DENSE], 260],
  [['rules', DENSE, '--confidence', '0.7'], 440],
])('the refusal of %j has the size, and a threshold that is within the limit', (command, minCount) => {
  const { status, stderr } = cli([...command, '--min-count', `${minCount}`, '--max-results', '20000']);
  expect([status, stderr]).toEqual([2, expect.stringContaining('There are more than 20,000 results')]);
  const proposed = rowsOf(...command, '--min-count', `${numberAfter('--min-count', stderr)}`, '--max-results', '20000');
  expectNear(proposed, 10_000);
  expectNear(proposed, numberAfter('would give about', stderr));
  expectNear(numberAfter('looks like about', stderr), rowsOf(...command, '--min-count', `${minCount}`));
});

test('a long run says what it is heading for, and goes on', async () => {
  const run = spawn(process.execPath, [CLI, 'mine', DENSE, '--min-count', '20', '--max-results', '1e15']);
  const [note] = await once(run.stderr, 'data');
  expect([run.exitCode, `${note}`]).toEqual([
    null,
    expect.stringMatching(/^Note: The result looks like about [\d,]{11,} itemsets\. --min-count/),
  ]);
  run.kill();
  await once(run, 'close');
});

function stage(id, ...spans) {
  const [start, end] = [Math.min(...spans.flat()), Math.max(...spans.flat())];
  return { id, name: `s${id}`, start, end, tasks: spans.map(([start, end]) => ({ start, end })) };
}

test('stages that ran side by side share the cores in the estimate', () => {
  const estimates = describeCriticalPath([stage(1, [100, 200]), stage(2, [100, 200], [200, 300], [200, 300])], 300)[2];
  expect(estimates).toContain('2 cores 1.7× (300 ms), 4 cores 2.5× (200 ms)');
});

test('the critical path is the time without tasks, and no stage is shorter than its largest', () => {
  expect(describeCriticalPath([stage(1, [100, 400], [100, 200]), stage(2, ...Array(4).fill([450, 550]))], 600)).toEqual(
    [
      'The driver worked alone for 200 ms of 600 ms (33.3%).',
      'The largest task took 300 ms, in stage 1 (s1).',
      expect.stringMatching(
        /^Estimated.*: 2 cores 1\.4× \(700 ms\), 4 cores 1\.7× \(600 ms\), 6 cores 1\.7× \(600 ms\)/,
      ),
    ],
  );
  expect(describeCriticalPath([], 5)).toEqual([]);
});

test('--explain and the report show it', () => {
  const [report, output] = [path(), path()];
  const { stderr } = cli(['mine', DENSE, '--support', '70%', '--explain', '--report', report, '--output', output]);
  for (const text of [stderr, readFileSync(report, 'utf8')])
    expect(text).toMatch(/Critical path.*driver.*largest task.*Estimated/s);
});
