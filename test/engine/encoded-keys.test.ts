import fc from 'fast-check';
import { expect, test } from 'vitest';
import { KeyList } from '../../src/engine/shuffle/keyed/key-list.js';
import { KeyTable } from '../../src/engine/shuffle/keyed/key-table.js';
import { keyOrder } from '../../src/engine/shuffle/sorted/key-order.js';
import { SortKeys } from '../../src/engine/shuffle/sorted/sort-keys.js';
import { hashScalar } from '../../src/model/hash.js';
import { compareKeys } from '../../src/model/keys.js';

const unit = fc.constantFrom('\0', 'a', 'b', '~', '\x7f', '\xff', '\u0100', '😀', '\uffff');
const text = fc.oneof(
  ...[unit, fc.constantFrom('a', 'b')].map((each) => fc.string({ unit: each, maxLength: 40, size: 'max' })),
  fc.string({ unit, maxLength: 2 }),
);
const number = fc.oneof(
  fc.integer({ min: -3, max: 3 }),
  fc.integer(),
  fc.double().map((n) => n + 0),
);
const { key } = fc.letrec((tie) => ({
  key: fc.oneof(
    { maxDepth: 2 },
    text,
    number,
    fc.constantFrom(null, true, false),
    fc.array(tie('key'), { maxLength: 3 }),
    fc.array(number, { minLength: 30, maxLength: 33 }),
  ),
}));
const keys = fc.array(key, { maxLength: 300, size: 'max' });
const holds = (...parts) =>
  fc.assert(fc.property(...parts), { seed: 5, numRuns: Number(process.env.PROPERTY_RUNS ?? 40) });

function listOf(given) {
  const list = new KeyList();
  for (const each of given) list.push(each);
  return list;
}

test('a table numbers keys by value, and gives them back', () =>
  holds(keys, (given) => {
    const table = new KeyTable();
    const expected = given.filter((a, at) => given.findIndex((b) => compareKeys(a, b) === 0) === at);
    for (const batch of [given, given.toReversed()]) {
      const numbers = table.numberAll(new KeyList(listOf(batch).stored)).slice(0, batch.length);
      expect(Array.from(numbers, (number) => table.keys.at(number))).toEqual(batch);
    }
    expect(table.keys.length).toBe(expected.length);
  }));

test('long keys whose hashes collide stay apart', () => {
  const names = Array.from({ length: 300_000 }, (_, n) => `${Math.imul(n, 0x9e3779b1) >>> 0} and its square ${n * n}`);
  const list = listOf(names);
  expect(new Set(names.map((_, index) => list.hash(index, 0))).size).toBeLessThan(names.length);
  const table = new KeyTable();
  table.numberAll(list);
  expect(table.keys.length).toBe(names.length);
});

test('-0 is 0, and every NaN is one key', () => {
  const otherNaN = new Float64Array(new BigUint64Array([0xfff8000000000001n]).buffer)[0];
  expect([...new KeyTable().numberAll(listOf([0, -0, Number.NaN, otherNaN]))]).toEqual([0, 0, 1, 1]);
});

test('a string or a number goes to the reducer of its released hash', () =>
  holds(
    fc.oneof(
      text,
      number.filter((n) => !Number.isNaN(n)),
    ),
    fc.integer({ min: 1, max: 1000 }),
    (scalar, reducers) => {
      expect(listOf([scalar]).reducerOf(0, reducers)).toBe(hashScalar(scalar) % reducers);
    },
  ));

test('sort keys are put in the stable order of compareKeys', () =>
  holds(keys, fc.constantFrom(1, -1), (some, direction) => {
    const given = [...some, -0, 0, -0, ...Array(20).fill(some.slice(0, 3)).flat()];
    const encoded = new SortKeys();
    for (const each of given) encoded.push(each, direction);
    expect([...keyOrder(encoded)]).toEqual(
      [...given.keys()].sort((a, b) => direction * compareKeys(given[a], given[b])),
    );
  }));
