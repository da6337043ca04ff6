import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** Writes the first example of docs/jobs.md into a project that has the package, and gives it with its arguments. */
export function documentedJob(folder) {
  const [, source] = /```js\n(.*?)```/s.exec(readFileSync('docs/jobs.md', 'utf8'));
  mkdirSync(join(folder, 'node_modules'), { recursive: true });
  symlinkSync(resolve('.'), join(folder, 'node_modules/basketmill'), 'junction');
  writeFileSync(join(folder, 'aisles.mjs'), source);
  return { source, call: [join(folder, 'aisles.mjs'), 'datasets/orders.csv', 'datasets/products.csv'] };
}
