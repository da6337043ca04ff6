import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { cli, scratchFolder } from '../helpers.js';
import { TOUR, TOUR_OUTPUT, writeProject } from './typescript-project.js';

const { folder, path, write } = scratchFolder();
writeProject(folder, TOUR);
const run = (...args) => cli(['run', ...args, '--workers', '1'], { cwd: folder });

test('a TypeScript job runs with its imports, names its own lines in stacks, and leaves no files', () => {
  const workDir = path('a (work) folder #1');
  const { stdout, stderr } = run('job.ts', '--work-dir', workDir);
  expect(stderr).toBe('');
  expect(JSON.parse(stdout)).toEqual(TOUR_OUTPUT);
  expect(readdirSync(workDir)).toEqual([]);
});

test('a CommonJS job runs, and a syntax error in an import names its file and line', () => {
  write("import { n } from './part.mjs';\nexport default () => console.log(n);", 'common.cts');
  write('export const n: number = 7;', 'part.mts');
  expect(run('common.cts').stdout).toBe('7\n');
  write('type N = number;\n\nexport const n: N = = 7;', 'part.mts');
  expect(run('common.cts')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('part.mts, line 3: Unexpected'),
  });
});

test('the calls that closure errors show pass strict tsc, and give the right answers', () => {
  // Bars set the faulty call apart from those around it.
  const CALLS = [
    ['.filter(([, n]) => n > least)', [['b', 3]]],
    ['.map(([key]: [string, number]): number => table.value.get(key)! + least)', [7, 7, 8]],
    ['.map(([, n], step) => (half(n * step) as number) + least, step)', [7, 12, 17]],
    ['.mapPartitionsWithIndex(async (index) => [index + least])', [2]],
    ['.flatMap(function* ([key]) { yield key + names.length; })', ['a1', 'a1', 'b1']],
    ['.values()|.groupBy((n) => n > least)|.sortByKey().values()', [[1, 2], [3]]],
    ['.reduceByKey((a, b) => a + b + least)|.sortByKey().values()', [5, 3]],
    ['.aggregateByKey(zero, (sum, n) => sum + n * least, merge)|.values()', [6, 6]],
    ['.sortBy(([, n]) => n % least, false)|.values()', [1, 3, 2]],
    ['.top(1, ([key]) => table.value.get(key)! * least)', [['b', 3]]],
    ['.values()|.fold(zero, (a, b) => Math.min(a + b, least))', 2],
    ['.values()|.max((n) => -n * least)', 1],
    ['.foreach(([key]) => counters.add(key))', null],
  ];
  // The compiler renames the inner `least`.
  const jobOf = (calls) => `import type { Context } from 'basketmill';
    export const least = 0;
    export default async function (context: Context) {
      const pairs = context.parallelize<[string, number]>([['a', 1], ['a', 2], ['b', 3]], 1);
      const [least, names, half, counters] = [2, ['x'], (n: number) => n / 2, context.counters()];
      const table = await context.broadcast(new Map([['a', 5], ['b', 6]]));
      const [zero, step, merge] = [0, 10, (a: number, b: number) => a + b];
      const results = [];
      for (const attempt of [${calls.map((call) => `\n() => pairs${call.replaceAll('|', '')}`)}]) {
        const result = attempt();
        const answer: Promise<unknown> = 'collect' in result ? result.collect() : result;
        results.push(await answer.catch((error) => error.message));
      }
      console.log(JSON.stringify(results));
    }`;
  const disposes = '.map(() => { using _ = null; })';
  const messages = JSON.parse(run(write(jobOf([...CALLS.map(([call]) => call), disposes]), 'captures.mts')).stdout);
  expect(messages.pop()).toMatch(/`using`.* Export the function/);
  const corrected = CALLS.map(([call], index) => {
    expect(messages[index]).not.toContain('least2');
    return call.replace(/[^|]*=>[^|]*|^.*function.*/, /^ {2}(\..*)/m.exec(messages[index])[1]);
  });
  const job = write(jobOf(corrected), 'corrected.mts');
  const tsc = [resolve('node_modules/typescript/bin/tsc'), '--strict', '--noEmit', '--module', 'nodenext', job];
  expect(spawnSync(process.execPath, tsc, { cwd: folder, encoding: 'utf8' })).toMatchObject({ status: 0, stdout: '' });
  expect(JSON.parse(run(job).stdout)).toEqual(CALLS.map(([, expected]) => expected));
});

