// A user's program on the library whose path is its argument.
import { pathToFileURL } from 'node:url';

const basketmill = await import(pathToFileURL(process.argv[2]));
const { createContext, inspect, mine, recommend, rules, writeItemsets, writeRules, TaskError, UsageError } = basketmill;
const show = (name, value) => console.log(name, JSON.stringify(value));
const steady = ({ baskets, minCount, rows, bySize, topItems, approximate, workers, skippedRows, warnings }) => [
  { baskets, minCount, rows, bySize, approximate, workers, skippedRows, warnings },
  topItems.slice(0, 2),
];
const fieldsOf = (value, names) => names.split(' ').map((name) => `${name}: ${typeof value[name]}`);
const workers = 2;

const mined = await mine([['tea', 'jam'], new Set(['tea', 7]), ['jam', 'tea'], []], { support: '25%', workers });
show('mine', [mined.itemsets, steady(mined.summary)]);

const heard = [];
const onProgress = (progress) => heard.push(progress);
const { summary } = await mine(['baskets.csv'], { minCount: 12, algorithm: 'son', partitions: 2, workers, onProgress });
show('summary', fieldsOf(summary, 'plan partitions candidates falsePositives milliseconds stages'));
show('stage', fieldsOf(summary.stages[0], 'id name steps shuffles start end tasks notes'));
const TASK_FIELDS = 'partition worker attempts start end recordsIn bytesIn recordsOut bytesOut bytesSpilled';
show('task', fieldsOf(summary.stages[0].tasks[0], TASK_FIELDS));
show('progress', fieldsOf(heard[0], 'stage done total'));

const found = await rules('baskets.csv', { minCount: 7, confidence: '70%', min: { lift: 2 }, sortBy: 'lift', workers });
show('rules', [found.rules, steady(found.summary)]);
show('recommend', await recommend(found.rules, ['pasta', 'bread'], { top: 2, sortBy: 'lift' }));
show('inspect', await inspect('rows.csv', { basket: 'order', items: 'product', where: { region: 'south' } }));

const toStream = { output: process.stdout, format: 'csv', minCount: 10, workers };
show('writeItemsets', steady(await writeItemsets('baskets.csv', toStream)));
show('writeRules', steady(await writeRules('baskets.csv', { ...toStream, confidence: 0.5 })));

const refusal = await mine('baskets.csv', { min_support: 0.1 }).catch((error) => error);
show('UsageError', [refusal instanceof UsageError, refusal.name, refusal.message]);
show('abort', await mine('baskets.csv', { top: 1, signal: AbortSignal.abort() }).catch(({ name }) => name));

const context = await createContext({ workers, memory: '64M', retries: 1, taskTimeout: 60 });
const failure = await context
  .parallelize([{}, null], 2)
  .map((record) => record.field)
  .collect()
  .catch((error) => error);
show('TaskError', [failure instanceof TaskError, failure.stage, failure.partition, failure.cause.name]);
await context.close();
show('closed', await context.parallelize([1]).count().catch(String));
