import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { documentedJob } from '../cli/documented-job.js';
import { TOUR, TOUR_OUTPUT, writeProject } from '../cli/typescript-project.js';
import { cli, scratchFolder } from '../helpers.js';
import { random } from '../oracle.js';
import { job, onSpark, outputOf, sparkEnv } from './helpers.js';

const { path, write } = scratchFolder();

test('the operators give on the cluster what they give in PySpark', () => {
  const next = random(8);
  const files = [0, 10].map((first) => {
    const pairs = Array.from({ length: 120 }, () => [`key ${first + Math.floor(30 * next())}`, Math.floor(9 * next())]);
    return write(JSON.stringify(pairs));
  });
  const comparable = (run) => {
    const { anyOrder, inOrder } = JSON.parse(outputOf(run));
    return [
      Object.entries(anyOrder).map(([name, rows]) => [name, rows.map((row) => JSON.stringify(row)).sort()]),
      inOrder,
    ];
  };
  const env = { ...sparkEnv, SPARK_LOCAL_IP: '127.0.0.1' };
  const expected = comparable(
    spawnSync(env.PYSPARK_PYTHON, [job('operators.py'), ...files], { env, encoding: 'utf8' }),
  );
  expect(expected[0].filter(([, rows]) => rows.length === 0)).toEqual([]);
  expect(comparable(onSpark(['run', job('operators.mjs'), ...files]))).toEqual(expected);
});

test('tasks that travel in batches are each reported once, and a lost one is named', () => {
  const upTo = (count) => Array(2).fill([...Array(count).keys()]);
  expect(JSON.parse(outputOf(onSpark(['run', job('many-tasks.mjs'), '--retries', '1'])))).toEqual({
    small: upTo(1000),
    slow: upTo(24),
    lost: ['TaskError', 31],
  });
});

test('the sources, and a mined dataset, give what they give on threads', () => {
  const { source, call } = documentedJob(path());
  const rest = `export const size = (basket) => basket.length;
    export default async function (context, [orders, products, text]) {
      await aisles(context, [orders, products]);
      console.log(await context.textFile(text).collect());
      console.log(await (await context.baskets('datasets/shop.csv')).map(size).top(3));
    }`;
  writeFileSync(call[0], source.replace('export default async function', 'async function aisles') + rest);
  const args = ['run', ...call, write(gzipSync(Buffer.from('caf\xe9\n', 'latin1'))), '--partitions', '3'];
  expect(outputOf(onSpark(args))).toBe(outputOf(cli(args)));
});

test('a TypeScript job gives what it gives on threads, and names the same lines', () => {
  const project = path();
  writeProject(project, TOUR);
  expect(JSON.parse(outputOf(onSpark(['run', 'job.ts'], { cwd: project })))).toEqual(TOUR_OUTPUT);
});

test('aliases gives the same bytes', () => {
  const args = ['aliases', write('Python,python\nPython,Pyton\n'), '--min-count', '2', '--no-header'];
  expect(outputOf(onSpark(args))).toBe(outputOf(cli(args)));
});
