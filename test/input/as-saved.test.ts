// Delimited text as pandas, R, Spark, spreadsheets and other miners save it.
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { inspect } from '../../src/index.js';
import { cli } from '../helpers.js';
import {
  BY_ORDER,
  IDS,
  indexed,
  itemRows,
  lines,
  NAMES,
  NUMBERS,
  PRODUCTS,
  padded,
  quoted,
  savedFiles,
} from './saved-files.js';

const { save, summaryOf, expectBaskets } = savedFiles();
const each = (basket, spell) => basket.map(spell).join(', ');
const py = (item) => `'${item}'`;
const TABLE = lines([['order', 'product'], ...itemRows(NAMES)]);
const ABSENT = { warning: /^Left out [\d,]+ cells? with a word for no value, such as .*--verbatim[^\n]*$/ };
const MANY = (rows, times) => Array(times).fill(rows).flat();

describe("a language's printed form", () => {
  const FORMS = [
    ['frozenset', NAMES, (basket) => `frozenset({${each(basket, py)}})`],
    ["Python 2's set", NAMES, (basket) => `set([${each(basket, (item) => `u'${item}'`)}])`],
    ['dict_keys', NAMES, (basket) => `dict_keys([${each(basket, py)}])`],
    ["NumPy's array", NAMES, (basket) => `array([${each(basket, py)}], dtype='<U9')`],
    ["NumPy's array with a gap", NAMES, (basket) => `[nan ${basket.map(py).join(' ')}]`],
    ["NumPy's strings", NAMES, (basket) => `[${each(basket, (item) => `np.str_('${item}')`)}]`],
    ["NumPy's integers", NUMBERS, (basket) => `(${each(basket, (id) => `np.int64(${id})`)},)`],
    ["NumPy's floats", NUMBERS, (basket) => `[${each(basket, (id) => `np.float64(${id}.0)`)}]`],
    ["NumPy's aligned numbers", NUMBERS, (basket) => `[ ${basket.join('  ')}]`],
    ["NumPy's points", NUMBERS, (basket) => `[${basket.map((id) => `${id}.`).join(' ')} nan]`],
    ["pandas' Index", NAMES, (basket) => `Index([${each(basket, py)}], dtype='object')`],
    ["R's strings", NAMES, (basket) => (basket.length > 1 ? `c(${each(basket, quoted)}, NA)` : basket[0])],
    ["R's named vector", NAMES, (basket) => `c(${basket.map((item, at) => `item${at} = ${quoted(item)}`).join(', ')})`],
    ["PySpark's rows", NAMES, (basket) => `[${each(basket, (item) => `Row(item='${item}')`)}]`],
    ["Julia's vector", NAMES, (basket) => `Any[${each(basket, quoted)}]`],
    ["Scala's option", NAMES, (basket) => `Some(List(${basket.join(', ')}))`],
    ["R's integers", NUMBERS, (basket) => `c(${each(basket, (id) => `${id}L`)})`],
    ...['WrappedArray', 'List', 'ArraySeq', 'Vector', 'HashSet', 'CompactBuffer'].map((name) => [
      `Scala's ${name}`,
      NAMES,
      (basket) => `${name}(${basket.join(', ')})`,
    ]),
  ];
  test.each(FORMS)('%s, in a cell and as a line', async (_, baskets, print) => {
    const cells = baskets.map((basket, row) => [row, quoted(print(basket))]);
    await expectBaskets(save(lines([['id', 'items'], ...cells])), { items: 'items' }, baskets);
    await expectBaskets(save(lines(baskets.map(print)), 'txt'), {}, baskets);
    await expectBaskets(
      save(lines(baskets.map((basket) => JSON.stringify({ items: print(basket) }))), 'jsonl'),
      { items: 'items' },
      baskets,
    );
  });

  test.each([
    ["PySpark's pairs", (basket, key) => `('${key}', [${each(basket, py)}])`],
    ["PySpark's pairs of sets", (basket, key) => `(${key}, {${each(basket, py)}})`],
    ["PySpark's rows", (basket, key) => `Row(id=${key}, items=[${each(basket, py)}])`],
    ["Scala's pairs", (basket, key) => `(u${key},CompactBuffer(${basket.join(', ')}))`],
    ["Scala's rows", (basket, key) => `[${key},WrappedArray(${basket.join(', ')})]`],
  ])('%s, saved as text', (_, print) =>
    expectBaskets(save(lines(NAMES.map(print)), 'txt'), {}, NAMES, { assumed: /a key and a list/ }),
  );

  test('lists that were cut in pieces are a doubt', async () => {
    const file = save(lines(NAMES.map((basket) => `Cart{items=[${basket.join(', ')}]}`)));
    expect((await summaryOf(file)).warnings.join()).toContain('pieces of lists');
  });

  test('empty ones, ranges and missing cells', async () => {
    const column = (cells) => save(lines([['id', 'v'], ...indexed(cells.map((cell) => [quoted(cell)]))]));
    await expectBaskets(
      column(['frozenset()', 'set()', "{'a'}", 'nan', 'List()']),
      { items: 'v' },
      [[], [], ['a'], [], []],
      ABSENT,
    );
    await expectBaskets(
      column(['c(1, 7)', '3:5', 'integer(0)', 'NA', '2']),
      { items: 'v' },
      [['1', '7'], ['3', '4', '5'], [], [], ['2']],
      ABSENT,
    );
    const inPandas = [
      "<ArrowStringArray>\n['a', 'b']\nLength: 2, dtype: str",
      "['a']\nCategories (2, str): ['a', 'b']",
    ];
    await expectBaskets(column(['(a,b c)', '(a)']), { items: 'v' }, [['a', 'b c'], ['a']]);
    await expectBaskets(save('2.700e+01,1.000e+02\n1.000e+02,\n'), {}, [['27', '100'], ['100']]);
    await expectBaskets(column(inPandas), { items: 'v' }, [['a', 'b'], ['a']]);
    await expectBaskets(column(['[2.7e+04 7.0e+00]', '[7. 2.]']), { items: 'v' }, [
      ['27000', '7'],
      ['7', '2'],
    ]);
    await expectBaskets(save(`0\n"['a', 'b']"\n['a']\n`), {}, [['a', 'b'], ['a']]);
    await expectBaskets(column(['[1 2\n 3]', '[10 2]']), { items: 'v' }, [
      ['1', '2', '3'],
      ['10', '2'],
    ]);
  });

  test('text that only looks like one stays text', () => {
    const cells = ['Set(a), Set(b)', 'vitamin(c)', 'c(ooh)', '12:30', '<b>', '[to do] later'];
    return expectBaskets(
      save(lines([['id', 'v'], ...indexed(cells.map((cell) => [quoted(cell)]))])),
      { items: 'v' },
      cells.map((cell) => cell.split(', ')),
    );
  });

  test.each([
    '[1 2 3 ... 998 999]',
    '[Ljava.lang.String;@1b6d3586',
    '<generator object f at 0x7f00>',
    "frozenset({'a', 'b)",
    '["a", ["b", "c"]]',
    "('a', ['b'], ['c'])",
  ])('%s has lost its items', (cell) =>
    expect(summaryOf(save(`id,v\n1,a\n2,${quoted(cell)}\n`), { items: 'v' })).rejects.toThrow(
      /line 3: .*not a whole, flat list/,
    ),
  );

  test("NumPy's scalars as cells", async () => {
    await expectBaskets(save(lines(IDS.map((basket) => basket.map((id) => `np.int64(${id})`)))), {}, NUMBERS);
    await expectBaskets(
      save(lines([['order', 'product'], ...itemRows(NAMES).map(([key, item]) => [key, `np.str_('${item}')`])])),
      BY_ORDER,
      NAMES,
    );
  });
});

