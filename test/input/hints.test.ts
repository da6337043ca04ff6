// What a table without flags is told. The tables are synthetic, with the columns of well-known exports.
import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { CLI, cli } from '../helpers.js';
import { IDS, itemRows, lines, NAMES, quoted, savedFiles } from './saved-files.js';

const { save, summaryOf } = savedFiles();
const pick = (row, ...choices) => choices[(row * 7 + (row >> 2)) % choices.length];
const rowsOf = (count, cellsOf) => Array.from({ length: count }, (_, row) => cellsOf(row));
const survey = rowsOf(60, (row) => [
  pick(row, 'yes', 'no', '?'),
  pick(row + 1, 'yes', 'no'),
  pick(row * 3, 'no', 'yes'),
  pick(row, 'no', 'no', 'yes', 'no'),
]);

test.each([
  [
    '--basket order_id --items product_id',
    'order_id,product_id,add_to_cart_order,reordered',
    IDS.flatMap((basket, row) => basket.map((id, place) => [row + 2, 4000 + id, place + 1, id % 2])),
  ],
  [
    "--basket Name --items 'Lineitem name'",
    'Name,Email,Financial Status,Total,Created at,Lineitem quantity,Lineitem name,Lineitem price,Lineitem sku,Lineitem requires shipping,Id,Tags',
    NAMES.flatMap((basket, row) =>
      basket.map((item, place) => [
        `#${1001 + row}`,
        `c${row % 9}@example.com`,
        place ? '' : 'paid',
        place ? '' : 9.5,
        `2024-01-${10 + (row % 9)} 10:${10 + row}:00 -0500`,
        1,
        item,
        2.5,
        `S-${item[0]}`,
        true,
        place ? '' : 5_000_000 + row,
        '',
      ]),
    ),
  ],
  [
    '--basket order_id --items item_name',
    'order_id,item_name,choice_description',
    itemRows(NAMES).map((cells, row) => [...cells, row % 3 ? `[sauce ${row % 17}]` : 'NULL']),
  ],
  ['--basket Kode --items Barang', 'Kode,Barang', itemRows(NAMES.slice(0, 9)).map(([key, item]) => [`#${key}`, item])],
  [
    '--one-hot --ignore animal,type',
    'animal,hair,eggs,milk,fins,tail,type',
    rowsOf(30, (row) => [`a${row}`, ...[1, 2, 3, 4, 5].map((id) => Number(row % (id + 1) === 0)), 1 + (row % 7)]),
  ],
  [
    '--basket userId --items movieId',
    'userId,movieId,rating,timestamp',
    itemRows(IDS).map((cells, row) => [...cells, pick(row, 3.5, 4), 964_982_703 + row]),
  ],
  [
    '--basket Member,Date --items item',
    'Member,Date,item',
    rowsOf(40, (row) => [(row * 37) % 31, `2015-03-${10 + (row % 17)}`, pick(row, 'tea', 'jam', 'rye')]),
  ],
  [
    "--items genres --split '|'",
    'movieId,title,genres',
    NAMES.map((basket, row) => [row, quoted(`Film ${row}, The`), basket.join('|')]),
  ],
  ['--items text --tokenize hashtags', 'id,text', NAMES.map((basket, row) => [row, `had #${basket.join(' and #')}`])],
  [
    '--one-hot --ignore user,city',
    'user,city,tea,jam,rye,oat,egg',
    rowsOf(30, (row) => [
      `u${row}`,
      pick(row, 'Oslo', 'Rome'),
      ...[1, 2, 3, 4, 5].map((id) => (row % (id + 1) ? 0 : 2)),
    ]),
  ],
  [
    "--categorical --missing '?'",
    'Q1,Q2,Q3,party',
    survey.map((cells, row) => [...cells.slice(0, 3), pick(row, 'left', 'right')]),
  ],
  ['--categorical', 'Q1,Q2,Q3', rowsOf(60, (row) => [1 + (row % 5), 1 + ((row * row) % 5), 1 + ((row >> 1) % 4)])],
  [
    '--categorical --weight Freq',
    'Class,Sex,Age,Freq',
    rowsOf(16, (row) => [pick(row, '1st', 'Crew'), row & 4 ? 'f' : 'm', row & 8 ? 'child' : 'adult', row * 5]),
  ],
  [
    '--categorical --ignore id,name --bins age=3',
    'id,name,age,smokes,ward',
    rowsOf(50, (row) => [row, `P ${row}`, 20 + ((row * 7) % 41), row % 2, pick(row, 'a', 'b', 'c')]),
  ],
])('%s for %s', (flags, header, rows) => {
  const { status, stderr } = cli(['mine', save(lines([header, ...rows])), '--support', '5%']);
  const command = stderr.trimEnd().split('\n').at(-1);
  expect([status, command.split('--support 5% ')[1]]).toEqual([2, flags]);
  const run = command.replace('basketmill', `"${process.execPath}" "${CLI}"`);
  expect(execFileSync('sh', ['-c', `${run} --quiet --format fimi 2>&1`], { encoding: 'utf8' })).toMatch(
    /^(.* \(\d+\)\n)+$/,
  );
});

