// The kernels for timestamps, against the general functions whose shortcuts they are.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseMoment, ticksOf } from '../../src/input/cell-values.js';
import { ValueText } from '../../src/input/formats/columnar/value-text.js';
import { timestampText } from '../../src/input/formats/scalar-text.js';
import { Kernel } from '../../src/wasm/kernel.js';
import { plainColumn, valuesOf } from '../../src/wasm/read/columns/columns.js';

const seconds = fc.oneof(
  fc.bigInt(-(10n ** 9n), 4n * 10n ** 9n),
  fc.bigInt(0n, 2_940_000n).map((days) => days * 86_400n),
);

test('stored timestamps get the text of any other', () => {
  fc.assert(
    fc.property(
      seconds,
      fc.constantFrom(0, 3, 6, 9),
      fc.constantFrom(0n, 1n, 120n, 999_999_999n),
      (whole, digits, part) => {
        const ticks = BigInt.asIntN(64, whole * 10n ** BigInt(digits) + part);
        const text = Kernel.use((kernel) => {
          const type = { kind: 'timestamp', width: 8, digits };
          return valuesOf(
            kernel,
            plainColumn(new ValueText(kernel).ofFixed(type, kernel.put(BigInt64Array.of(ticks)), 1)),
            0,
            1,
          );
        });
        expect(text).toEqual([timestampText(ticks, digits)]);
      },
    ),
    { seed: 1, numRuns: 3000 },
  );
});

function read(text) {
  return Kernel.use((kernel) => {
    const { call } = kernel;
    const start = kernel.put(Buffer.from(`${text}00:00:00Z`));
    const column = call.setColumn(call.newColumn(), kernel.put(Int32Array.of(start, start + text.length)), 0, 0, 0);
    const time = call.allocate(16);
    const isRead = call.readTimestamps(column, kernel.zeros(4), 1, time);
    return isRead ? [...new BigInt64Array(call.memory.buffer, time, 2)] : undefined;
  });
}

test('a text is read as any other date is, or left alone', () => {
  const endings = fc.constantFrom('', 'Z', '.5', '.000000001Z', '+02:00', '.25-09:30');
  const damage = fc.option(fc.tuple(fc.nat(30), fc.constantFrom('', ...'0139 T:.-+Zx')), { freq: 3 });
  fc.assert(
    fc.property(seconds, endings, damage, (whole, ending, change) => {
      const clean = timestampText(whole % 250_000_000_000n, 0).replace(/(?<=:\d\d)$/, ending);
      const text = change ? clean.slice(0, change[0]) + change[1] + (change[1] && clean.slice(change[0] + 1)) : clean;
      const [moment, found] = [parseMoment(text), read(text)];
      if (found || !change) expect(found, text).toEqual(moment && [BigInt(moment[0]), ticksOf(`0.${moment[1]}`)]);
    }),
    { seed: 2, numRuns: 6000 },
  );
  expect(['2023-02-29', '1900-02-29', '2024-04-31', '2024-12-32'].map(read)).toEqual(Array(4).fill(undefined));
  expect(read('2000-02-29')).toEqual([951_782_400n, 0n]);
});
