// A user's job that takes the sources, steps and actions that came with fe63668. It sorts where no order is promised.
import { existsSync } from 'node:fs';

const add = (a, b) => a + b;

export default async function (context, [table, western]) {
  const show = (name, value) => console.log(name, JSON.stringify(value));
  const sorted = (records) => Array.from(records, (record) => JSON.stringify(record)).sort();
  const showSorted = async (name, dataset) => show(name, sorted(await dataset.collect()));

  const rows = await context.records(table, { where: { region: 'south' }, ignore: ['region'] });
  show('records', await rows.take(3));
  const baskets = await context.baskets(table, { basket: 'order', items: 'product', where: { region: 'south' } });
  await showSorted(
    'baskets',
    baskets.map((items) => items.toSorted()),
  );
  show('textFile', await context.textFile([western], { partitions: 2, encoding: 'windows-1252' }).collect());
  show(
    'fromPartitions',
    await context
      .fromPartitions('lists', [[1, 2], [], [3]])
      .glom()
      .collect(),
  );

  const words = context.parallelize(['tea', 'jam', 'bun', 'tea', 'rice', 'milk', 'jam', 'tea'], 3);
  const left = words.keyBy((word) => word.length);
  const right = context.parallelize([3, 5], 2).map((n) => [n, n * n]);
  show('keyBy', await left.collect());
  show('keys and values', [await left.keys().collect(), await left.values().collect()]);
  show('mapValues', await right.mapValues(add, 1).collect());
  show('flatMapValues', await right.flatMapValues((n) => [n, -n]).collect());
  show('zipWithIndex', await words.zipWithIndex().collect());

  await showSorted(
    'aggregateByKey',
    left.aggregateByKey(0, (size) => size + 1, add, 2),
  );
  await showSorted(
    'combineByKey',
    left.combineByKey(
      (word) => word.length,
      (sum, word) => sum + word.length,
      add,
      2,
    ),
  );
  const capped = context.bind((a, b, cap) => Math.min(a + b, cap), 2);
  await showSorted('bind', words.map((word) => [word, 1]).reduceByKey(capped));
  const others = context.parallelize(['tea', 'milk', 'oats']);
  await showSorted('subtract', words.subtract(others, 2));
  await showSorted('intersection', words.intersection(others, 2));
  await showSorted('cogroup', left.cogroup(right, 2));
  for (const join of ['leftOuterJoin', 'rightOuterJoin', 'fullOuterJoin']) await showSorted(join, left[join](right, 2));

  show('sortBy', await words.sortBy((word) => word, false, 2).collect());
  show('sortByKey', await left.sortByKey().collect());
  show('sortByKey with keyOf', await left.sortByKey(true, 2, (size) => -size).collect());
  show('sortByKey with options', await left.sortByKey({ ascending: false, partitions: 2 }).collect());
  show('partitionBy', await left.partitionBy(2, Number).values().glom().collect());

  show('first', await words.first());
  show('top', [await words.top(2), await words.top(1, (word) => word.length)]);
  show('takeOrdered', [await words.takeOrdered(2), await words.takeOrdered(1, (word) => -word.length)]);
  show('aggregate', await words.aggregate(0, (sum, word) => sum + word.length, add));
  show('countByKey', sorted(await left.countByKey()));
  show('countByValue', sorted(await words.countByValue()));
  const iterated = [];
  for await (const word of words) iterated.push(word);
  show('for await', iterated);

  const counters = context.counters();
  await words
    .map((word, sums) => sums.add(word, 2), counters)
    .named('tally', { ifUnnamed: true })
    .count();
  context.note('a note', 'tally');
  show('counters', [counters.get('tea'), sorted(counters)]);
  show('note', context.stages.at(-1).notes);
  const { partitions, memory, storageMemory, taskMemory } = context.resources;
  show('resources', [partitions, typeof memory, typeof storageMemory, typeof taskMemory, context.partitionsFor(1e9)]);
  show('context', [words.context === context, existsSync(context.scratchFolder()), context.signal.aborted]);
  show('warnings', { warnings: context.warnings });
}
