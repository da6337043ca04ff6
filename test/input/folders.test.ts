// Which files of a folder are data, and folders that hold a table of Delta, Iceberg or Hudi.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { createContext, mine } from '../../src/index.js';
import { scratchFolder } from '../helpers.js';
import { refusal } from './formats-helpers.js';
import { parquet } from './stored-files.js';

const { path, write } = scratchFolder();
const context = await createContext({ workers: 1 });
afterAll(() => context.close());

function folderOf(files) {
  const folder = path();
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}

const part = (item) => parquet({ order: ['1'], item: [item] });

async function read(input, options = {}) {
  const { itemsets, summary } = await mine(input, { items: 'item', minCount: 1, maxSize: 1, ...options });
  return [itemsets.map(({ items }) => items[0]).sort(), summary.warnings.join('\n')];
}

test('only markers and documents are passed over in silence', async () => {
  const data = {
    '_day=1/a.parquet': part('tea'),
    'License fees/a.parquet': part('jam'),
    'licence.parquet': part('rye'),
  };
  const others = { _SUCCESS: '', _committed_1: '{}', 'README.md': 'x', LICENSE: 'x', '.a.crc': 'x' };
  expect(await read(folderOf({ ...data, ...others }))).toEqual([['jam', 'rye', 'tea'], '']);
  const folder = folderOf({ ...data, '_old/a.parquet': part('bun'), '_b.parquet': part('fig') });
  expect((await read(folder))[1]).toMatch(/_b\.parquet is left out.*So is 1 more/);
  expect(await read([folder, join(folder, '_old'), join(folder, '_b.parquet')])).toEqual([
    ['bun', 'fig', 'jam', 'rye', 'tea'],
    '',
  ]);
  expect(await refusal(read(folderOf({ '_a.csv': 'item\ntea\n' })))).toMatch(/no data files.*_a\.csv is left out/);
});

describe('a column in the names of folders', () => {
  const folder = folderOf({
    'shop=Oslo/a.parquet': part('tea'),
    'shop=NULL/a.parquet': part('jam'),
    'shop=null/a.parquet': part('rye'),
  });
  const basketsOf = async (options) => (await context.baskets(folder, { items: 'item', ...options })).collect();

  test('has no value where it says NULL, unless a condition spells that', async () => {
    expect(await basketsOf({ basket: 'shop' })).toEqual([['tea']]);
    expect(await basketsOf({ where: { shop: { '!=': '' } } })).toEqual([['tea']]);
    expect(await basketsOf({ where: { shop: { '!=': ['NULL', 'null'] } } })).toEqual([['tea']]);
    expect(await basketsOf({ where: { shop: 'NULL' } })).toEqual([['jam']]);
  });

  test.each(['shop', 'Shop'])('may be named by several options (%s)', async (name) => {
    expect(await basketsOf({ basket: 'shop,order', where: { [name]: 'Oslo' } })).toEqual([['tea']]);
    expect(await basketsOf({ items: 'shop', where: { [name]: 'Oslo' } })).toEqual([['Oslo']]);
  });
});

