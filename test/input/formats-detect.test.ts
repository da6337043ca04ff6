import fc from 'fast-check';
import { expect, test } from 'vitest';
import { detectBinaryFormat, detectTextFormat } from '../../src/input/detect/format.js';
import { damaged } from './formats-helpers.js';

test.each([
  ['["a","b"]\n["c"]\n', 'jsonl'],
  ['["a","b"]\n["c', 'jsonl'],
  ['["a","b"]', 'jsonl'],
  ['\uFEFF{"a":[1]}\r{"a":[2]}\r{"a":', 'jsonl'],
  ['{"a":[1\n{"a":[2]}\n{"a":[3]}\n', 'jsonl'],
  ['["a"]\noops\n["b"]\n["c"]\n', 'jsonl'],
  ['[["a"],["b"]]\n', 'json'],
  ['[["a"],\n["b"]]\n', 'json'],
  ['[\n{"a":1}\n]', 'json'],
  ['[{"a":1},{"a":"cut', 'json'],
  ['[{"a":1},{"a":}]', 'json'],
  ['{\n"a":[1]\n}\n{\n"a":[2]\n}', 'json'],
  ['[]', 'json'],
  ['% note\r\n\r\n@RELATION shop\r\n@ATTRIBUTE a {t}\r\n', 'arff'],
  ['@CONVERTED_FROM_TEXT\r@ITEM=1=a\r1', 'spmf'],
  ['# note\n@ITEM=1=a\n1', 'spmf'],
  ['[new] milk,bread\n[old] tea\n', undefined],
  ['[1],[2]\n[3],[4]\n', undefined],
  ['[1]\nmilk bread\ntea\n', undefined],
  ['[[Paris]],[[Rome]]\n', undefined],
  ["['a', 'b']\n['c']\n", undefined],
  ['{milk,bread}\n{tea}\n', undefined],
  ['[tea', undefined],
  ['{"a":1},x\n{"a":2},y\n', undefined],
  ['@relation @bob\n@carol\n', undefined],
  ['@ITEM,price\n', undefined],
  ['#tag #other\n%5 off\n', undefined],
  ['1 2 3\n', undefined],
  ['', undefined],
])('%j is %s', (head, format) => {
  expect(detectTextFormat(head, 'data')).toBe(format);
});

test('a long first line is judged by its start', () => {
  expect(detectTextFormat(`[${'{"a":["b"]},'.repeat(20_000)}{"a`, 'data')).toBe('json');
  expect(detectTextFormat(`[${'"item",'.repeat(20_000)}`, 'data')).toBe('jsonl');
  const columns = `{"order":[${'100,'.repeat(20_000)}1]`;
  for (const head of [columns, `${columns}}\n`]) expect(detectTextFormat(head, '-')).toBe('json');
  expect(detectTextFormat(`${columns}}\n`, 'one.jsonl')).toBe('jsonl');
});

test('a name settles what the content leaves open', () => {
  expect(detectTextFormat('{"a":[{"b":1}]}', 'one.jsonl')).toBe('jsonl');
  expect(detectTextFormat("{'a': 1}", 'broken.json.gz')).toBe('json');
});

test('JSON is recognised wherever its head is cut', () => {
  const records = Array.from({ length: 4 }, (_, id) => ({ id: -id / 3, ok: false, items: ['é\n', null] }));
  const lines = records.map((record) => JSON.stringify(record)).join('\n');
  for (const text of [JSON.stringify(records), JSON.stringify(records, null, 1)]) {
    for (let end = 10; end < text.length; end++) expect(detectTextFormat(text.slice(0, end), '-')).toBe('json');
  }
  for (let end = lines.indexOf('\n') + 2; end < lines.length; end++) {
    expect(detectTextFormat(lines.slice(0, end), '-')).toBe('jsonl');
  }
});

test('damaged text is given a text format or none', () => {
  const property = fc.property(damaged('[{"a":1},\n["b"]]', [...'[]{}"\n\\@%# ']), (head) => {
    expect([undefined, 'json', 'jsonl']).toContain(detectTextFormat(head, '-'));
  });
  fc.assert(property, { seed: 3, numRuns: 1000 });
});

test('binary formats go by content, and near misses get a cure', () => {
  const detect = (text, name = 'data') => detectBinaryFormat(Buffer.from(text, 'latin1'), name);
  const zip = (entry) => `PK\x03\x04${'\0'.repeat(26)}${entry}`;
  expect(detect('PAR1\x15\x04')).toBe('parquet');
  expect(detect('PAR1,PAR2\n', 'genes.parquet')).toBeUndefined();
  expect(detect('PK,name\n')).toBeUndefined();
  expect(detect(zip('[Content_Types].xml'))).toBe('xlsx');
  expect(detect(zip('orders.csv'))).toBeUndefined();
  expect([detect('ARROW1\0\0'), detect('ARROW1,ARROW2\n')]).toEqual(['arrow', undefined]);
  expect(() => detect(zip('mimetype'))).toThrow('not an .xlsx');
  expect(() => detect(zip('[Content_Types].xml word/document.xml'))).toThrow('not an .xlsx');
  expect(() => detect('\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1')).toThrow('save it as .xlsx');
});
