// A script that uses the library, and ends with its context open.
import { writeFileSync } from 'node:fs';
import { createContext } from 'basketmill';

const [master, workDir, heardFile] = process.argv.slice(2);
const onProgress = ({ done }) => done === 1 && writeFileSync(heardFile, '');
const context = await createContext({ master, workDir, workers: 1, onProgress });

// The second task ends only when the driver has heard of the first, so outcomes must arrive one by one.
const doubled = context.parallelize([0, 1], 2).map((number, path) => {
  while (number === 1 && !process.getBuiltinModule('node:fs').existsSync(path));
  return 2 * number;
}, heardFile);
console.log(JSON.stringify([context.workers, await doubled.collect()]));
