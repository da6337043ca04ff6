// The numbers that kernels write or compare, against JavaScript's own.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { roundUpTo } from '../../src/model/fraction.js';
import { Random } from '../../src/model/random.js';
import { USUAL_MEASURES } from '../../src/model/results/measures.js';
import { Kernel } from '../../src/wasm/kernel.js';
import { DOUBLE_BYTES } from '../../src/wasm/kernels.generated.js';
import { measureOf } from '../../src/wasm/rules/rule-list.js';

const RUNS = 5000 * Number(process.env.PROPERTY_RUNS ?? 40);
const random = new Random(16, 0);

/** Those that the kernel writes otherwise. */
function differing(values, write, expected) {
  return Kernel.use((kernel) => {
    const at = kernel.call.allocate(DOUBLE_BYTES);
    return values.filter(
      (value) => kernel.bytes.toString('latin1', at, kernel.call[write](value, at)) !== expected(value),
    );
  });
}

const ofBits = (high, low) => new Float64Array(Uint32Array.of(low, high).buffer)[0];
const word = () => random.between(0, 2 ** 32 - 1);

function measures() {
  return Array.from({ length: RUNS / 10 }, () => {
    const all = random.between(1, 2 ** random.between(1, 31) - 1);
    const [left, right] = [random.between(1, all), random.between(1, all)];
    const both = random.between(Math.max(1, left + right - all), Math.min(left, right));
    return USUAL_MEASURES.map((measure) => measureOf(measure, [both, left, right, all]));
  })
    .flat()
    .filter(Number.isFinite);
}

test('random bit patterns', () => {
  const values = Array.from({ length: RUNS }, () => ofBits(word(), word())).filter(Number.isFinite);
  expect(differing(values, 'writeShortest', String)).toEqual([]);
});

test('three digits and an exponent', () => {
  const values = Array.from({ length: RUNS / 10 }, () => Math.abs(ofBits(word(), word()))).filter(Number.isFinite);
  const edges = [1, 0.05, 0.9996, 9.999e-300, 1e15];
  expect(differing([...values, ...edges], 'writeExponential', (value) => value.toExponential(2))).toEqual([]);
});

test('powers of two and ten, their neighbours, short decimals and the smallest doubles', () => {
  const twos = Array.from({ length: 2047 }, (_, power) => [
    ofBits(power * 2 ** 20, 0),
    ofBits(power * 2 ** 20, 1),
    ofBits((power + 1) * 2 ** 20 - 1, 2 ** 32 - 1),
  ]);
  const tens = Array.from({ length: 632 }, (_, power) =>
    [1, 5, 9.5, 1.25, 123456].map((digits) => Number(`${digits}e${power - 324}`)),
  );
  const tiny = Array.from({ length: 2000 }, (_, low) => ofBits(0, low));
  const values = [...twos, ...tens, tiny].flat().filter(Number.isFinite);
  expect(differing([...values, ...values.map((value) => -value)], 'writeShortest', String)).toEqual([]);
});

test('ratios of counts, in full and with three decimals', () => {
  const ties = Array.from({ length: 5000 }, (_, step) => [step / 2000, -step / 16, step / 1e7]).flat();
  const values = [...measures(), ...ties].filter((value) => !Object.is(value, -0));
  expect(differing(values, 'writeShortest', String)).toEqual([]);
  expect(differing(values, 'writeThousandths', (value) => value.toFixed(3))).toEqual([]);
});

test('a rounded threshold is the least fraction that is not below it', () => {
  const share = fc
    .bigInt({ min: 1n, max: 10n ** 22n })
    .chain((whole) => fc.tuple(fc.bigInt({ min: 0n, max: whole }), fc.constant(whole)));
  const nearThird = fc.constantFrom(-1n, 0n, 1n).map((off) => [10n ** 20n + off, 3n * 10n ** 20n]);
  const property = fc.property(
    fc.oneof(share, nearThird),
    fc.integer({ min: 1, max: 60 }),
    ([numerator, denominator], most) => {
      const above = Array.from({ length: most }, (_, index) => {
        const whole = BigInt(index + 1);
        return Number((numerator * whole + denominator - 1n) / denominator) / (index + 1);
      });
      const rounded = roundUpTo({ numerator, denominator }, most);
      expect(Number(rounded.denominator)).toBeLessThanOrEqual(most);
      expect(Number(rounded.numerator) / Number(rounded.denominator)).toBe(Math.min(...above));
    },
  );
  fc.assert(property, { seed: 16, numRuns: 2000 });
});
