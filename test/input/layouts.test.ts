import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { mine } from '../../src/index.js';
import { scratchFolder } from '../helpers.js';
import { asLines, frequentItemsets, randomBaskets, skewedBaskets } from '../oracle.js';

const { path, write } = scratchFolder();
const read = (input, options = {}) => mine(input, { minCount: 1, workers: 1, ...options });

/** The file, read with the options, holds just these baskets. */
async function expectBaskets(contents, options, baskets, name?) {
  const { itemsets, summary } = await read(write(contents, name), options);
  expect([itemsets, summary.baskets]).toEqual([frequentItemsets(baskets, 1), baskets.length]);
  return summary;
}

describe('a basket a line', () => {
  const TWO = [['a', 'b c'], ['a']];
  test.each([
    ['commas and padding', 'a, b c ,\n,,\n\na,,\n', TWO],
    ['tabs', 'a\tb c\na\n', TWO],
    ['semicolons and CR', 'a;b c\ra', TWO],
    ['quotes', '"a","b, c"\n5" disk\n', [['a', 'b, c'], ['5" disk']]],
    ['spaces, and repeats', ' 007  7 7\t8 \n7\n', [['007', '7', '8'], ['7']]],
    ['awkward names', '__proto__ constructor\n"quoted\n', [['__proto__', 'constructor'], ['"quoted']]],
    [
      'mixed Unicode forms',
      'caf\u00e9,x\ncafe\u0301,\u00a0x\n\u00a0\n',
      [
        ['café', 'x'],
        ['café', 'x'],
      ],
    ],
  ])('%s', (_, text, baskets) => expectBaskets(text, {}, baskets));

  test('a .csv of one column is not split on spaces', () =>
    expectBaskets('whole milk\nrye bread\n', {}, [['whole milk'], ['rye bread']], 'one.csv'));
  test('--header skips the first row', () =>
    expectBaskets('Item 1,Item 2\na,b\nc\n', { header: true }, [['a', 'b'], ['c']]));
  test.each(["['a', 'b']\n['a']\n", '{a,b}\n{a}\n', '"a,b"\n"a"\n'])('a list a line: %j', (text) =>
    expectBaskets(text, {}, [['a', 'b'], ['a']]),
  );
  test('columns by number', async () => {
    await expectBaskets('1,a\n1,b\n2,a\n', { header: false, basket: '1', items: '2' }, [['a', 'b'], ['a']]);
    await expectBaskets('1,a,b\n2,a\n', { header: false, ignore: '1' }, [['a', 'b'], ['a']]);
    await expectBaskets('0,1,1\n1,0,0\n', { header: false, oneHot: true }, [['2', '3'], ['1']]);
  });
  test.each([
    ['1,a\n1,b\n2,a\n', {}, '--no-header --basket 1 --items 2'],
    ['0,1,1\n1,0,0\n1,1,0\n', {}, '--no-header --one-hot'],
    ['id,items\n1,a;b\n2,a;c\n3,a\n', { items: 'items' }, "--split ';'"],
    ['id,a,b\n1,0,1\n2,1,1\n3,1,0\n', { oneHot: true }, '--ignore id'],
  ])('a doubtful reading of %j gives a warning', async (text, options, cure) => {
    expect((await read(write(text), options)).summary.warnings).toEqual([expect.stringContaining(cure)]);
  });
  test('lines of text', () =>
    expectBaskets('Hi, there!\nhi\n', { tokenize: 'words', lowercase: true }, [['hi', 'there'], ['hi']]));
  test('a mark in one item does not outweigh the spaces', () =>
    expectBaskets(`${'a b c\n'.repeat(30)}a 1,5 c\n`, {}, [...Array(30).fill(['a', 'b', 'c']), ['a', '1,5', 'c']]));
});

