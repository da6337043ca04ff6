import fc from 'fast-check';
import { snappyUncompress } from 'hyparquet';
import { expect, test } from 'vitest';
import { seededRandom } from '../../src/model/random.js';
import { snappy } from '../../src/wasm/write/snappy.js';

test('Snappy gives back any mix of noise and repeats, near and far', () => {
  const length = fc.oneof(fc.nat(70), fc.nat(3000), fc.integer({ min: 65_500, max: 65_600 }));
  const runs = fc.array(fc.record({ noise: length, distance: length, repeats: length }), { maxLength: 6 });
  const property = fc.property(runs, fc.nat(), (parts, seed) => {
    const random = seededRandom(seed);
    const bytes = [];
    for (const { noise, distance, repeats } of parts) {
      for (let i = 0; i < noise; i++) bytes.push(Math.floor(256 * random()));
      for (let i = 0; i < repeats; i++) bytes.push(bytes.at(-1 - distance) ?? 0);
    }
    const [input, output] = [Buffer.from(bytes), Buffer.alloc(bytes.length)];
    const stored = snappy(input);
    snappyUncompress(stored, output);
    expect(output.equals(input)).toBe(true);
    expect(stored.length).toBeLessThan(input.length + input.length / 6 + 32);
  });
  fc.assert(property, { seed: 17, numRuns: Number(process.env.PROPERTY_RUNS ?? 200) });
  expect(snappy(new Uint8Array(64_000)).length).toBeLessThan(3100);
});
