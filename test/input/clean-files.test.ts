// No clean file is misread in silence. CLEAN_FILES=2000 tries all that the releases were recorded on.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { inspect, mine } from '../../src/index.js';
import { scratchFolder } from '../helpers.js';
import { cleanFile, readBy } from './clean-files.mjs';
import { BY_ORDER, indexed, lines, NAMES, NUMBERS, PRODUCTS, quoted, savedFiles } from './saved-files.js';

const { folder } = scratchFolder();
const { save, summaryOf, expectBaskets } = savedFiles();
const FILES = Number(process.env.CLEAN_FILES ?? 200);
/** A letter for each file: Q if the release read it rightly and quietly, and R if rightly with a warning. */
const RELEASES = JSON.parse(readFileSync(new URL('clean-files.json', import.meta.url), 'utf8'));
const NAMES_A_CAUSE = /--(separator|verbatim|missing|(no-)?header|(no-)?quotes)\b/;

test('clean files are read rightly or get a message, and no worse than by a release', async () => {
  let quiet = 0;
  for (let seed = 0; seed < FILES; seed++) {
    const file = cleanFile(folder, seed);
    const { outcome, said } = await readBy(mine, file);
    const about = `file ${seed}: ${file.about}`;
    if (outcome !== 'right') expect(said, about).toMatch(NAMES_A_CAUSE);
    if (Object.values(RELEASES).some((letters) => letters[seed] !== '-')) expect(outcome, about).not.toBe('refused');
    if (outcome === 'right' && said === '') quiet++;
  }
  for (const letters of Object.values(RELEASES))
    expect(quiet).toBeGreaterThanOrEqual(letters.slice(0, FILES).match(/Q/g).length);
});

describe('what no sample sees', () => {
  const SINGLES = Array.from({ length: 60_000 }, (_, row) => [`${101 + (row % 7)}`]);
  /** At a place that is neither the start, the middle nor the end. */
  const amid = (baskets, others = SINGLES) => others.toSpliced(0.3 * others.length, 0, ...baskets);

  test.each([';', '|', '\t'])('the separator %j', (separator) => {
    const baskets = amid(NUMBERS.map((basket) => basket.map((id) => `10${id}`)));
    return expectBaskets(save(lines(baskets, separator)), { partitions: 3 }, baskets);
  });

  test('a separator that the name does not promise, among many items', () => {
    const singles = SINGLES.map((_, row) => [`${100 + ((row * 37) % 90)}`]);
    const baskets = amid(
      [
        ['128', '104', '117'],
        ['116', '159'],
      ],
      singles,
    );
    return expectBaskets(save(lines(baskets, ';')), { partitions: 3 }, baskets);
  });

  test('codes with a mark among numbers', () => {
    const baskets = amid([['#A17', '102'], ['#A17'], ['#B2', '103']]);
    return expectBaskets(save(lines(baskets)), { partitions: 3 }, baskets);
  });

  test('quotes between spaces are a doubt, which the option settles', async () => {
    const baskets = amid([['oat milk', '101']], SINGLES.map(([id]) => [id, 'tea']).with(0, ['tea']));
    const file = save(
      lines(
        baskets.map((basket) => basket.map((item) => (item.includes(' ') ? `"${item}"` : item))),
        ' ',
      ),
      'txt',
    );
    expect((await summaryOf(file)).warnings).toContainEqual(expect.stringContaining('"oat milk" may enclose an item'));
    expect((await mine(file, { quotes: true, containing: ['oat milk'], top: 9 })).itemsets).toHaveLength(2);
  });
});

describe('a guess is about a whole column', () => {
  const column = (cells) => save(lines([['id', 'tags'], ...cells.map((cell, row) => [row, `"${cell}"`])]));

  test.each([
    [
      ['[deleted]', 'tea,jam', '[deleted],tea', '{x}', '(1)', 'List(a)'],
      [['[deleted]'], ['tea', 'jam'], ['[deleted]', 'tea'], ['{x}'], ['(1)'], ['List(a)']],
    ],
    [
      ['[deleted]', '[tea, jam]', '[tea]'],
      [['deleted'], ['tea', 'jam'], ['tea']],
    ],
    [
      ['[7]', '[8]'],
      [['7'], ['8']],
    ],
  ])('%j', (cells, baskets) => expectBaskets(column(cells), { items: 'tags' }, baskets));

  test('nothing but single words in brackets is a doubt', async () => {
    const file = column(['[deleted]', '[removed]']);
    await expectBaskets(file, { items: 'tags' }, [['deleted'], ['removed']], { warning: /\[deleted\].*--verbatim/ });
    await expectBaskets(file, { items: 'tags', verbatim: true }, [['[deleted]'], ['[removed]']]);
  });

  test("16:9 is one item unless the column has R's vectors", () =>
    expectBaskets(column(['101', '16:9', '101,102']), { items: 'tags' }, [['101'], ['16:9'], ['101', '102']], {
      warning: /16:9.*range/,
    }));

  test('a region named NA is no padding', () => {
    const baskets = [
      ['NA', 'tea', 'NA'],
      ['EU', 'jam', 'NA'],
      ['NA', 'bun', 'EU'],
      ['AS', 'tea', 'EU'],
      ['EU', 'tea', 'AS'],
    ];
    return expectBaskets(
      save(lines(baskets)),
      {},
      baskets.map((basket) => [...new Set(basket)]),
    );
  });
});

