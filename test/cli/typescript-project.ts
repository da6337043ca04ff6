import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

/** Writes these files into a project that has the package. */
export function writeProject(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  mkdirSync(join(folder, 'node_modules'), { recursive: true });
  symlinkSync(resolve('.'), join(folder, 'node_modules/basketmill'), 'junction');
}

/** A job with each kind of import, whose types make its compiled lines differ from these. */
export const TOUR = {
  'job.ts': `import { Context, mine } from 'basketmill';
import { scaled } from './lib/steps.js';
import { Unit, check } from './lib/units.ts';
import { old } from './lib/old.cjs';
import settings from './settings.json';
interface Failure {
  cause?: Error;
}
export const disposing = (n: number): number => {
  using _ = { [Symbol.dispose]: () => n++ };
  return n + Unit.Dozen;
};
const places = (error: Error & Failure) => (error.cause ?? error).stack?.match(/\\w+\\.c?ts:\\d+/)?.[0];
export default async function (context: Context) {
  const numbers = context.parallelize([1, 2], 2);
  const inline = numbers.map((n: number) => n).filter(
    (n) =>
      // @ts-expect-error
      n.no.such,
  );
  console.log(JSON.stringify({
    results: await numbers.map(scaled).map(disposing).map(old).map((n, by) => n + by, settings.by).collect(),
    url: await numbers.map(() => import.meta.url.split('/').pop()).first(),
    mined: (await mine(numbers.map(() => ['a']), { minCount: 2 })).itemsets.length,
    inline: await inline.count().catch(places),
    exported: await numbers.map(check).count().catch(places),
    commonJs: await numbers.map(() => 0).map(old).count().catch(places),
    driver: await (async () => check(1))().catch(places),
  }));
}`,
  'lib/steps.ts': `import { readFileSync } from 'node:fs';
import { currentTask } from 'basketmill';
import { twice } from 'twice';
import { Unit } from './units';
export function scaled(n: number) {
  return twice(n) * Unit.Dozen + currentTask().partition + Number(readFileSync(new URL('offset', import.meta.url)));
}`,
  'lib/steps.js': "throw new Error('left by an earlier tsc');",
  'lib/offset': '100',
  'lib/units.ts': `import './steps.js';
export enum Unit {
  Dozen = 12,
}
type Never = never;

export function check(n: number): Never {
  throw new RangeError(String(n));
}`,
  'lib/old.cts': `import assert = require('node:assert');
type Count = number;

export function old(n: Count) {
  if (n === 0) throw new RangeError('none');
  assert(__filename.endsWith('old.cts'));
  return -n;
}`,
  'settings.json': '{ "by": 1000 }',
  'node_modules/twice/index.js': 'exports.twice = (n) => 2 * n;',
};

export const TOUR_OUTPUT = {
  results: [1000 - (24 + 100 + 12), 1000 - (48 + 1 + 100 + 12)],
  url: 'job.ts',
  mined: 1,
  inline: 'job.ts:19',
  exported: 'units.ts:8',
  commonJs: 'old.cts:5',
  driver: 'units.ts:8',
};
