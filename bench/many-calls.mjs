// node many-calls.mjs LIBRARY FILE CALLS AT_ONCE: prints, as JSON, the memory after one call of mine and after many.
// It never asks for a collection, as a user's program would not.
import { setTimeout } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';

const [library, file, calls, atOnce] = process.argv.slice(2);
const { mine } = await import(pathToFileURL(library));
const call = async () => (await mine(file, { support: '1%' })).itemsets.length;

async function settledMemory() {
  await setTimeout(500);
  const { external, rss } = process.memoryUsage();
  return { external, rss };
}

const expected = await call();
const afterOne = await settledMemory();
for (let done = 0; done < Number(calls); done += Number(atOnce)) {
  const found = await Promise.all(Array.from({ length: Number(atOnce) }, call));
  if (found.some((count) => count !== expected)) throw new Error(`Calls disagree: ${[...new Set(found)]}.`);
}
console.log(JSON.stringify([afterOne, await settledMemory()]));
