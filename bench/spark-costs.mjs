// Measures what Spark adds to a job: its start, a stage, a task and a shuffle.
//
//   node bench/spark-costs.mjs [MASTER] [WORK_DIR]
//
// It uses the pinned Spark of the tests, unless SPARK_HOME names another.
import { setTimeout } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { createContext } from '../dist/index.js';
import { installSpark } from '../scripts/install-spark.mjs';

const [master = 'local-cluster[2,1,1024]', workDir] = process.argv.slice(2);
const MEGABYTE = 1e6;

async function seconds(action) {
  const start = performance.now();
  await action();
  return (performance.now() - start) / 1000;
}

async function medianSeconds(action, runs = 3) {
  const times = [];
  while (times.length < runs) times.push(await seconds(action));
  return times.sort((a, b) => a - b)[runs >>> 1];
}

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

async function heldBytes() {
  collectGarbage();
  // Buffers are freed behind the collector.
  await setTimeout(500);
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

const print = (name, value, unit) => console.log(`${name.padEnd(44)}${value.toFixed(1).padStart(8)} ${unit}`);

if (!process.env.SPARK_HOME) Object.assign(process.env, installSpark());
const started = performance.now();
const context = await createContext({ master, workDir });
const slots = context.workers;
console.log(`${master}, ${slots} slots`);
print('start-up', (performance.now() - started) / 1000, 's');

const seeds = (partitions) => context.parallelize(Array(partitions).keys(), partitions);

/** The seconds that the tasks on both sides of a shuffle spend in Node, and its size. */
async function shuffleCost(partitions, makeRecords) {
  await seeds(partitions).flatMap(makeRecords, partitions).repartition(partitions).count();
  const tasks = context.stages.slice(-2).flatMap((stage) => stage.tasks);
  return {
    slotSeconds: tasks.reduce((sum, { start, end }) => sum + end - start, 0) / 1000,
    bytes: tasks.reduce((sum, { bytesSpilled }) => sum + bytesSpilled, 0),
  };
}

function* byteRuns() {
  for (let run = 0; run < 1024; run++) yield new Uint8Array(1 << 16).fill(run);
}

function* smallPairs() {
  for (let number = 0; number < 1e6; number++) yield [`item ${number}`, number];
}

function* oneForEachReducer(_, reducers) {
  for (let reducer = 0; reducer < reducers; reducer++) yield reducer;
}

try {
  const stageSeconds = (tasksEach) => medianSeconds(() => seeds(tasksEach * slots).count(), 9);
  // Up to four tasks a slot travel singly.
  const [one, four, many] = [await stageSeconds(1), await stageSeconds(4), await stageSeconds(504)];
  print('a Spark task, which may be a batch', ((four - one) / 3) * 1000, 'ms of a slot');
  print('a small task in a batch', ((many - four) / 500) * 1000, 'ms of a slot');
  print('a stage of one empty task a slot', one * 1000, 'ms');

  for (const [name, makeRecords] of [
    ['64 kB arrays', byteRuns],
    ['small pairs', smallPairs],
  ]) {
    const { slotSeconds, bytes } = await shuffleCost(4 * slots, makeRecords);
    print(`a shuffle of ${name}, written and read`, bytes / MEGABYTE / slotSeconds, 'MB/s a slot');
  }

  // Each block is a request to a bucket.
  const width = workDir?.startsWith('s3') ? 60 : 400;
  const { slotSeconds } = await shuffleCost(width, oneForEachReducer);
  print('a shuffle block', (slotSeconds / width ** 2) * 1e6, 'µs of a slot');

  const kept = seeds(2000).flatMap(oneForEachReducer, 2000).repartition(2000);
  const before = await heldBytes();
  await kept.take(1);
  print('a block of 2,000 by 2,000, in the driver', ((await heldBytes()) - before) / kept.partitions ** 2, 'bytes');
} finally {
  print('shutdown', await seconds(() => context.close()), 's');
}