describe('a table as people save it', () => {
  const TEXT = 'Order,Item\n1,café\n2,€5 voucher\n1,"jam, plum"\n';
  const BASKETS = [['café', 'jam, plum'], ['€5 voucher']];
  test.each([
    ['clean', TEXT],
    ['with a byte-order mark', `\uFEFF${TEXT}`],
    ['in UTF-16', iconv.encode(TEXT, 'utf-16le', { addBOM: true })],
    ['in UTF-16 without a mark', iconv.encode(TEXT, 'utf-16be')],
    ['in Windows-1252', iconv.encode(TEXT, 'windows-1252')],
    ['gzipped', gzipSync(TEXT)],
    ['with a sep= line', 'sep=;\r\nOrder;Item\r\n1;café\r\n2;€5 voucher\r\n1;jam, plum'],
    ['with a title and padding', `Sales report,,\n,,\n${TEXT.replaceAll('\n', ',\n')},,\n`],
  ])('%s', (_, contents) => expectBaskets(contents, { basket: 'order', items: 'ITEM' }, BASKETS));

  test('with its first accent far from the start', async () => {
    const { itemsets, summary } = await read(
      write(iconv.encode(`${'tea,jam\n'.repeat(20_000)}café\n`, 'windows-1252')),
    );
    expect(itemsets.at(-1).items).toEqual(['café']);
    expect(summary.warnings.join()).toContain('windows-1252');
  });

  test('in another script is refused until its encoding is named', async () => {
    const bytes = iconv.encode('молоко,хлеб\nмолоко\n', 'windows-1251');
    await expect(read(write(bytes))).rejects.toThrow('--encoding');
    await expectBaskets(bytes, { encoding: 'windows-1251' }, [['молоко', 'хлеб'], ['молоко']]);
  });

  test('in a folder of parts with their own headers', async () => {
    const folder = path();
    mkdirSync(folder);
    for (const [name, text] of Object.entries({ a: 'id,tags\n1,x\n', b: 'tags;id\nx,y;2\n', _SUCCESS: 'no' }))
      writeFileSync(join(folder, name), text);
    expect((await read(folder, { items: 'tags' })).itemsets).toEqual(frequentItemsets([['x'], ['x', 'y']], 1));
  });
});

describe('columns', () => {
  test('a list in a cell; an empty one still counts', () =>
    expectBaskets(`id,skills\n1,"A, b"\n2,"['a', 'C']"\n3,\n`, { items: 'skills', lowercase: true }, [
      ['a', 'b'],
      ['a', 'c'],
      [],
    ]));
  test('hashtags', () =>
    expectBaskets('text\n"#One, #two_3! a#b #"\nnone\n', { items: 'text', tokenize: 'hashtags' }, [
      ['One', 'two_3', 'b'],
      [],
    ]));
  test('stop words, aliases and exclusions', () => {
    const options = {
      items: 'text',
      tokenize: 'words',
      stopwords: 'en',
      aliases: write('colour,color\ncolours,colour\n'),
      exclude: ['x'],
      dropEmpty: true,
    };
    return expectBaskets("text\nThe colour of a color\nI don't x\ncolours run\n", options, [
      ['color'],
      ['color', 'run'],
    ]);
  });
  test('where and limit', () =>
    expectBaskets(
      'kind,tags\nno,a\nyes,b\nalso,c\nyes,d\n"broken',
      { items: 'tags', where: { kind: ['yes', 'also'] }, limit: 2, partitions: 3 },
      [['b'], ['c']],
    ));
  test('a limit over many files', async () => {
    const files = Array.from({ length: 120 }, () => write('a b\nb\n'));
    expect((await read(files, { limit: 231, memory: '32M' })).itemsets.map(({ count }) => count)).toEqual([
      231, 116, 116,
    ]);
  });
  test('one-hot is detected', () =>
    expectBaskets(',tea,jam\n0,TRUE,False\n1,1,1\n2,0,0\n', {}, [['tea'], ['tea', 'jam'], []]));
  test('one-hot with its index last', () =>
    expectBaskets('tea,jam,\nTRUE,FALSE,0\nTRUE,TRUE,1\n', {}, [['tea'], ['tea', 'jam']]));
  test('ratings with decimal commas', () =>
    expectBaskets('id;art;zoo\nu1;2,5;2,49\nu2;4;3.1\n', { oneHot: true, atLeast: 2.5, ignore: 'id' }, [
      ['art'],
      ['art', 'zoo'],
    ]));

  test('an item a row, in any order and any number of partitions', () =>
    fc.assert(
      fc.asyncProperty(randomBaskets, fc.integer({ min: 1, max: 9 }), async (baskets, partitions) => {
        // Keys such as (1, 11) and (11, 1) must stay apart.
        const rows = baskets.flatMap((basket, id) =>
          ['', ...basket].map((item) => `${item},${id % 12},${Math.floor(id / 12)}\n`),
        );
        await expectBaskets(`item,a,b\n${rows.sort().join('')}`, { basket: 'a,b', items: 'item', partitions }, baskets);
      }),
      { seed: 8, numRuns: 8 },
    ));

  test('rows without a key are left out, with a warning', async () => {
    const { warnings } = await expectBaskets(
      'k,item\n1,a\n,b\n2,c\n1,d\n3,e\n',
      { basket: 'k', items: 'item', limit: 2 },
      [['a', 'd'], ['c']],
    );
    expect(warnings).toEqual(['Left out 1 row with an empty --basket cell.']);
  });

  test('a joined filter and names, with literal quotes and \\N', () => {
    const options = {
      ...{ basket: 'tconst', items: 'nconst', joinWhere: { titleType: 'movie' } },
      join: write('tconst\ttitleType\ttitle\nt1\tmovie\t"Open\nt2\tshort\t\\N\nt3\tmovie\tx\n'),
      names: write('nconst\tprimaryName\tborn\nn1\tSam Lee\t\\N\nn2\tSam Lee\t1970\nn3\t"Kid" Roe\t\\N\n'),
    };
    const cast =
      'tconst\tnconst\trole\nt1\tn1\t["A\nt1\tn2\t\\N\nt2\tn1\t\\N\nt3\tn3\t\\N\nt3\tn4\t\\N\nt3\t\\N\t\\N\n';
    return expectBaskets(cast, options, [
      ['Sam Lee (n1)', 'Sam Lee (n2)'],
      ['"Kid" Roe', 'n4'],
    ]);
  });
});

