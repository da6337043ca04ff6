// Workbooks as people save them give the baskets of a clean one, and say what was assumed.
import { afterAll, describe, expect, test } from 'vitest';
import { createContext, inspect, mine } from '../../src/index.js';
import { scratchFolder } from '../helpers.js';
import { refusal } from './formats-helpers.js';
import { withCells, workbookOf } from './workbook-files.js';

const { write } = scratchFolder();
const context = await createContext({ workers: 1 });
afterAll(() => context.close());

const BASKETS = [['tea', 'jam'], ['whole milk'], ['jam', 'whole milk', 'figs'], ['tea'], ['figs', 'tea'], ['jam']];
const LINES = BASKETS.flatMap((items, at) => items.map((item) => [100 + at, item]));
const LONG = [['order', 'product'], ...LINES];
const BY_ORDER = { basket: 'order', items: 'product' };
const LISTS = { items: 'products' };
const listsWith = (mark) => [['order', 'products'], ...BASKETS.map((items, at) => [at, items.join(mark)])];
const canonical = (baskets) => baskets.map((basket) => [...basket].sort().join('|')).sort();

let files = 0;
const save = (sheets, parts?) => write(workbookOf([sheets].flat(), parts), `${files++}.xlsx`);

async function read(path, options = {}) {
  const { assumed, warnings } = await inspect(path, options);
  const baskets = canonical(await (await context.baskets(path, options)).collect());
  return { baskets, assumed: assumed?.join('\n') ?? '', warnings: warnings.join('\n') };
}

/** What is not given of `assumed` and `warnings` must be empty. */
async function expectBaskets(sheets, options, { baskets = BASKETS, assumed = /^$/, warnings = /^$/ } = {}) {
  const found = await read(save(sheets), options);
  expect(found.baskets).toEqual(canonical(baskets));
  expect(found.assumed).toMatch(assumed);
  expect(found.warnings).toMatch(warnings);
}

describe('merged cells', () => {
  const body = LINES.map(([order, item], at) => [LINES[at - 1]?.[0] === order ? null : order, item]);
  const mergesFrom = (row) =>
    [
      [0, 1],
      [3, 5],
      [7, 8],
    ].map(([top, bottom]) => `A${row + top}:A${row + bottom}`);

  test('an id counts in each of its rows, under a title that stays one', async () => {
    const sheet = { rows: [['Sales'], [], LONG[0], ...body], merges: ['A1:B2', ...mergesFrom(4)] };
    await expectBaskets(sheet, BY_ORDER, { assumed: /merged.*3 cells, such as A4/, warnings: /1 row of titles/ });
    expect((await read(save(sheet), { ...BY_ORDER, verbatim: true })).baskets).not.toEqual(canonical(BASKETS));
  });

  test('a record that is two rows tall is one basket', async () => {
    const merges = BASKETS.flatMap((items, at) =>
      items.map((_, column) => `${'ABC'[column]}${2 * at + 1}:${'ABC'[column]}${2 * at + 2}`),
    );
    await expectBaskets({ rows: BASKETS.flatMap((items) => [items, []]), merges }, {});
  });

  test('a name merged across is one column, even if each cell keeps a copy', async () => {
    await expectBaskets({ rows: [['order', 'product', 'product'], ...LINES], merges: ['B1:C1'] }, BY_ORDER);
  });

  test.each([
    [
      [
        ['order', 'product', 'amount'],
        [null, null, 'qty', 'price'],
      ],
      ['A1:A2', 'B1:B2', 'C1:D1'],
    ],
    [
      [
        ['order', 'article'],
        [null, 'product', 'qty', 'price'],
      ],
      ['A1:A2', 'B1:D1'],
    ],
    [
      [
        [null, null, 'qty'],
        [null, null, 'sum', 'mean'],
        ['order', 'product'],
      ],
      ['C1:D1'],
    ],
  ])('a header of several rows is no basket: %j', async (header, merges) => {
    const rows = [...header, ...LINES.map((line) => [...line, 1, 2])];
    await expectBaskets({ rows, merges }, BY_ORDER, { assumed: /one header/ });
  });

  test('baskets under a title that is set in are no header', () =>
    expectBaskets(
      { rows: [[null, 'Sales'], ...BASKETS], merges: ['B1:C1'] },
      {},
      { baskets: [['Sales'], ...BASKETS] },
    ));

  test('a tall cell next to the header does not take rows into it', async () => {
    await expectBaskets({ rows: withCells(LONG, [1, 2, 'Draft']), merges: ['C1:D3'] }, BY_ORDER, { assumed: /merged/ });
  });
});