describe("a data frame's leftovers", () => {
  const floats = (rows) =>
    rows.map((cells) => cells.map((cell, place) => (place > 0 && /^\d+$/.test(cell) ? `${cell}.0` : cell)));
  const inR = (cells) => cells.map((cell) => (cell === 'NA' || typeof cell === 'number' ? cell : quoted(cell)));
  const V = ['V1', 'V2', 'V3', 'V4'];
  test.each([
    ['an index and numbers above numbers', NUMBERS, lines([['', 0, 1, 2, 3], ...indexed(floats(padded(NUMBERS)))])],
    ['numbers above numbers', NUMBERS, lines([[0, 1, 2, 3], ...padded(NUMBERS)])],
    ['an index saved twice', NAMES, lines([['', 'Unnamed: 0', 0, 1, 2, 3], ...indexed(indexed(padded(NAMES)))])],
    ['an index without a header', NAMES, lines(indexed(padded(NAMES)))],
    ['an index of orders', NAMES, lines([['order', 0, 1, 2, 3], ...indexed(padded(NAMES), 500)])],
    ['a named index above numbers', NUMBERS, lines([['id', 0, 1, 2, 3], ...indexed(floats(padded(NUMBERS)))])],
    [
      'floats with decimal commas',
      NUMBERS,
      lines([[0, 1, 2, 3], ...floats(padded(NUMBERS))], ';').replaceAll('.', ','),
    ],
    [
      "NumPy's savetxt",
      NUMBERS,
      lines(
        padded(IDS, 'nan').map((cells) => cells.map((id) => id.toExponential?.(18).replace('e+', 'e+0') ?? id)),
        ' ',
      ),
    ],
    ["Spark's names", NAMES, lines([['_c0', '_c1', '_c2', '_c3'], ...padded(NAMES)])],
    [
      'a count of the items',
      NAMES,
      lines([
        ['Item(s)', 'Item 1', 'Item 2', 'Item 3', 'Item 4'],
        ...padded(NAMES).map((cells, row) => [NAMES[row].length, ...cells]),
      ]),
    ],
    [
      "R's write.csv",
      NAMES,
      lines([['', ...V], ...indexed(padded(NAMES, 'NA'), 1).map(([row, ...cells]) => [`${row}`, ...cells])].map(inR)),
    ],
    [
      "R's write.table",
      NAMES,
      lines([V, ...indexed(padded(NAMES, 'NA'), 1).map(([row, ...cells]) => [`${row}`, ...cells])].map(inR), ' '),
    ],
    ["R's write.table without names", NAMES, lines(padded(NAMES, 'NA').map(inR), ' ')],
    ...['NaN', 'None', 'NULL', '<NA>', '#N/A'].map((word) => [
      `${word} as padding`,
      NAMES,
      lines(padded(NAMES, word), '\t'),
    ]),
    ['nan among floats', NUMBERS, lines(floats(padded(NUMBERS, 'nan')))],
    ['0 as padding', NUMBERS, lines(padded(NUMBERS, '0'), ' ')],
    ['-1 as padding', NUMBERS, lines(padded(NUMBERS, '-1'))],
  ])('%s', (name, baskets, text) => {
    const isPadded = /padding|R's|nan|savetxt/.test(name);
    const warning = isPadded
      ? /^Left out 29 cells with a word[^\n]*$/
      : /without a header/.test(name)
        ? /^Left out 24 cells with a row's number/
        : /^$/;
    return expectBaskets(save(text, 'txt'), {}, baskets, { assumed: /./, warning });
  });

  test('floats that start after the first rows', () => {
    const baskets = [...Array(400).fill(['1']), ...NUMBERS];
    return expectBaskets(save(lines(floats(padded(baskets)))), { partitions: 3 }, baskets);
  });

  test.each([' ', '\t', ','])('row names, with %j between the cells', (separator) => {
    const rows = indexed(itemRows(NAMES), 1).map(([row, ...cells]) => [`${row}`, ...cells]);
    return expectBaskets(save(lines([['order', 'product'], ...rows].map(inR), separator), 'txt'), BY_ORDER, NAMES);
  });

  test('floats and gaps in an item a row, and in a joined table', async () => {
    const rows = [...itemRows(NUMBERS).map(([key, id]) => [`${key}.0`, `${id}.0`]), ['100.0', 'nan']];
    const join = save(lines([['order'], ...IDS.map((_, row) => [100 + row])]));
    await expectBaskets(save(lines([['order', 'product'], ...rows])), { ...BY_ORDER, join }, NUMBERS, ABSENT);
    const records = itemRows(NUMBERS).map(([key, id]) => `{"order":${key},"product":${id}.0}`);
    await expectBaskets(save(lines(records), 'jsonl'), BY_ORDER, NUMBERS, { assumed: /2 for 2\.0/ });
  });

  test("R's bare NA is no item, and any other NA among names is a doubt", async () => {
    const rows = [['order', 'product'], ...itemRows(NAMES), [100, 'NA']];
    await expectBaskets(save(lines(rows.map(inR))), BY_ORDER, NAMES, ABSENT);
    expect((await summaryOf(save(lines(rows)), BY_ORDER)).warnings.join()).toContain('--missing NA');
    await expectBaskets(save(lines(rows)), { ...BY_ORDER, missing: 'NA' }, NAMES);
  });

  test('padding and floats that start late in a sorted file', async () => {
    const baskets = [...Array(9000).fill(['1', '2', '3', '4']), ...MANY(NUMBERS, 100)];
    const rows = padded(baskets, 'NA').map((cells, row) => (row < 9000 ? cells : floats([cells])[0]));
    await expectBaskets(save(lines(rows)), {}, baskets, { warning: /^Left out 2,900 cells with a word/ });
  });

  test('those that no sample sees are doubts once they are frequent', async () => {
    const file = save(lines([...MANY(NUMBERS, 300), ['1', 'NA', '2.0'], ...MANY(NUMBERS, 3000)]));
    expect((await summaryOf(file)).warnings.join()).toMatch(/--missing NA.*2\.0 and 2 are two items/);
  });

  test('--verbatim keeps it all', () =>
    expectBaskets(save('1,2.0,nan,nan\n2,nan,nan,nan\n'), { verbatim: true }, [
      ['1', '2.0', 'nan'],
      ['2', 'nan'],
    ]));

  test('the summary and inspect say what was assumed', async () => {
    const file = save(lines([['', 0, 1, 2, 3], ...indexed(padded(NAMES, 'nan'))]));
    expect(cli(['mine', file, '--top', '1']).stderr).toMatch(/^Assumed {2}nan stands for no value/m);
    expect((await inspect(file)).assumed).toContainEqual(expect.stringContaining('is an index'));
  });
});