test('a first basket that comes again is no header', () => {
  const baskets = [
    ['g', 'h'],
    ['g', 'h'],
    ...Array.from({ length: 300 }, (_, row) => [`m${row}`, `k${row % 4}`]),
    ['g', 'h', 'j'],
  ];
  return expectBaskets(save(lines(baskets), 'txt'), {}, baskets);
});

test('a header over names and flags is one, whatever the names', () =>
  expect(summaryOf(save('name,city,tea,jam,bun\ntea,Oslo,1,1,0\nann,Oslo,0,0,1\nann,Rome,1,1,1\n'))).rejects.toThrow(
    '--one-hot',
  ));

test('a quantity after an item is a doubt, even if it is rare', async () => {
  const { warnings } = await summaryOf(save(lines([...NAMES, ['tea=2', 'jam']])), { minCount: 3 });
  expect(warnings).toEqual([expect.stringMatching(/"tea=2".*quantity/)]);
});

test("any quantity is a doubt in a file with Orange's extension", async () => {
  const text = 'tea=2, jam=1\njam=3\ntea=1, figs=1\n';
  expect((await summaryOf(save(text, 'basket'))).warnings).toEqual([expect.stringMatching(/quantity/)]);
  expect((await summaryOf(save(text))).warnings).toEqual([]);
});

test('flags that could all be items are a doubt, which either flag settles', async () => {
  const file = save('a,b\nx,y\nyes,no\n');
  await expectBaskets(file, {}, [['a', 'b'], ['a']], { warning: /may be a basket.*--no-header.*--one-hot/ });
  await expectBaskets(file, { oneHot: true }, [['a', 'b'], ['a']]);
  await expectBaskets(file, { header: false }, [
    ['a', 'b'],
    ['x', 'y'],
    ['yes', 'no'],
  ]);
  await expectBaskets(save('a,b\nyes,yes\nyes,no\n'), {}, [['a', 'b'], ['a']]);
});

describe('a few baskets among many of one item', () => {
  const singles = Array.from({ length: 30_000 }, (_, row) => [`w${(row * 7) % 1000}`]);
  const pairs = Array.from({ length: 300 }, (_, row) => [`w${row}`, `w${999 - row}`]);

  test.each([
    ['at the end', [...singles, ...pairs]],
    ['where no sample looks', singles.toSpliced(22_000, 0, ...pairs)],
  ])('are split if each is a cell in quotes, %s', (_, baskets) =>
    expectBaskets(save(lines(baskets.map((items) => (items.length > 1 ? quoted(items) : items)))), {}, baskets),
  );

  test('are a doubt if they have spaces in a .csv', async () => {
    const { warnings } = await summaryOf(save(lines([...singles, ...pairs], ' ')));
    expect(warnings).toEqual([expect.stringMatching(/separated by spaces.*--separator space/)]);
  });
});

test('inspect gives each decision with its reason', async () => {
  const [{ decisions }] = (await inspect(save(`# by day\n${lines(NAMES, ';')}`))).inputs;
  expect(decisions).toEqual(
    [
      /";".*, since /,
      /^Quotes enclose/,
      /"# by day" are comments, since /,
      /no header, since /,
      /a basket a line, since /,
    ].map((text) => expect.stringMatching(text)),
  );
});

test.each([
  ['```csv\ntea,jam\ntea\njam,figs\n```\n', {}, /Markdown fence/],
  [`Sales in March\n${lines(Array(5).fill(NAMES).flat())}`, {}, /may be a title. If so, add --header/],
  [`${lines(NAMES.toSpliced(1, 0, ['Sales', '', '', '']))}`, {}, /"Sales" is taken for a basket, but may be a title/],
  [`Sales report\nNorth shop\n\n${lines(NAMES)}`, {}, /may be a title/],
  [`size,age\n,-\n${'S,30\nM,41\nL,52\n'.repeat(4)}`, { categorical: true }, /may hold units/],
])('a line that may be no data is kept, with a warning: %j', async (text, options, warning) => {
  expect((await summaryOf(save(text), options)).warnings.join()).toMatch(warning);
});

test('what is left out of a joined table is counted too', async () => {
  const join = save('Orders in March\n\norder,shop,sum\n1,a,5\n2,a,7\n3,b,4\n');
  const { warnings } = await summaryOf(save('order,item\n1,tea\n1,jam\n2,tea\n'), {
    basket: 'order',
    items: 'item',
    join,
  });
  expect(warnings).toEqual([expect.stringContaining('Left out 1 row of titles')]);
});