describe('Delta', () => {
  const add = (path, more = {}) => ({ add: { path, deletionVector: null, ...more } });
  const FILES = { 'day=a%20b/a.parquet': part('tea'), 'day=2/b.parquet': part('jam') };
  const ADDS = [[add('day=a%2520b/a.parquet')], [add('day=2/b.parquet')]];
  const REMOVE = [{ remove: { path: 'day=a%2520b/a.parquet' } }];
  function tableOf(versions, more = {}) {
    const log = versions.flatMap((actions, version) =>
      actions ? [[`_delta_log/${`${version}`.padStart(20, '0')}.json`, actions.map(JSON.stringify).join('\n')]] : [],
    );
    const files = Object.entries({ ...FILES, ...Object.fromEntries(log), ...more });
    return join(folderOf(Object.fromEntries(files.map(([name, bytes]) => [`sales/${name}`, bytes]))), 'sales');
  }

  test('a log that only adds files is read, without those that it never added', async () => {
    const protocol = { protocol: { readerFeatures: ['deletionVectors', 'columnMapping'] } };
    for (const end of ['', '*', '..'])
      expect(await read(join(tableOf([...ADDS, [protocol]]), end))).toEqual([['jam', 'tea'], '']);
    expect(await read(tableOf([...ADDS, [add('gone.parquet')]], { 'c.parquet': part('rye') }))).toEqual([
      ['jam', 'tea'],
      expect.stringMatching(/left out: 1 file.*c\.parquet.*\n.*not there: 1 file.*gone\.parquet/),
    ]);
  });

  test.each([
    ['removes files', [...ADDS, REMOVE]],
    ['deletion vectors', [...ADDS, [add('day=2/b.parquet', { deletionVector: { cardinality: 1 } })]]],
    ['maps its columns', [[{ metaData: { configuration: { 'delta.columnMapping.mode': 'name' } } }], ...ADDS]],
    ['does not show', [undefined, ...ADDS]],
    ['does not show', [ADDS[0], undefined, ADDS[1]]],
    ['does not show', ADDS, { '_delta_log/00000000000000000002.checkpoint.parquet': '' }],
    ['does not show', ADDS, { '_delta_log/00000000000000000002.json': '{"remo' }],
    ['does not show', [...ADDS, [{ protocol: { readerFeatures: ['catalogManaged'] } }]]],
  ])('one whose log says "%s" is refused, however it is reached (%#)', async (reason, versions, more?) => {
    const table = tableOf(versions, more);
    const ways = ['', '..', 'day=2', '*/*.parquet'].map((end) => join(table, end));
    for (const input of [...ways, Object.keys(FILES).map((name) => join(table, name))])
      expect(await refusal(read(input))).toMatch(new RegExp(`sales is a Delta table.*${reason}.*\\n.*DeltaTable`));
  });

  test('files that are named are read if they count, and a lone one with a warning if not', async () => {
    const table = tableOf([...ADDS, REMOVE]);
    expect(await read(join(table, 'day=2/b.parquet'))).toEqual([['jam'], '']);
    expect(await read(join(table, 'day=a%20b/a.parquet'))).toEqual([['tea'], expect.stringContaining('Delta')]);
  });
});

describe('Iceberg', () => {
  const schema = (name) => ({ fields: [{ id: 1, name, type: 'string' }] });
  const tableOf = (summary, schemas = [schema('item')]) =>
    folderOf({
      'data/a.parquet': part('tea'),
      'data/b.parquet': part('jam'),
      'metadata/snap.avro': 'Obj\x01',
      'metadata/v9.metadata.json': '{}',
      'metadata/v10.metadata.json': JSON.stringify({
        'current-snapshot-id': 7,
        snapshots: [{ 'snapshot-id': 7, summary }],
        schemas,
      }),
    });

  test('a table is read if it has all the files and no others', async () => {
    expect(await read(tableOf({ 'total-data-files': '2' }))).toEqual([['jam', 'tea'], '']);
  });

  test.each([
    ['removes files', { 'total-data-files': '1', 'deleted-data-files': '1' }],
    ['delete files', { 'total-data-files': '2', 'total-delete-files': '1' }],
    ['maps its columns', { 'total-data-files': '2' }, [schema('item'), schema('product')]],
    ['does not show', {}],
  ])('it is refused for "%s"', async (reason, summary, schemas?) => {
    const message = await refusal(read(join(tableOf(summary, schemas), 'data')));
    expect(message).toMatch(new RegExp(`an Iceberg table.*${reason}.*\\n.*scan_iceberg.*v10\\.metadata\\.json`));
  });
});

describe('Hudi', () => {
  const FILES = { '.hoodie/1.commit': '', '.hoodie/timeline/2_3.commit': '', 'x/g-0_0-1-0_1.parquet': part('tea') };

  test('a table is read if each file is committed, and none has a later version', async () => {
    expect(await read(folderOf({ ...FILES, 'x/h-0_0-1-0_2.parquet': part('jam') }))).toEqual([['jam', 'tea'], '']);
  });

  test.each([
    ['replaces files', 'x/g-0_0-1-0_2.parquet'],
    ['replaces files', '.hoodie/4.replacecommit'],
    ['log files', '.hoodie/4.deltacommit'],
    ['does not show', 'x/h-0_0-1-0_4.parquet'],
  ])('it is refused for "%s" with %s', async (reason, name) => {
    const table = folderOf({ ...FILES, [name]: part('jam') });
    expect(await refusal(read(join(table, 'x')))).toMatch(new RegExp(`a Hudi table.*${reason}.*\\n.*HudiTable`));
  });
});

test.each([
  ['SQLite', 'SQLite format 3\0\x10\0\x01\x01'],
  ['DuckDB', '\x01\x02\x03\x04\x05\x06\x07\x08DUCK@\0\0\0\0\0\0\0'],
])('a file of %s is refused with the command that pipes it in', async (kind, start) => {
  const message = await refusal(read(write(start.padEnd(4096, '\0'))));
  expect(message).toMatch(new RegExp(`is a ${kind} database.*\\n.*write_ipc_stream.*\\| basketmill mine -`));
});