describe('a clean file', () => {
  test.each([
    ['with Namibia and naan', [['NA', 'ZA'], ['nan', 'dal', 'NA'], ['ZA'], ['NA']], ','],
    [
      'of country pairs',
      [
        ['ZA', 'NA'],
        ['BW', 'NA'],
        ['BW', 'ZA'],
        ['ZA', 'NA'],
      ],
      ',',
    ],
    ['of versions', [['1.0', '1.5'], ['2.0'], ['1.0', '2.0', '3.1']], ','],
    ['that starts with 0 1 2', [['0', '1', '2', '3'], ['4', '1'], ['2'], ['0', '5', '3']], ','],
    [
      'of a textbook',
      [
        ['I1', 'I2', 'I3'],
        ['I2', 'I4'],
        ['I2', 'I3'],
        ['I1', 'I2', 'I4'],
      ],
      ',',
    ],
    ['of hashtags', [['#tea', '#jam'], ['#tea'], ['#jam', '#1']], ' '],
    ['of handles', [['@ANN', '@bob'], ['@bob'], ['@cy', '@ANN']], ' '],
    [
      'of names in C++',
      [
        ['std::map', 'std::chrono::seconds'],
        ['std::map'],
        ['std::set', 'std::map'],
        ['std::chrono::seconds', 'std::set'],
      ],
      ' ',
    ],
    ['of pencils', [['tea', 'jam'], ['# 2 pencil'], ['# 2 pencil', 'tea'], ['jam']], ','],
    ['of vitamins', [['vitamin B1', 'vitamin B2'], ['zinc', 'iron'], ['zinc']], ','],
    [
      'of diagnoses',
      [
        ['250.0', '401.0'],
        ['250.00', '428.0'],
        ['250', '401.0'],
      ],
      ',',
    ],
    [
      'that ends in a brand and a model',
      [
        ['Levis', '501'],
        ['Levis', 'Total'],
        ['tea', '7'],
        ['Total', '7'],
      ],
      ',',
    ],
    ['of major versions', [['1.0', '2.0'], ['2.0'], ['3.0', '1.0']], ','],
    [
      'of names with a wide space',
      [['山田\u3000太郎', '鈴木\u3000花子'], ['山田\u3000太郎'], ['鈴木\u3000花子', '林']],
      ',',
    ],
    [
      'of words and their commas',
      MANY(
        [
          ['我', '，', '你', '，', '他'],
          ['你', '，', '我'],
          ['他', '我'],
        ],
        3,
      ),
      ' ',
    ],
    [
      'of pairs that start with 1',
      MANY(
        [
          ['1', '5'],
          ['1', '7'],
          ['1', '3'],
        ],
        2,
      ),
      ' ',
    ],
    ['that starts with a rare item', [['green tea'], ...NAMES], ','],
    ['of times', [['10:30:00'], ['11:00:00'], ['10:30:00']], ' '],
    ['with a brand', [['Total', 'milk'], ['milk'], ['Total']], ','],
    [
      'of draws',
      Array.from({ length: 40 }, (_, row) =>
        [1, 9, 17, 30].map((least, place) => `${least + ((row * (place + 3)) % 11) + 11 * place}`),
      ),
      ',',
    ],
  ])('%s reads as it is written', (_, baskets, separator) =>
    expectBaskets(save(lines(baskets, separator), 'txt'), {}, baskets, { assumed: /^$/ }),
  );
});