describe('one column', () => {
  const column = (lines) => ({ rows: lines.map((line) => [line]) });
  const assumed = /lines of a text file/;

  test.each([', ', ';', '|'])('of lists with %j', async (mark) => {
    const lines = BASKETS.map((items) => items.join(mark));
    await expectBaskets(column(lines), {}, { assumed });
    await expectBaskets(column(['bought', ...lines]), { header: true }, { assumed });
    await expectBaskets(column(['products', ...lines]), { ...LISTS, split: mark.trim() });
  });

  test('of pasted CSV, in any column', async () => {
    const rows = LONG.map(([order, item]) => [null, `${order};"${item}"`]);
    await expectBaskets({ rows }, BY_ORDER, { assumed });
  });

  test('of names stays an item a row, and a rare comma is a doubt', async () => {
    const names = ['whole milk', 'green tea', 'jam', 'whole milk', 'figs', 'jam'];
    const singles = (all) => all.map((name) => [name]);
    await expectBaskets(column(names), {}, { baskets: singles(names) });
    const more = [...names, 'cheese, blue'];
    await expectBaskets(column(more), {}, { baskets: singles(more), warnings: /A7.*--separator ,/ });
    await expectBaskets(
      column([...names, 'jam, figs']),
      {},
      { baskets: [...singles(names), ['jam', 'figs']], assumed },
    );
  });
});

describe('line breaks', () => {
  test('separate the items of a list, but not a header or an item that is known whole', async () => {
    const rows = withCells(listsWith('_x000D_\n'), [1, 1, 'all\nproducts'], [3, 1, 'whole\nmilk']);
    await expectBaskets({ rows }, { items: 'all products' }, { assumed: /line break separates/ });
  });

  test('are all that --split \\n cuts on', async () => {
    const sheet = { rows: [...listsWith('\n'), [9, 'cheese, "blue"\ntea']] };
    const baskets = [...BASKETS, ['cheese, "blue"', 'tea']];
    await expectBaskets(sheet, { ...LISTS, split: '\\n' }, { baskets });
    await expectBaskets(sheet, { ...LISTS, split: '\\n', basket: 'order' }, { baskets });
    expect((await read(save(sheet), LISTS)).warnings).toMatch(/line break.*--split/);
  });

  test('are spaces in a wrapped item', async () => {
    await expectBaskets({ rows: withCells(LONG, [4, 1, 'whole\nmilk']) }, BY_ORDER);
    const rows = [...listsWith(', '), [9, 'tea,\nbrown\nrice']];
    await expectBaskets({ rows }, LISTS, { baskets: [...BASKETS, ['tea', 'brown rice']], warnings: /line break.*B8/ });
  });

  test('are a doubt in cells that look like lists but are read whole', async () => {
    const { warnings } = await read(save({ rows: listsWith('\n') }), { ...LISTS, basket: 'order' });
    expect(warnings).toMatch(/line break.*B2.*--split newline/);
  });

  test('leave row numbers as they are', async () => {
    const rows = [...listsWith('\n'), [], [9, '["tea", ["jam"]]'], [10, 'tea']];
    expect(await refusal(read(save({ rows }), LISTS))).toMatch(/\b9\b.*JSON/);
  });
});

describe('formulas', () => {
  const withColumn = (cell) => LONG.map((row, at) => [...row, at === 0 ? 'clean' : cell]);

  test('without values stop only a run that needs them', async () => {
    const sheet = { rows: withColumn('=TRIM(B2)') };
    await expectBaskets(sheet, BY_ORDER, { assumed: /formula in C2/ });
    for (const options of [{ items: 'clean' }, { ...BY_ORDER, where: { clean: 'tea' } }])
      expect(await refusal(read(save(sheet), options))).toMatch(/formula in C2.*save it/);
    expect(await refusal(read(save({ rows: withCells(LONG, [1, 1, '=X1']) }), BY_ORDER))).toMatch(/formula in B1/);
  });

  test('one without a value is a doubt, and a saved empty string is not', async () => {
    await expectBaskets({ rows: withCells(BASKETS, [2, 1, '=A1']) }, {}, { warnings: /formula in B2/ });
    await expectBaskets({ rows: withCells(BASKETS, [2, 1, { xml: 't="str"><f>""</f><v></v>' }]) }, {});
  });

  test('that count the items of each row are a doubt', async () => {
    const count = (items) => ({ xml: `><f>COUNTA(A1:C1)</f><v>${items.length}</v>` });
    const file = save({ rows: BASKETS.map((items) => [items[0], items[1], items[2], count(items)]) });
    expect((await read(file)).warnings).toMatch(/numbers in column D.*formulas/);
    expect(await read(file, { header: false, ignore: '4' })).toMatchObject({
      baskets: canonical(BASKETS),
      warnings: '',
    });
  });

  test('that all hold 0 are a doubt if the workbook was never calculated', async () => {
    const sheet = { rows: withColumn({ xml: '><f>B2</f><v>0</v>' }) };
    const never = save(sheet, { settings: '<calcPr fullCalcOnLoad="1"/>' });
    expect((await read(never, { items: 'clean' })).warnings).toMatch(/formula in C2/);
    expect((await read(never, BY_ORDER)).warnings).toBe('');
    expect((await read(save(sheet), { items: 'clean' })).warnings).toBe('');
  });
});

