// The index against the scan of `recommend`, on rules whose measures take so few values that most of them tie.
import { expect, test } from 'vitest';
import { recommend } from '../../src/index.js';
import { Random } from '../../src/model/random.js';
import { RowsBuilder, rowAt, rowCount } from '../../src/model/rows.js';
import { indexRules, recommendFor } from '../../src/wasm/rules/rule-index.js';
import { listRules } from '../../src/wasm/rules/rule-list.js';

const RUNS = Number(process.env.PROPERTY_RUNS ?? 40);
const nameOf = (id) => `i${String(id).padStart(3, '0')}`;

function rowsOf(lists) {
  const builder = new RowsBuilder();
  for (const list of lists) {
    builder.pushRange(list, 0, list.length);
    builder.endRow();
  }
  return builder.take();
}

test.each(Array.from({ length: RUNS }, (_, seed) => seed))('the index agrees with a scan, seed %i', async (seed) => {
  const random = new Random(seed, 0);
  const itemCount = random.between(2, 30);
  const pick = (values) => values[random.between(0, values.length - 1)];
  const some = (least, most) => [
    ...new Set(Array.from({ length: random.between(least, most) }, () => random.between(0, itemCount - 1))),
  ];
  const sides = Array.from({ length: pick([0, 5, 60, 600]) }, () => [some(random.chance(0.01) ? 0 : 1, 5), some(1, 3)]);
  const rules = sides.map(([left, right]) => ({
    antecedent: left.map(nameOf),
    consequent: right.map(nameOf),
    zhang: pick([-1, -0.5, -0, 0, 0.3, 0.1 + 0.2, Number.POSITIVE_INFINITY]),
    confidence: pick([0.5, 1]),
    lift: pick([1, 2]),
    count: pick([1, 2]),
  }));
  const column = (name) => Float64Array.from(rules, (rule) => rule[name]);
  const index = indexRules(
    {
      antecedents: rowsOf(sides.map(([left]) => left)),
      consequents: rowsOf(sides.map(([, right]) => right)),
      ...{ merit: column('zhang'), confidence: column('confidence'), lift: column('lift'), count: column('count') },
    },
    itemCount,
  );
  const baskets = Array.from({ length: 20 }, () => [...some(0, 2 * itemCount).sort((a, b) => a - b), itemCount + 3]);
  for (const top of [1, 3, 2 ** 40]) {
    const found = recommendFor(index, rowsOf(baskets), top);
    for (const [row, basket] of baskets.entries()) {
      const expected = await recommend(rules as never, basket.map(nameOf), { sortBy: 'zhang', top });
      expect(Array.from(rowAt(found, row), nameOf)).toEqual(expected.map(({ item }) => item));
      expect([...rowAt({ ...found, items: found.rules }, row)]).toEqual(
        expected.map(({ rule }) => rules.indexOf(rule as never)),
      );
    }
  }
});

test('blocks of rules are listed with their measures, and a search stops when it has found enough', () => {
  // Of 10 baskets, 4 have item 0, 5 have item 1, and 2 have both.
  const block = {
    ...rowsOf([[0, 1]]),
    counts: Uint32Array.of(2),
    firstSplits: Uint32Array.of(0, 2),
    splits: Uint32Array.of(0b10, 4, 5, 0b01, 5, 4),
  };
  const list = listRules([block], 10, 'jaccard');
  expect([[...list.antecedents.items], [...list.consequents.items]]).toEqual([
    [0, 1],
    [1, 0],
  ]);
  expect([list.merit, list.confidence, list.lift, list.count].map((column) => [...column])).toEqual([
    [2 / 7, 2 / 7],
    [0.5, 0.4],
    [1, 1],
    [2, 2],
  ]);
  const found = recommendFor(indexRules(list, 2), rowsOf([[0], [0, 1], [1], [0]]), 5, 2);
  expect([rowCount(found), [...found.items]]).toEqual([3, [1, 0]]);
});
