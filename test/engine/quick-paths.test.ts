// The paths that stand in for V8's own functions, against those functions.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { split } from '../../src/engine/executors/threads/quick-split.js';
import { reclaimTaskArrays, taskArray } from '../../src/engine/storage/task-arrays.js';
import { encodeLines } from '../../src/model/lines.js';

const holds = (...parts) =>
  fc.assert(fc.property(...parts), { seed: 3, numRuns: Number(process.env.PROPERTY_RUNS ?? 200) });
const unit = fc.constantFrom('a', ',', ' ', '"', '\\', '\n', '\x7f', 'é', '😀', '\ud83d');

test('split gives what the built-in one does, for any arguments', () => {
  const separator = fc.oneof(unit, fc.constantFrom('', ',,', /[, ]/, undefined, null, 1));
  const limit = fc.constantFrom(undefined, undefined, undefined, 0, 2, -1, null);
  const text = fc.oneof(
    fc.string({ unit }),
    fc.integer({ min: 254, max: 258 }).map((length) => ','.repeat(length)),
    fc.constantFrom(212, Object('a,b')),
  );
  holds(text, separator, limit, (given, ...args) => {
    expect(split.call(given, ...args)).toEqual(String.prototype.split.call(given, ...args));
  });
  expect(() => split.call(null, ',', undefined)).toThrow(TypeError);
});

const written = (records) => Array.from(encodeLines(records), (chunk) => Buffer.from(chunk).toString()).join('');
const expected = (records) =>
  records.map((record) => `${typeof record === 'string' ? record.toWellFormed() : JSON.stringify(record)}\n`).join('');

test('lines hold what JSON.stringify gives', () => {
  const plain = fc.oneof(fc.string(), fc.nat(), fc.double(), fc.constantFrom(0, -0, 10, 2 ** 31, -1, null, true));
  const odd = fc.oneof(
    fc.string({ unit }),
    fc.constantFrom(undefined, { a: 1 }, new Date(0), Array(2), Object.assign([1], { toJSON: () => 'own' })),
  );
  const nested = (leaf) =>
    fc.letrec((tie) => ({ value: fc.oneof({ maxDepth: 3 }, leaf, fc.array(tie('value'))) })).value;
  holds(fc.array(nested(plain)), fc.array(nested(fc.oneof(plain, odd)), { maxLength: 3 }), (first, rest) => {
    expect(written([...first, ...rest])).toBe(expected([...first, ...rest]));
  });
});

test('lines of any length keep their order over many chunks', () => {
  const long = (n) => [['x'.repeat(n)], Array(n >> 2).fill(1e21), Array(n >> 2).fill([]), 'y'.repeat(n), [n]];
  const records = [1000, 100_000, 262_100, 300_000].flatMap(long).concat([...Array(50_000).entries()]);
  expect(written(records) === expected(records)).toBe(true);
  const circle = [];
  circle.push(circle);
  expect(() => written([circle])).toThrow('circular');
});

test("a task's arrays are zeros and apart, and the next task gets the same memory", () => {
  const arraysOfTask = () => {
    reclaimTaskArrays(8 << 20);
    const arrays = [100_001, 100_000, 100_000].map(taskArray);
    expect(arrays.map((array) => array.every((word) => word === 0))).toEqual([true, true, true]);
    for (const [index, array] of arrays.entries()) array.fill(index + 1);
    expect(arrays.map((array) => [array[0], array.at(-1)].join())).toEqual(['1,1', '2,2', '3,3']);
    return arrays;
  };
  const [first, second] = [arraysOfTask(), arraysOfTask()];
  reclaimTaskArrays(0);
  expect(first.map(({ buffer }, index) => buffer === second[index].buffer)).toEqual([true, true, false]);
});
