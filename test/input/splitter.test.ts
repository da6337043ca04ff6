import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { createContext, mine, UsageError } from '../../src/index.js';
import { BadRows } from '../../src/input/bad-rows.js';
import { Tables } from '../../src/input/baskets/tables.js';
import { splitHead } from '../../src/input/detect/text/head.js';
import { RecordReader } from '../../src/input/formats/delimited/delimited.js';
import { parseListLiteral } from '../../src/input/list-literal.js';
import { snapshotFile } from '../../src/input/sources/files.js';
import { Kernel } from '../../src/wasm/kernel.js';
import { scratchFolder } from '../helpers.js';
import { frequentItemsets } from '../oracle.js';

const { write } = scratchFolder();
const context = await createContext({ workers: 1 });
afterAll(() => context.close());

const textOf = (units, maxLength) => fc.string({ unit: fc.constantFrom(...units), maxLength, size: 'max' });
const quote = (cell) => `"${cell.replaceAll('"', '""')}"`;
const toCsv = (rows, ending = '\n', separator = ',') =>
  rows.map((row) => row.map((cell) => (/[",;\r\n]/.test(cell) ? quote(cell) : cell)).join(separator)).join(ending);

function readRange(range, skipBadRows = false) {
  return Kernel.use((kernel) => {
    const rows = [];
    for (const { records } of new RecordReader(kernel, new BadRows(skipBadRows)).read(range)) {
      for (let record = 0; record < records.count; record++)
        rows.push(records.cells(record).map((cell) => cell.trim()));
    }
    return rows;
  });
}

test('the splitter agrees with csv-parse at every partition count', async () => {
  const cell = textOf(
    ['a', 'b', '"', ',', ';', '\n', '\r\n', ' ', 'é', 'long enough to cross a block of sixty-four bytes'],
    5,
  );
  const table = fc.array(fc.array(cell, { minLength: 1, maxLength: 4 }), { maxLength: 8 });
  await fc.assert(
    fc.asyncProperty(
      table,
      fc.constantFrom('\n', '\r\n', '\r'),
      fc.constantFrom(',', ';'),
      async (rows, ending, separator) => {
        const text = toCsv(rows, ending, separator);
        const parsed = parse(text, { delimiter: separator, record_delimiter: ending, relax_column_count: true });
        const expected = parsed.map((row) => row.map((each) => each.trim())).filter((row) => row.some(Boolean));
        expect(splitHead(text, { separator, quotes: true }).map((cells) => [...cells])).toEqual(expected);
        const tables = await Tables.open(context, [snapshotFile(write(text))], { separator, header: false });
        await tables.recover({ code: 'MISALIGNED' });
        // With as many partitions as lines, every line break is a cut.
        for (let partitions = 1; partitions <= text.split(/[\r\n]/).length + 1; partitions++) {
          context.resources.partitions = partitions;
          expect((await (await tables.partitions()).collect()).flatMap((range) => readRange(range))).toEqual(expected);
        }
      },
    ),
    { seed: 1, numRuns: 60 },
  );
});

test('a line break in quotes that first appears late is read right at any cut', async () => {
  const tricky = ['x\n9,y\n9,z', '\n"', '",\n,"', 'x\n\n'];
  const cells = [...Array(220).fill('x'), ...Array.from({ length: 400 }, (_, row) => tricky[row % 4])];
  const file = write(toCsv([['id', 'text'], ...cells.map((cell, row) => [`${row}`, cell])]));
  const expected = frequentItemsets(
    cells.map((cell) => cell.match(/\w/g) ?? []),
    1,
  );
  for (const partitions of [1, 2, 3, 7, 31, 200]) {
    expect((await mine(file, { items: 'text', tokenize: 'words', minCount: 1, partitions })).itemsets).toEqual(
      expected,
    );
  }
});

test('a record may be larger than a chunk', () => {
  const table = { columns: [], storage: { separator: ',', quotes: true, leastCells: 0 } };
  const rows = [['a'], ['x"\n'.repeat(300_000).trim(), 'b'], ['c']];
  const file = snapshotFile(write(toCsv(rows)));
  expect(JSON.stringify(readRange({ file, table, start: 0, end: file.size })) === JSON.stringify(rows)).toBe(true);
});

/** What an item is, with none of the product's code. No cell here is a list literal. */
function itemsOfCell(cell, { split = ',', tokenize }, lowercase) {
  const text = cell.trim();
  const patterns = { words: /[\p{L}\p{M}\p{N}]+/gu, hashtags: /(?<=#)[\p{L}\p{M}\p{N}_]+/gu };
  const parts = tokenize ? (text.match(patterns[tokenize]) ?? []) : text.split(split);
  const items = parts.map((part) => part.trim().replaceAll('\u00a0', ' ').normalize()).filter(Boolean);
  return lowercase ? items.map((item) => item.toLowerCase().normalize()) : items;
}

test('a separator of several characters cuts only where all of it stands', async () => {
  const file = write('id,path\n1,home > a>b > c >d\n2,home >  > home\n');
  const { itemsets } = await mine(file, { items: 'path', split: ' > ', minCount: 1, maxSize: 1 });
  expect(itemsets.map(({ items, count }) => [...items, count])).toEqual([
    ['home', 2],
    ['a>b', 1],
    ['c >d', 1],
  ]);
});

test.each([{}, { split: '|' }, { split: ' > ' }, { tokenize: 'words' }, { tokenize: 'hashtags' }])(
  'the Wasm scanner agrees with the plain definition for %o',
  async (flags) => {
    const units = [
      ...'aB7_#,| -\t',
      'É',
      'e\u0301',
      'İ',
      '\u00a0',
      '—',
      '😀',
      'ß',
      ' > ',
      'x'.repeat(31),
      'Y'.repeat(70),
    ];
    const cells = fc.sample(textOf(units, 9), { seed: 5, numRuns: 3000 });
    const file = write(toCsv([['id', 'cell'], ...cells.map((cell, row) => [`${row}`, cell])]));
    for (const lowercase of [false, true]) {
      const baskets = cells.map((cell) => itemsOfCell(cell, flags, lowercase));
      expect((await mine(file, { items: 'cell', ...flags, lowercase, minCount: 1 })).itemsets).toEqual(
        frequentItemsets(baskets, 1),
      );
    }
  },
);

test('fuzz: the splitter gives rows or a clear error', () => {
  const noise = textOf([...'a",\n\r \t\\N\0é'], 200);
  fc.assert(
    fc.property(noise, fc.nat(3), fc.boolean(), (text, width, skipBadRows) => {
      const table = { columns: Array(width).fill('c'), storage: { separator: ',', quotes: true, leastCells: width } };
      const file = snapshotFile(write(text, 'fuzz'));
      try {
        for (const row of readRange({ file, table, start: 0, end: file.size }, skipBadRows))
          expect(row.length).toBeGreaterThanOrEqual(width);
      } catch (error) {
        expect([skipBadRows, error instanceof UsageError, error.message]).toEqual([
          false,
          true,
          expect.stringMatching(/fuzz, line \d+: /),
        ]);
      }
    }),
    { seed: 2, numRuns: 1500 },
  );
});

test('fuzz: detection gives a plan or a clear error', async () => {
  const noise = textOf([...'a1",;|\n\n\r \t[{@\uFEFF', 'id', 'sep=', 'TRUE', '\\N'], 60);
  const flags = fc.constantFrom(
    {},
    { items: 'id' },
    { basket: 'id', items: 'a' },
    { oneHot: true },
    { tokenize: 'words' },
    { header: true },
  );
  await fc.assert(
    fc.asyncProperty(noise, flags, async (text, options) => {
      const outcome = await Tables.open(context, [snapshotFile(write(text))], options).catch((error) => error);
      if (outcome instanceof Error) expect(outcome).toBeInstanceOf(UsageError);
      else for (const { start, end } of outcome.ranges) expect(start).toBeLessThanOrEqual(end);
    }),
    { seed: 3, numRuns: 1000 },
  );
});

test('list literals agree with JSON, and noise never throws', () => {
  const roundTrip = fc.property(fc.array(fc.string({ unit: 'binary' })), (items) => {
    expect(parseListLiteral(JSON.stringify(items), ',')).toEqual(items);
  });
  const noise = fc.property(textOf([...'[](){}\'",\\ux0 a'], 14), (text) => {
    const parsed = parseListLiteral(text, ',');
    expect(parsed === undefined || parsed === 'broken' || parsed.every((item) => typeof item === 'string')).toBe(true);
  });
  for (const property of [roundTrip, noise]) fc.assert(property, { seed: 4, numRuns: 2000 });
});

test.each([
  [`['tea', "it's", None, '\\xe9']`, ['tea', "it's", 'é']],
  [`['a' 'b']`, ['a', 'b']],
  [`('a',)`, ['a']],
  ['{a,b c}', ['a', 'b c']],
  ['[007, 1.10]', ['007', '1.10']],
  ['(CPR), First aid (basic)', undefined],
  ['[a] and [b]', undefined],
  [`['cut', 'of`, 'broken'],
  ['[[1], [2]]', 'broken'],
])('the cell %s', (cell, expected) => expect(parseListLiteral(cell, ',')).toEqual(expected));