describe('dialects', () => {
  const ODD = ['7" tin, round', '12"', 'a\\b "c"', 'sizes 7", 8" flat'];
  const escaped = (item) => (/[",]/.test(item) ? `"${item.replace(/["\\]/g, '\\$&')}"` : item);

  test.each(ODD.flatMap((item) => [0, 300].map((times) => [item, times])))(
    "Spark's %s after %i rounds of plain rows",
    async (item, times) => {
      const baskets = [...MANY(NAMES, times), [item, 'tea'], ['jam', item]];
      const options = { partitions: 3, skipBadRows: times > 0 };
      await expectBaskets(
        save(lines([['order', 'product'], ...itemRows(baskets.map((basket) => basket.map(escaped)))])),
        { ...BY_ORDER, ...options },
        baskets,
      );
      await expectBaskets(save(gzipSync(lines(baskets.map((basket) => basket.map(escaped))))), options, baskets);
    },
  );

  test.each([0, 300])('a backslash that ends a quoted cell stays, after %i rounds', (times) => {
    const baskets = [...MANY(NAMES, times), ['C:\\a, b\\', 'tea'], ['say \\"hi\\"', 'D:\\']];
    return expectBaskets(save(lines(baskets.map((basket) => basket.map(quoted)))), {}, baskets);
  });

  test('a separator of several characters', async () => {
    const titled = NAMES.map((basket) => basket.map((item) => `${item}: the "sequel", too`));
    const rows = itemRows(titled).map((cells) => [...cells, 'a|b']);
    await expectBaskets(save(lines(rows, '::'), 'dat'), { header: false, basket: '1', items: '2' }, titled);
    await expectBaskets(save(lines([['order', 'product', 'tags'], ...rows], '::'), 'dat'), BY_ORDER, titled);
    await expectBaskets(save(lines(NAMES, '::'), 'dat'), {}, NAMES);
    const cells = [['a~|~b', 'c|d'], ['c|d']];
    await expectBaskets(
      save(
        lines(
          cells.map((basket) => basket.map(quoted)),
          '~|~',
        ),
      ),
      { separator: '~|~' },
      cells,
    );
  });

  test.each(['，', '、', '；', '\u3000', '\x01'])('the separator %j', async (separator) => {
    await expectBaskets(save(lines(MANY(NAMES, 900), separator), 'txt'), { partitions: 3 }, MANY(NAMES, 900));
    await expectBaskets(save(lines([['order', 'product'], ...itemRows(NAMES)], separator)), BY_ORDER, NAMES);
    await expectBaskets(save(`"a${separator}b"${separator}ｃ。\n`), { separator }, [[`a${separator}b`, 'ｃ。']]);
  });

  test('Ctrl-Z at the end is no basket', () => expectBaskets(save(`${lines(NAMES)}\x1a`), {}, NAMES));

  test.each([
    ['a web page', '<!DOCTYPE html>\n<html lang="en">\n', /web page/],
    ['XML', '<?xml version="1.0"?>\n<baskets/>\n', /XML/],
    ['a pointer', 'version https://git-lfs.github.com/spec/v1\noid sha256:ab\nsize 12\n', /git lfs pull/],
  ])('%s in place of the data is refused', (_, text, message) =>
    expect(summaryOf(save(text))).rejects.toThrow(message),
  );

  test.each([
    ['with a comma, above spaces', NUMBERS, {}, `# baskets, one a line\n# ids; from 1\n${lines(NUMBERS, ' ')}`],
    ['below many names', MANY(NAMES, 400), { partitions: 2 }, `${lines(MANY(NAMES, 400))}# 9600 baskets\n`],
    ['above numbers', NUMBERS, {}, `#made by "a tool\n% 24 rows\n${lines(NUMBERS, ' ')}`],
    ['after the first rows', MANY(NUMBERS, 400), { partitions: 2 }, `${lines(MANY(NUMBERS, 400), ' ')}#end\n`],
    [
      'among names',
      NAMES,
      {},
      `# orders, by day; "raw\n${lines(NAMES.slice(0, 9))}#\n## day two\n${lines(NAMES.slice(9))}`,
    ],
    ['of two slashes', NAMES, {}, `// orders\n${lines(NAMES)}`],
    ['above a header', NAMES, BY_ORDER, `${'# order,product and so on\n'.repeat(14)}${TABLE}# 57 rows\n`],
    ['that is the header', NAMES, BY_ORDER, `# exported\n# ${TABLE}`],
    [
      'amid many numbers',
      MANY(NUMBERS, 2000),
      { partitions: 3 },
      [500, 1500].map((times) => lines(MANY(NUMBERS, times), ' ')).join('#half\n'),
    ],
    [
      'amid many names',
      MANY(NAMES, 800),
      { partitions: 3 },
      [250, 550].map((times) => lines(MANY(NAMES, times))).join('# day two\n'),
    ],
  ])('a comment %s is left out, and counted', async (name, baskets, options, text) => {
    const file = save(text, 'txt');
    await expectBaskets(file, options, baskets, { warning: /^(.*Left out \d+ lines? of comment, such as .*\n?)+$/ });
    const counts = (await summaryOf(file, options)).warnings.map((warning) =>
      Number(/Left out (\d+)/.exec(warning)[1]),
    );
    expect(counts.reduce((a, b) => a + b)).toBe(
      text.match(/^(#|%|\/\/)/gm).length - Number(name === 'that is the header'),
    );
  });

  test('a mark that is part of a name is no comment', () =>
    expectBaskets(save(`# ${TABLE}`, 'txt'), { basket: '# order', items: 'product' }, NAMES));

  test.each(['#', '@', '% '])('a header whose names start with %j is no comment', (mark) =>
    expectBaskets(save(`${mark}a,${mark}b\n1,0\n1,1\n0,1\n`), { oneHot: true }, [
      [`${mark}a`],
      [`${mark}a`, `${mark}b`],
      [`${mark}b`],
    ]),
  );

  test('semicolons between items that have commas', async () => {
    for (const spell of [(item) => `${item} 1,5%`, (item) => `${item}, sliced`]) {
      const baskets = NAMES.map((basket) => basket.map(spell));
      await expectBaskets(save(lines(baskets, ';')), {}, baskets);
      const table = save(lines([['id', 'items'], ...indexed(baskets.map((basket) => [basket.join(';')]))], '\t'));
      expect((await summaryOf(table, { items: 'items' })).warnings.join()).toContain("--split ';'");
    }
  });
});

describe("miners' formats", () => {
  const names = PRODUCTS.map((name, index) => `@ITEM=${index + 1}=${name}\n`).join('');
  test.each([
    [
      'a type and a source',
      NUMBERS,
      /^Left out 2 lines of comment/,
      `@FILETYPE="Simple transaction database"\n@SOURCE="synthetic"\n${lines(NUMBERS, ' ')}`,
    ],
    ['a type above names', NAMES, /^$/, `@FILETYPE="Simple transaction database"\n${names}${lines(NUMBERS, ' ')}`],
    [
      'sequences',
      NUMBERS,
      /order of its items is ignored/,
      lines(NUMBERS.map((basket) => `${basket.join(' ')} -1 ${basket[0]} -1 -2`)),
    ],
    [
      'sequences with names and times',
      NAMES,
      /order/,
      `@CONVERTED_FROM_TEXT\n${names}${lines(NUMBERS.map((basket) => `${basket.map((id, at) => `<${at}> ${id} -1`).join(' ')} -2`))}`,
    ],
    [
      'sequences with utilities',
      NUMBERS,
      /order/,
      lines(NUMBERS.map((basket) => `${basket.map((id) => `${id}[3] -1`).join(' ')} -2 SUtility:9`)),
    ],
    [
      'utilities',
      NUMBERS,
      /utilities/,
      `@SOURCE="synthetic"\n${lines(NUMBERS.map((basket) => `${basket.join(' ')}:9.5:${basket.map(() => -2).join(' ')}:1`))}`,
    ],
  ])('%s', (_, baskets, warning, text) => expectBaskets(save(text, 'txt'), {}, baskets, { warning }));

  test.each([
    ['its size', NAMES, (basket) => [basket.length, ...basket], ','],
    [
      "two ids and its size, as IBM's generator writes",
      NUMBERS,
      (basket, row) => [row, row, basket.length, ...basket],
      ' ',
    ],
  ])('a basket after %s', (_, baskets, cellsOf, separator) =>
    expectBaskets(save(lines(baskets.map(cellsOf), separator), 'txt'), {}, baskets, {
      assumed: /number of its items/,
      warning: /^Left out (24|72) cells with a row's/,
    }),
  );

  test("NumPy's matrix with a header", () => {
    const flag = (isSet) => `${Number(isSet)}.000000000000000000e+00`;
    const rows = NAMES.map((basket) => PRODUCTS.map((item) => flag(basket.includes(item))));
    return expectBaskets(save(`# ${lines([PRODUCTS, ...rows])}`), {}, NAMES);
  });

  test.each([' ', ',', '\t'])('a matrix of counts with %j gets a hint that works', async (separator) => {
    const file = save(
      lines(
        IDS.map((basket, row) => PRODUCTS.map((_, id) => (basket.includes(id + 1) ? 1 + (row % 3) : 0))),
        separator,
      ),
      'txt',
    );
    expect((await summaryOf(file)).warnings.join()).toContain('--no-header --one-hot');
    await expectBaskets(file, { header: false, oneHot: true }, NUMBERS);
    await expectBaskets(file, { oneHot: true }, NUMBERS, { assumed: /no header/ });
  });
});

describe('rows that are not data', () => {
  const flags = IDS.map((basket) => PRODUCTS.map((_, id) => Number(basket.includes(id + 1))));
  const sums = PRODUCTS.map((_, id) => flags.filter((cells) => cells[id]).length);
  const priced = itemRows(NAMES).map((cells) => [...cells, 2.5]);
  const HEADER = ['order', 'product', 'price'];
  const withSum = (cells) => [...cells, cells.reduce((sum, cell) => sum + cell)];

  test.each([
    ['a labelled total', {}, /1 row of totals/, [['order', ...PRODUCTS], ...indexed(flags), ['Grand Total', ...sums]]],
    ['a total on top', {}, /1 row of totals/, [['order', ...PRODUCTS], ['Total', ...sums], ...indexed(flags)]],
    ['bare sums', { oneHot: true }, /1 row of totals/, [PRODUCTS, ...flags, sums]],
    [
      "a cross table's margins",
      {},
      /1 column of totals, such as "All".*\n.*1 row of totals/,
      [['order', ...PRODUCTS, 'All'], ...indexed(flags.map(withSum)), ['All', ...withSum(sums)]],
    ],
    [
      'a short total, and a mean',
      BY_ORDER,
      /2 rows of totals/,
      [HEADER, ...priced, [], ['Total:', 57], ['Average', '', '2.5']],
    ],
    [
      'subtotals',
      BY_ORDER,
      /24 rows of totals/,
      [
        HEADER,
        ...NAMES.flatMap((basket, row) => [...basket.map((item) => [row, item, 1]), [`${row} Total`, '', 3]]),
        [0, NAMES[0][0], 1],
      ],
    ],
    ['a total with units', BY_ORDER, /1 row of totals/, [HEADER, ...priced, ['Grand Total', '57 items', '$142.50']]],
    ['types below a one-hot header', {}, /1 row of units/, [PRODUCTS, PRODUCTS.map(() => 'd'), ...flags]],
    ['dashes for units', {}, /1 row of units/, [PRODUCTS, PRODUCTS.map(() => '-'), ...flags]],
    ['a source below a one-hot table', {}, /1 row of notes/, [PRODUCTS, ...flags, ['Source: the till', '', '']]],
    ['a source below orders', BY_ORDER, /1 row of notes/, [HEADER, ...priced, [], ['Source: the till', '', '']]],
    [
      "a database's ruler and count",
      BY_ORDER,
      /1 row of units.*\n.*1 row of notes/,
      [
        ['order', 'product'],
        ['-----+-------'],
        ...itemRows(NAMES).map(([key, item]) => [`o${key}`, item]),
        ['(57 rows)'],
      ],
    ],
    ['a total below baskets', {}, /1 row of totals/, [...NAMES, ['Total', 24]]],
    ['units', BY_ORDER, /1 row of units/, [HEADER, ['', '', '(EUR)'], ...priced]],
    [
      'types and questions',
      BY_ORDER,
      /2 rows of units/,
      [HEADER, ['int', 'text', 'float'], ['Which order?', 'What?', 'How much?'], ...priced],
    ],
    [
      'the header of a one-hot table',
      {},
      /1 row with the header again/,
      [PRODUCTS, ...flags.slice(0, 9), PRODUCTS, ...flags.slice(9)],
    ],
    [
      "the header of pandas' next chunk",
      {},
      /1 row with the header/,
      [['', 0, 1, 2, 3], ...indexed(padded(NAMES)).toSpliced(9, 0, ['', 0, 1, 2, 3])],
    ],
  ])('%s', async (_, options, warning, rows) => {
    for (const partitions of [1, 5])
      await expectBaskets(save(lines(rows)), { ...options, partitions }, NAMES, { warning });
  });

  test.each([
    ['set apart', NAMES, `Baskets of March,,,\n,,,\n${lines(padded(NAMES))}`],
    ['above numbers', NUMBERS, `Baskets of March\n${lines(NUMBERS, ' ')}`],
  ])('a title %s is a doubt', async (_, baskets, text) => {
    const file = save(text, 'txt');
    expect((await summaryOf(file)).warnings).toEqual([expect.stringMatching(/title.*--header/)]);
    await expectBaskets(file, { header: true }, baskets);
  });

  test('a label before each basket is a doubt', async () => {
    const file = save(lines(NAMES.map((basket, row) => `T${row}: ${basket.join(', ')}`)), 'txt');
    expect((await summaryOf(file)).warnings.join()).toContain('--separator : --no-header --items 2,');
    await expectBaskets(file, { separator: ':', header: false, items: '2' }, NAMES);
  });

  test('the headers of files that were joined, far apart', () => {
    const baskets = MANY(NAMES, 400);
    const rows = itemRows(baskets);
    const part = (from, to) => `\uFEFF"order","product"\r\n${lines(rows.slice(from, to))}`;
    const file = save(part(0, 9000) + part(9000, 18_000) + part(18_000));
    return expectBaskets(file, { ...BY_ORDER, partitions: 4 }, baskets, {
      warning: /^Left out 2 rows with the header again/,
    });
  });

  test('a product or a category named Total stays', async () => {
    await expectBaskets(save('title,tea,jam\nAlien,1,0\nHeat,0,1\nTotal Recall,1,1\n'), {}, [
      ['tea'],
      ['jam'],
      ['tea', 'jam'],
    ]);
    await expectBaskets(save('tag\ntea\ntag\n'), { items: 'tag' }, [['tea'], ['tag']]);
    await expectBaskets(save('product,order\ntea,1\nTotal,1\nTotal,2\n'), BY_ORDER, [['tea', 'Total'], ['Total']]);
    const rated = [
      ['Average', 1],
      ['Good', 2],
      ['Average', 3],
    ];
    await expectBaskets(
      save(lines([['r', 'n'], ...rated])),
      { categorical: true },
      rated.map(([r, n]) => [`r=${r}`, `n=${n}`]),
    );
  });

  test('--verbatim reads them, and --header skips only its own line', async () => {
    await expectBaskets(save('order,product\n1,a\norder,product\nTotal,1\n'), { ...BY_ORDER, verbatim: true }, [
      ['a'],
      ['product'],
      ['1'],
    ]);
    await expectBaskets(save('tea,jam\ntea\ntea,jam\n'), { header: true }, [['tea'], ['tea', 'jam']]);
  });
});

describe('text', () => {
  test('a sign that became an emoji is no part of a word', async () => {
    const file = save('text\n#tea\ufe0f \u2764\ufe0f #\ufe0f\u20e3 #1\ufe0f\u20e3\n#tea #हिंदी\n');
    await expectBaskets(file, { items: 'text', tokenize: 'hashtags' }, [
      ['tea', '1'],
      ['tea', 'हिंदी'],
    ]);
    await expectBaskets(file, { items: 'text', tokenize: 'words' }, [
      ['tea', '1'],
      ['tea', 'हिंदी'],
    ]);
  });

  test.each(['\u00a0', '\u202f'])('the space %j and invisible margins change nothing', async (space) => {
    const spelled = NAMES.map((basket, row) =>
      basket.map((item) => (row % 2 ? `\u200e${item.replace(' ', space)}\u200b` : item)),
    );
    await expectBaskets(save(lines(spelled)), {}, NAMES);
    const table = save(lines([[`order${space}no`, 'product'], ...itemRows(spelled)]));
    await expectBaskets(
      table,
      { basket: 'order no', items: 'product', where: { product: 'oat milk' } },
      NAMES.filter((basket) => basket.includes('oat milk')).map(() => ['oat milk']),
    );
  });

  test('no-break spaces between numbers are a doubt', async () =>
    expect((await summaryOf(save('1\u00a02 3\n2 3\n1 3\n', 'txt'))).warnings.join()).toContain('no-break'));
});
