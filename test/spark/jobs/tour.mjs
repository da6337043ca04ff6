// Uses each thing that must travel or survive a failure, and prints what it finds as JSON.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { currentTask, UsageError } from 'basketmill';
import { Stem, toStem } from './stems.mjs';

export function stemText(stem) {
  return stem instanceof Stem ? stem.text : 'a second copy of the module';
}

export function readsBesideItself() {
  return readFileSync(new URL('stems.mjs', import.meta.url), 'utf8').length;
}

export function chatters(number) {
  writeSync(2, 'noise from a task\n');
  if (process.env.CHATTER) console.log('noise from a task');
  return number;
}

export function throwsAndCounts(_, folder) {
  writeFileSync(join(folder, 'throws'), 'x', { flag: 'a' });
  throw new RangeError('out of range');
}

export function refusesOrHangs(number) {
  if (number === 0) throw new UsageError('Try another way.', 'TOO_BIG');
  for (;;);
}

export function diesOnce(number, folder) {
  if (existsSync(join(folder, 'died'))) return number;
  writeFileSync(join(folder, 'died'), '');
  process.exit(3);
}

export function tally(number, counters) {
  counters.add(`partition ${currentTask().partition}`);
  return [number, number];
}

const digest = (value) => createHash('sha256').update(JSON.stringify(value)).digest('hex');
const failureOf = (action) => action.then(undefined, (error) => error);

export default async function tour(context, [folder]) {
  const one = context.parallelize([7], 1);
  const numbers = context.parallelize(Array(60_000).keys(), 4).cache();
  const found = { workers: context.workers };

  found.stems = await context.parallelize(['apple', 'apply', 'pear'], 2).map(toStem).map(stemText).collect();
  found.beside = await one.map(readsBesideItself).collect();
  found.chatter = await one.map(chatters).collect();

  const squares = await context.broadcast(Float64Array.from({ length: 60_000 }, (_, index) => index * index));
  const offset = await context.broadcast(5);
  const sumOfSquares = () => numbers.map((number, table) => table[number], squares).reduce((a, b) => a + b);
  found.broadcasts = [await sumOfSquares(), await one.map((a, b) => a + b, offset).collect(), await sumOfSquares()];

  found.large = digest(await numbers.map((number) => `record number ${number}`).collect());
  const byRemainder = numbers.map((number) => [number % 7, number]).reduceByKey((a, b) => a + b, 3);
  found.together = await Promise.all([byRemainder.sortBy(([key]) => key).collect(), numbers.count()]);

  const counters = context.counters();
  const routed = numbers.map(tally, counters).partitionBy(3, Number).values();
  found.iterated = [];
  for await (const [first] of routed.glom()) found.iterated.push(first, await one.count());
  found.counters = [...counters].sort();
  for await (const number of context.parallelize([0, 1], 2).map((n) => {
    while (n === 1);
    return n;
  })) {
    found.left = number;
    break;
  }

  const thrown = await failureOf(one.map(throwsAndCounts, folder).collect());
  found.thrown = {
    message: thrown.message.replace(/^stage \d+ /, ''),
    place: /tour\.mjs:\d+/.exec(thrown.cause.stack)?.[0],
    runs: readFileSync(join(folder, 'throws')).length,
  };
  const refused = await failureOf(context.parallelize([0, 1], 2).map(refusesOrHangs).collect());
  found.refused = [refused.name, refused.code, await numbers.count()];

  found.died = [await one.map(diesOnce, folder).collect(), context.stages.at(-1).tasks[0].attempts];
  const lost = await failureOf(one.map(() => process.exit(3)).collect());
  found.lost = [lost.name, /Gave up after \d+ attempts/.exec(lost.message)?.[0], await numbers.count()];
  console.log(JSON.stringify(found));
}
