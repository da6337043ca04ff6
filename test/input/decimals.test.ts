import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Kernel } from '../../src/wasm/kernel.js';
import { plainColumn, RowList } from '../../src/wasm/read/columns/columns.js';
import { Decimals } from '../../src/wasm/read/columns/decimals.js';

test('the kernel reads a plain decimal as JavaScript does, and leaves any other text alone', () => {
  const texts = fc.string({ unit: fc.constantFrom(...'0012345678999..,-/:eé'), minLength: 1, maxLength: 10 });
  fc.assert(
    fc.property(texts, fc.boolean(), (text, hasCommas) => {
      using kernel = Kernel.acquire();
      const [start, rows] = [kernel.put(Buffer.from(`${text}7.7`)), new RowList(kernel)];
      rows.selectAll(1);
      const column = plainColumn(kernel.put(Int32Array.of(start, start + Buffer.byteLength(text))));
      const [number] = kernel.floats(new Decimals(kernel).readInPlace(column, rows, hasCommas), 1);
      const plain = hasCommas ? text.replace(',', '.') : text;
      expect(number, text).toBe(/^-?\d+\.?\d*$/.test(plain) ? Number(plain) + 0 : Number.POSITIVE_INFINITY);
    }),
    { seed: 1, numRuns: 20_000 },
  );
});
