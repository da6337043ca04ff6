// npm run bench -- [SUITE...] [flags]. docs/performance.md lists the suites and the flags.
import { availableParallelism, cpus, totalmem, type } from 'node:os';
import { formatBytes } from '../src/model/text.js';
import { analysis } from './analysis-suite.js';
import { bucket } from './bucket-suite.js';
import { count } from './count-suite.js';
import { listing, parts, search } from './everyday-suites.js';
import { dataframes, frames } from './frame-suite.js';
import { groups } from './groups-suite.js';
import { aliases, jobs, largeValues, spill, wide } from './job-suites.js';
import { kernels } from './kernel-suite.js';
import { calls, memory } from './memory-suite.js';
import { notebookSuite } from './notebook-suite.js';
import * as reading from './reading-suites.js';
import { manyRules, results } from './result-suites.js';
import { sequences } from './sequence-suite.js';
import { series } from './series.js';
import { suiteNames } from './setup.js';
import { algorithms, csv, deep, large, pcy, peers, scaling, spark, startup } from './speed-suites.js';

const suites: Record<string, () => Promise<void>> = {
  series,
  large,
  algorithms,
  pcy,
  peers,
  deep,
  search,
  listing,
  parts,
  csv,
  scaling,
  startup,
  spark,
  jobs,
  wide,
  spill,
  'large-values': largeValues,
  aliases,
  ...reading,
  results,
  analysis,
  count,
  groups,
  sequences,
  bucket,
  frames,
  dataframes,
  notebook: notebookSuite,
  'many-rules': manyRules,
  kernels,
  memory,
  calls,
};
const unknown = suiteNames.filter((name) => !Object.hasOwn(suites, name));
if (unknown.length > 0) {
  console.error(`There is no suite ${unknown.join(', ')}. Choose from ${Object.keys(suites).join(', ')}.`);
  process.exit(2);
}

console.log(
  `${availableParallelism()} × ${cpus()[0].model}, ${formatBytes(totalmem())}, ${type()}, Node ${process.version}`,
);
for (const name of suiteNames.length > 0 ? suiteNames : ['large', 'kernels']) {
  console.log(`\n## ${name}\n`);
  await suites[name]();
}