describe('what cannot be read', () => {
  test.each([
    ['Date,Till,Item\n2024-01-02,1,tea\n2024-01-03,1,jam\n', {}, /columns Date, Till, Item[\s\S]*--items Item/],
    [`who,what\n${'ann,tea\nbob,jam\n'.repeat(20)}`, {}, /columns who, what/],
    ['ID,Products\n1,milk,bread\n2,milk\n', {}, /:\n {2}--header --ignore ID/],
    ['1,milk,bread\n2,milk\n', { ignore: '1' }, /--no-header/],
    ['a,b\n1,2\n', { items: 'c' }, /no column "c". Its columns are: a, b/],
    ['a,b\n1,x\n\n2,"y\n', { items: 'b' }, /line 4: a quote opens and the file ends inside it/],
    ['a,b\r1,"x"y\r', { items: 'b' }, /line 2: text follows a closing quote/],
    ['a,b\n1,"x\ny"\n2,x,y\n', { items: 'b' }, /line 4: the row has too many cells/],
    ['a,b\n1\n', { items: 'b' }, /line 2: the row has too few cells/],
    [`a,b\n1,x\n2,"['x"\n`, { items: 'b' }, /line 3: the cell starts like a JSON/],
    ['a,b\n1,0\n1,maybe\n', { oneHot: true }, /line 3: "maybe" in column b/],
    [`a\n${'x'.repeat(70_000)}\n`, {}, /line 2: an item is longer than 64 KiB/],
    [gzipSync('a b\n'.repeat(999)).subarray(0, 30), {}, /incomplete gzip/],
    [Buffer.from('caf\xc3\xa9\ncaf\xe9\n', 'latin1'), {}, /line 2: the text is not UTF-8, though other lines are/],
  ])('case %#', (contents, options, message) => expect(read(write(contents), options)).rejects.toThrow(message));

  test('a row beyond the limit', () =>
    expect(read(write(`a\n${'x '.repeat(9e6)}\n`))).rejects.toThrow('line 2: the row is longer than 16 MiB'));

  test('an unclosed quote in a large file, on a small budget', async () => {
    const file = write(`id,items\n1,"a\n${'2,b\n'.repeat(2_500_000)}`);
    await expect(read(file, { items: 'items', memory: '32M' })).rejects.toThrow('line 2: a quote opens');
  });

  test.each([1, 4])('--skip-bad-rows counts each bad row once, in %i partitions', async (partitions) => {
    const text = `a,b\n1,x\n2,"y"z\n3,"two\nlines",extra\n4,"['y"\n5,w\n6,"cut`;
    expect((await expectBaskets(text, { items: 'b', skipBadRows: true, partitions }, [['x'], ['w']])).skippedRows).toBe(
      4,
    );
  });
});

test.each([
  ['few items are all counted', 0, ['sample items', 'count items']],
  ['an item that the samples miss is counted', 3, ['sample items', 'sample items', 'count items', 'count items']],
])('at a low threshold, %s', async (_, rareEach, stages) => {
  const baskets = skewedBaskets(6, 50_000, 300, 3).map((basket, row) => [
    ...basket.map((item) => item.padEnd(70, '.')),
    ...Array.from({ length: rareEach }, (_, rare) => `rare${row}.${rare}`),
  ]);
  for (const basket of baskets.slice(-1000)) basket.push('late');
  const { itemsets, summary } = await mine(write(asLines(baskets)), { support: '2%', partitions: 2 });
  expect(summary.stages.map(({ name }) => name).filter((name) => name.endsWith(' items'))).toEqual(stages);
  expect(itemsets).toEqual(frequentItemsets(baskets, 1000));
});
