// A user's program on the functions and options that came with fe63668. Its argument is the path of the library.
import { pathToFileURL } from 'node:url';

const basketmill = await import(pathToFileURL(process.argv[2]));
const { createContext, evaluate, listBaskets, mine, recommendAll, rules, writeBaskets, writeRecommendations } =
  basketmill;
const show = (name, value) => console.log(name, JSON.stringify(value));
/** What is measured is shown by its type. */
const steady = ({ milliseconds, stages, ...rest }) => ({
  ...rest,
  milliseconds: typeof milliseconds,
  stages: typeof stages,
});
const showResult = (name, { summary, ...rows }) => show(name, { ...rows, summary: steady(summary) });
const workers = 2;
const byOrder = { basket: 'order', items: 'product', names: 'products.csv', nameColumn: 'label', workers };

show('exports', Object.fromEntries(Object.entries(basketmill).map(([name, value]) => [name, typeof value])));

const tested = await rules('baskets.csv', {
  minCount: 7,
  confidence: 0.6,
  significance: 0.01,
  correction: 'bonferroni',
  dropMirrors: true,
  measures: ['p', 'oddsRatio'],
  min: { phi: 0.5 },
  max: { imbalance: 0.9 },
  maxConsequent: 1,
  workers,
});
showResult('rules', tested);
const survey = { categorical: true, ignore: ['id'], missing: ['?'], weight: 'count', workers };
showResult('bins', await mine('people.csv', { ...survey, bins: { '*': 2 }, cuts: { age: [40] }, top: 6 }));
showResult(
  'sides',
  await rules('people.csv', { ...survey, bins: 2, left: ['age=*'], right: ['smokes=*'], minCount: 4, confidence: 0.5 }),
);
showResult('hierarchy', await mine('baskets.csv', { hierarchy: 'aisles.csv', levels: ['aisle'], top: 4, workers }));

const where = { order: { '>': 4 }, region: { '!=': 'south' } };
showResult('listBaskets', await listBaskets('rows.csv', { ...byOrder, where, containing: ['bread'] }));
showResult(
  'recommendAll',
  await recommendAll(tested.rules, [['pasta', 'bread'], ['milk', 'jam', 'tomato sauce'], ['soap']], {
    top: 2,
    sortBy: 'lift',
    workers,
  }),
);
const toStream = { ...byOrder, output: process.stdout, format: 'csv' };
show('writeBaskets', steady(await writeBaskets('rows.csv', { ...toStream, containing: ['jam'] })));
show('writeRecommendations', steady(await writeRecommendations(tested.rules, 'rows.csv', { ...toStream, top: 1 })));
show(
  'evaluate',
  steady(
    await evaluate('baskets.csv', { support: ['10%', 0.2], confidence: [0.5], folds: 2, top: 3, seed: 7, workers }),
  ),
);

const context = await createContext({ workers });
const dataset = context.textFile('baskets.csv', 2).map((line) => line.split(','));
show('mine a dataset', (await mine(dataset, { minCount: 14, exclude: ['coffee'] })).itemsets);
show('rules of a dataset', (await rules(dataset, { minCount: 14, confidence: 0.9 })).rules);
await context.close();