describe('what is hidden', () => {
  const lists = { name: 'Lists', state: 'veryHidden', rows: [['yes', 'no']] };
  const sheets = [{ name: 'Chart', kind: 'chartsheet' }, lists, { rows: BASKETS }];

  test('a sheet is read only when it is named', async () => {
    await expectBaskets(sheets, {}, { assumed: /hidden "Lists"/ });
    await expectBaskets(sheets, { sheet: 'lists' }, { baskets: lists.rows });
    expect(await refusal(read(save(sheets), { sheet: 'Chart' }))).toMatch(/is a chart/);
    expect(await refusal(read(save([{}, lists])))).toMatch(/only in hidden sheets.*--sheet/);
  });

  test('rows are read', () =>
    expectBaskets({ rows: LONG, hiddenRows: [3, 4] }, BY_ORDER, { assumed: /filter.*2 rows/ }));
});

describe('notes', () => {
  const below = (rows, ...notes) => [...rows, [], ...notes];

  test.each([
    ['D1', withCells(LONG, [1, 3, 'product'], [2, 3, 'tea']), BY_ORDER],
    ['E2', withCells(BASKETS, [2, 4, 'Ask Ann about these']), {}],
    [
      'A1',
      withCells(
        listsWith(',').map((row) => [null, null, ...row]),
        [1, 0, 'draft'],
      ),
      LISTS,
    ],
    ['A13', below(LONG, ['Total', 10], [], ['Best seller:', 'tea']), BY_ORDER],
    ['B13', below(LONG, [null, 'unchecked']), BY_ORDER],
    ['A8', below(BASKETS, ['Source: till 4']), {}],
    ['XFD1048576', withCells(BASKETS, [1048576, 16383, 'tea']), {}],
  ])('the one in %s is left out, and that is said', (cell, rows, options) =>
    expectBaskets({ rows }, options, { assumed: new RegExp(`^${cell} .*left out`) }),
  );

  test.each([
    ['E2', withCells(BASKETS, [2, 4, 'checked']), {}],
    ['A8', below(BASKETS, ['By Ann']), {}],
    ['A900000', withCells(BASKETS, [900000, 0, 'tea']), {}],
    ['D1', withCells(listsWith(','), ...LONG.map(([, item], at) => [at + 1, 3, item])), LISTS],
  ])('the one in %s might be data, which is a doubt', (cell, rows, options) =>
    expectBaskets({ rows }, options, { warnings: new RegExp(`${cell} .*left out.*--verbatim`) }),
  );

  test('a second table below the first is a doubt', async () => {
    const sums = Array.from({ length: 12 }, (_, row) => [BASKETS[row % 6][0], row]);
    const { summary } = await mine(save({ rows: below([...LONG, ...LINES], ['article', 'sold'], ...sums) }), {
      ...BY_ORDER,
      minCount: 1,
    });
    expect(summary.warnings.join()).toMatch(/row 23 may start a second table/);
  });

  test('one that is merged over the height of the table is still one', () =>
    expectBaskets(
      { rows: withCells(BASKETS, [1, 4, 'Ask Ann about these']), merges: ['E1:G6'] },
      {},
      { assumed: /^E1/ },
    ));

  test('--verbatim keeps a stray cell', async () => {
    const rows = withCells(BASKETS, [1048576, 16383, 'x']);
    await expectBaskets({ rows }, { verbatim: true }, { baskets: [...BASKETS, ['x']] });
  });

  test('empty rows and columns inside a table set nothing apart', async () => {
    await expectBaskets({ rows: LONG.flatMap(([order, item]) => [[order, null, item, null, 'x'], []]) }, BY_ORDER);
    await expectBaskets({ rows: below(LONG, [200, 'saffron']) }, BY_ORDER, { baskets: [...BASKETS, ['saffron']] });
    const rows = below(withCells(BASKETS, [2, 4, 'tea']), ['saffron']);
    await expectBaskets(
      { rows },
      {},
      { baskets: rows.filter((row) => row.length > 0).map((row) => row.filter(Boolean)) },
    );
  });
});

describe('cells right beside the table, under no heading', () => {
  const said = /C3 \("rows"\) and 1 more cell, beside the table under no heading/;
  const withSums = (rows) => ({ rows: withCells(rows, [3, 2, 'rows'], [3, 3, 35]) });

  test('are no part of a row', async () => {
    await expectBaskets(withSums(LONG), BY_ORDER, { assumed: said });
    const below = withCells(LONG, [LONG.length + 1, 2, '=COUNTA(B:B)']);
    await expectBaskets({ rows: below }, BY_ORDER, { assumed: /no heading/ });
  });

  test('get a warning where they could be items', async () => {
    await expectBaskets(withSums(listsWith(',')), LISTS, { assumed: /.*/, warnings: said });
    const items = ['tea', 'jam', 'whole milk', 'figs'];
    const rows = [items, ...BASKETS.map((basket) => items.map((item) => Number(basket.includes(item))))];
    await expectBaskets({ rows: withCells(rows, [2, 4, 12]) }, { oneHot: true }, { warnings: /E2.*no heading/ });
  });

  test('are refused if they are items that run on', async () => {
    const rows = [['order', 'products'], ...BASKETS.map((items, at) => [at, ...items])];
    expect(await refusal(read(save({ rows }), LISTS))).toContain('too many cells');
  });
});