describe('a mark inside every item', () => {
  const basketsOf = (nameOf) =>
    Array.from({ length: 300 }, (_, row) =>
      Array.from({ length: 1 + (row % 4) }, (_, place) => nameOf(7 * row + 501 * place)),
    );
  const word = (number) => `${PRODUCTS[number % 7].split(' ')[0]}${'aeiou'[number % 5]}`;

  test.each([
    ['\t', 'tsv', (id) => `${word(id)}, ${word(id >> 3)}`],
    [';', 'csv', (id) => `${word(id)}, ${'ABCDEFGH'[(id >> 3) % 8]}.`],
    [',', 'txt', (id) => `${word(id % 7)}|${id}`],
    [',', 'csv', (id) => `${word(id)} ${word(id >> 2)} ${word(id >> 5)}`],
    [' ', 'txt', (id) => `std::${word(id)}`],
  ])('does not beat %j in a .%s', (separator, ending, nameOf) => {
    const baskets = basketsOf(nameOf);
    // To overrule the comma of a .csv narrowly is worth a word.
    const warning = separator === ';' ? /^$|--separator ';'/ : /^$/;
    return expectBaskets(save(lines(baskets, separator), ending), {}, baskets, { warning });
  });
});

test('a file that does not show its separator has that of the others', () =>
  expectBaskets([save('oat milk\n', 'txt'), save(lines(NAMES), 'txt')], {}, [['oat milk'], ...NAMES]));

test('a small file with another mark than the others is a doubt', async () => {
  const { warnings } = await summaryOf([save('salt, coarse\ntea\n'), save(lines(NAMES, ';'))]);
  expect(warnings).toEqual([expect.stringMatching(/another separator.*--separator ';'/)]);
});

test('a few quoted names that come again and again are a doubt', async () => {
  const { warnings } = await summaryOf(save('"Lee, Ann"\n"Doe, Jane"\n"Lee, Ann"\n'.repeat(9)));
  expect(warnings).toEqual([expect.stringMatching(/each may be one item.*--separator ,/)]);
});

test.each([(id) => `${id % 9},5`, (id) => `Lee${id % 9}, Ann`])(
  'a comma in every row of a table with semicolons, %#',
  (nameOf) => {
    const baskets = Array.from({ length: 60 }, (_, row) => [nameOf(row)]);
    return expectBaskets(save(lines(indexed(baskets), ';')), { header: false, basket: '1', items: '2' }, baskets);
  },
);

test.each([
  ['\t', [['milk, whole', 'jam, red'], ['tea, green'], ['jam, red', 'tea, green'], ['milk, whole']]],
  [' ', [['jam', 'tea'], ['B&amp;B'], ['B&amp;B', 'jam'], ['R&amp;D']]],
])('%j between a few items with marks', (separator, baskets) =>
  expectBaskets(save(lines(baskets, separator), 'txt'), {}, baskets),
);

test('a mark that the header lacks is inside a column', async () => {
  const rows = Array.from({ length: 120 }, (_, row) => [PRODUCTS[row % 7], `g${(row * row) % 5}|g${5 + (row % 3)}`]);
  const [{ format }] = (await inspect(save(lines([['what', 'genres'], ...rows]), 'txt'), { header: true })).inputs;
  expect(format).toContain('commas');
});

test('what holds for the first rows must hold for the last', async () => {
  const many = Array.from({ length: 600 }, () => NAMES).flat();
  const counted = [...indexed(many.slice(0, 300)).map((cells) => cells.map(String)), ...many];
  await expectBaskets(save(lines(counted)), {}, counted, { warning: /^$|starts with a number/ });
  const quotedNames = [...Array(300).fill(['Doe, Jane']), ['Doe, Jane', 'Wu, Li']];
  await expectBaskets(save(lines(quotedNames.map((basket) => basket.map(quoted)))), {}, quotedNames);
  const lists = [...many.map(([first]) => first), ...NAMES.map((basket) => basket.join(';'))];
  const table = save(lines([['id', 'items'], ...indexed(lists.map((list) => [list]))]));
  expect((await summaryOf(table, { items: 'items' })).warnings.join()).toContain("--split ';'");
});

test('a call is no empty list among other calls', () =>
  expectBaskets(save('id,calls\n1,"len(),set()"\n2,set()\n'), { items: 'calls' }, [['len()', 'set()'], ['set()']]));

test('a point that only some cells have is not dropped in silence', async () => {
  const { warnings } = await summaryOf(save('order,product\na,1.0\na,2\nb,1\n'), BY_ORDER);
  expect(warnings.join()).toMatch(/1\.0 is read without its \.0.*--verbatim/);
});

test("R's short header is no basket", () =>
  expect(summaryOf(save('"order" "product"\n"1" 100 "tea"\n"2" 100 "jam"\n"3" 101 "tea"\n', 'txt'))).rejects.toThrow(
    '--basket order --items product',
  ));