test.each([
  ["--no-header --categorical --missing '?'", survey, {}],
  ['--no-header --categorical', survey.map((cells) => cells.slice(1)), { header: false }],
  [
    '--no-header --categorical',
    rowsOf(30, (row) => [20 + row, pick(row, 'clerk', 'cook'), 1000 + 37 * row, pick(row, 'f', 'm')]),
    {},
  ],
  [
    'add --categorical',
    [['id', 'a', 'b', 'c', 'd'], ...survey.map((cells, row) => [row, ...cells.map((cell) => `${cell}!`)])],
    { ignore: 'id' },
  ],
  ['--no-header --basket 1 --items 2', itemRows(IDS), {}],
  [
    '--no-header --basket 1 --items 3',
    itemRows(IDS).map(([key, id], row) => [key, 1 + (row % 3), 10 * id + (key % 4)]),
    {},
  ],
  ['--no-header --basket 1 --items 2 --skip-bad-rows', [[24], ...itemRows(IDS)], {}],
  [
    '--no-header --basket 3 --items 4',
    itemRows(NAMES).map(([key, item]) => ['2016-10-30', `10:${key - 90}:00`, key, item]),
    {},
  ],
  ['--no-header --ignore 1', IDS.map((basket, row) => [row + 1, ...basket]), {}],
  ["--no-header --items 3 --split '|'", NAMES.map((basket, row) => [row + 1, `Film ${row}`, basket.join('|')]), {}],
  [
    '--no-header --basket 1 --items 2',
    rowsOf(30, (row) => [(row * 37) % 101, (row * 53) % 211, 1 + (row % 5), 881_250_949 + row]),
    {},
  ],
])('a table that is read as lines gets the warning %s', async (flags, rows, options) => {
  const file = save(lines(rows, '\t'), 'data');
  expect((await summaryOf(file, options)).warnings.filter((text) => !text.startsWith('Left out'))).toEqual([
    expect.stringContaining(flags),
  ]);
  expect((await summaryOf(file, { ...options, verbatim: true })).warnings).toEqual([]);
});

test('a damaged cell does not cost a one-hot table its column', () => {
  const rows = rowsOf(30, (row) =>
    [1, 2, 3, 4].map((id) => (row === 4 && id === 2 ? '#DIV/0!' : Number(row % (id + 1) === 0))),
  );
  const file = save(lines(['tea,jam,rye,oat', ...rows]));
  expect(cli(['mine', file, '--support', '5%']).stderr).toMatch(/5% --one-hot\n$/);
  expect(cli(['mine', file, '--support', '5%', '--one-hot']).stderr).toMatch(/line 6: .*#DIV/);
});
