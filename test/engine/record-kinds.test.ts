import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { createContext } from '../../src/index.js';

const context = await createContext({ workers: 1 });
afterAll(() => context.close());

const MARKED = `\ufeff${'x'.repeat(300)}`;
const travelled = (records) =>
  context
    .parallelize(records, 1)
    .keyBy(() => 0)
    .groupByKey()
    .first()
    .then(([, values]) => values);

test('a record comes back as it went, whatever its texts and the names of its fields', () => {
  const text = fc.constantFrom('', 'a', '\ufeff', MARKED, 'constructor', 'toJSON', 'hasOwnProperty', 'length', 'then');
  const values = [text, fc.integer(), fc.bigInt(), fc.constantFrom(null, undefined, 0.5, Number.NaN, new Date(-1234))];
  const kinds = { withMap: true, withSet: true, withNullPrototype: true, withTypedArray: true };
  const records = fc.array(fc.anything({ ...kinds, key: text, values, maxDepth: 3 }), { minLength: 1 });
  const comesBack = async (sent) => void deepStrictEqual(await travelled(sent), sent);
  return fc.assert(fc.asyncProperty(records, comesBack), { seed: 7, numRuns: 200 });
});

test.each(['a', MARKED])('an instance keeps its data, or gives its toJSON (%#)', async (text) => {
  class Tally extends Map {}
  class Row {
    toJSON = text;
  }
  class Name {
    toJSON() {
      return text;
    }
  }
  expect(await travelled([new Tally([[text, 1]]), new Row(), new Name()])).toStrictEqual([
    new Map([[text, 1]]),
    { toJSON: text },
    text,
  ]);
});

test.each([new Map([[1, 2]]).keys(), (function* () {})(), new WeakMap(), new URLSearchParams('a=1'), Object(1)])(
  'what would arrive as an empty object is refused (%#)',
  (value) => expect((async () => travelled([[1, value]]))()).rejects.toThrow(/value of the kind \w.*\[\.\.\.value\]/),
);