test('what no argument can carry gets the advice to export, and no corrected call', () => {
  write('export const enum Size { Large = 3 }\nexport const least = 2;', 'sizes.ts');
  const uses = ['all.least', 'Size.Large', "basename('a/b').length", 'scale.of(1)'];
  const job = `import { basename } from 'node:path';
    import * as all from './sizes.js';
    import { Size } from './sizes.js';
    export default async function (context: any) {
      const scale = new (class { of(n: number) { return n; } })();
      for (const add of [${uses.map((use) => `\n(n: number) => n + ${use}`)}])
        await context.parallelize([1]).map(add).collect().catch((error: Error) => console.log(error.message));
    }`;
  const messages = run(write(job, 'stranded.ts')).stdout.trimEnd().split('\n');
  expect(messages[0]).toContain('uses all from outside');
  expect(messages).toEqual(uses.map(() => expect.stringContaining('Export the function from its module')));
});

test('in a CommonJS project, what a CommonJS module exports is imported as tsc would', () => {
  const project = path();
  writeProject(project, {
    'package.json': '{ "type": "commonjs" }',
    'node_modules/hidden/index.js': 'Object.assign(module.exports, { twice: (n) => 2 * n });',
    'node_modules/compiled/index.js': 'exports.__esModule = true; exports.default = (n) => n + 1; exports.ten = 10;',
    'node_modules/plain/index.js': 'module.exports = (n) => -n;',
    'node_modules/modern/package.json': '{ "type": "module" }',
    'node_modules/modern/index.js': 'export const hundred = 100;',
    'all.ts': "export * from 'compiled';\nexport { twice } from 'hidden';",
    'job.ts': `import next from 'compiled';
      import { hundred } from 'modern';
      import negated from 'plain';
      import { ten, twice } from './all';
      export const step = (n: number) => negated(next(twice(n))) * ten + hundred;
      export default async (context: any) => console.log(await context.parallelize([1, 2]).map(step).collect());`,
  });
  expect(run(join(project, 'job.ts'))).toMatchObject({ stdout: '[ 70, 50 ]\n', stderr: '' });
});

test('run, bench and tune show the frames of a failed job, and none of the engine below them', () => {
  const job = write(
    `type Never = never;
    const fail = (): Never => { throw new RangeError('too large'); };
    export const step = () => fail();
    export default (context: any, [where]: string[]) =>
      where === 'task' ? context.parallelize([1], 1).map(step).count() : fail();`,
    'failing.ts',
  );
  const placesIn = ({ stderr }) => stderr.match(/^ +at .*/gm).map((frame) => /[\w.]+:\d+/.exec(frame)?.[0]);
  expect(placesIn(run(job, 'task'))).toEqual(['failing.ts:2', 'failing.ts:3']);
  expect(placesIn(run(job, 'driver'))).toEqual(['failing.ts:2', 'failing.ts:5']);
  expect(placesIn(cli(['bench', '--job', job, 'task']))).toEqual(['failing.ts:2', 'failing.ts:3']);
  expect(placesIn(cli(['tune', '--job', job, 'driver']))).toEqual(['failing.ts:2', 'failing.ts:5']);
});

test('a sweep compiles a job once, and removes what it compiled', () => {
  const job = write(
    `import { writeFileSync } from 'node:fs';
    export default () => writeFileSync(import.meta.filename, 'no longer a job');`,
    'once.ts',
  );
  const workDir = path('sweep');
  const flags = ['--repeats', '2', '--format', 'jsonl', '--work-dir', workDir];
  expect(JSON.parse(cli(['bench', '--job', job, ...flags]).stdout)).toMatchObject({ status: 'ok', error: null });
  expect(readdirSync(workDir)).toEqual([]);
});
