// Prints the Nodes that run its tasks, and again after each line of its input.
import { createInterface } from 'node:readline';

export default async function nodes(context) {
  // A task takes a while, so that one executor does not run them all.
  const tasks = context.parallelize(Array(4).keys(), 4).map(() => {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
    return process.execPath;
  });
  const report = async () => console.log(JSON.stringify([...new Set(await tasks.collect())].sort()));
  await report();
  for await (const _ of createInterface(process.stdin)) await report();
}
