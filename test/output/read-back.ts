// Reads each output format as rows of plain values, with readers that share no code with the writers.
import { readFileSync } from 'node:fs';
import { crc32, gunzipSync } from 'node:zlib';
import { tableFromIPC } from '@uwdata/flechette';
import { parse } from 'csv-parse/sync';
import { parquetReadObjects } from 'hyparquet';
import { Parser } from 'saxen';
import yauzl from 'yauzl';
import { jsonLines } from '../helpers.js';

const LISTS = ['items', 'antecedent', 'consequent'];
const TEXTS = ['key'];

/** `a, "b, c"`, in which an awkward item is quoted as in JSON. */
function itemsOf(cell) {
  const items = cell.match(/(?<=^|, )(?:"(?:[^"\\]|\\.)*"|[^,]+)/gs) ?? [];
  return items.map((item) => (item.startsWith('"') ? JSON.parse(item) : item));
}

const NOT_FINITE = { inf: Infinity, '-inf': -Infinity, '': NaN };
const scalar = (cell) => NOT_FINITE[cell] ?? JSON.parse(cell);

function delimited(bytes, delimiter) {
  const valueIn = (cell, name) => {
    if (LISTS.includes(name)) return itemsOf(cell.slice(1, -1));
    if (TEXTS.includes(name)) return cell.startsWith('"') ? JSON.parse(cell) : cell;
    return scalar(cell);
  };
  const [names, ...rows] = parse(bytes, { delimiter, record_delimiter: '\n' });
  return rows.map((row) => Object.fromEntries(names.map((name, index) => [name, valueIn(row[index], name)])));
}

/** Each file of the archive as text, once its checksum has proved right. */
export async function unzipped(bytes) {
  const archive = await yauzl.fromBufferPromise(bytes);
  const files = {};
  for await (const entry of archive.eachEntry()) {
    const contents = Buffer.concat(await (await archive.openReadStreamPromise(entry)).toArray());
    if (crc32(contents) !== entry.crc32) throw new Error(`${entry.fileName} has a wrong checksum.`);
    files[entry.fileName] = contents.toString();
  }
  return files;
}

async function workbook(bytes) {
  const rows = [];
  const parser = new Parser();
  parser.on('openTag', (tag, attributes) => {
    if (tag === 'row') rows.push([]);
    if (tag === 'c') rows.at(-1).push({ type: attributes().t, text: '' });
  });
  parser.on('text', (text, decode) => {
    if (rows.length > 0) rows.at(-1).at(-1).text += decode(text);
  });
  parser.parse((await unzipped(bytes))['xl/worksheets/sheet1.xml']);
  const valueIn = ({ type, text }, name) => {
    if (type !== 'inlineStr') return type === 'b' ? text === '1' : scalar(text);
    const decoded = text.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
    return LISTS.includes(name) ? itemsOf(decoded) : TEXTS.includes(name) ? decoded : NOT_FINITE[decoded];
  };
  const names = rows.shift().map(({ text }) => text);
  return rows.map((row) => Object.fromEntries(names.map((name, index) => [name, valueIn(row[index], name)])));
}

async function parquet(bytes) {
  const rows = await parquetReadObjects({ file: new Uint8Array(bytes).buffer });
  const plain = ([name, value]) => [name, typeof value === 'bigint' ? Number(value) : value];
  return rows.map((row) => Object.fromEntries(Object.entries(row).map(plain)));
}

const arrow = (bytes) => tableFromIPC(new Uint8Array(bytes)).toArray();

const READERS = {
  csv: (bytes) => delimited(bytes, ','),
  tsv: (bytes) => delimited(bytes, '\t'),
  jsonl: (bytes) => jsonLines(bytes.toString()),
  json: (bytes) => JSON.parse(bytes),
  xlsx: workbook,
  parquet,
  arrow,
  feather: arrow,
  arrows: arrow,
};

export function readBack(path, bytes = readFileSync(path)) {
  if (path.endsWith('.gz')) return readBack(path.slice(0, -'.gz'.length), gunzipSync(bytes));
  return READERS[path.split('.').at(-1)](bytes);
}

/** JSON has `null` for a number that is not finite. */
export const asHeldBy = (ending, rows) => (ending.includes('json') ? JSON.parse(JSON.stringify(rows)) : rows);

export const AWKWARD = [
  ...['=1+1', '+SUM(A1)', '-2', '@x', '007', '1e5', 'TRUE', "'a", 'a,b', 'a, b', '"q"', '{x}', 'back\\slash'],
  ...['<b>&amp;</b>', ']]>', '_x000D_', '_x005F_x0041_', 'tab\there', 'line\nbreak', 'cr\rhere', 'nul\0bell\x07'],
  ...['é日本語😀', '\uffff\ufffe', 'a\u2028b'],
];

/** JSON Lines. Each awkward item is in two baskets with its neighbour, and `plain` is in some. */
export function awkwardBaskets() {
  const baskets = AWKWARD.flatMap((item, index) => {
    const pair = [item, AWKWARD.at(index - 1)];
    return [[...pair, 'plain'], index % 2 ? pair : [...pair, 'plain', 'other']];
  });
  return baskets.map((items) => `${JSON.stringify({ items })}\n`).join('');
}
