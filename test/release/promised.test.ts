// The narrowed comparison must still notice what a program would.
import { expect, test } from 'vitest';
import { promised } from './promised.js';

const SUMMARY = '2 itemsets in at least 3 of 60 baskets\nBy size  1: 2\nPlan     auto\n';
const runOf = (changes) => promised('mine', { status: 0, stdout: '', stderr: SUMMARY, ...changes });
const printing = (...texts) => texts.map((stdout) => ({ stdout }));

test.each([
  ['a field', ...printing('{"count":1}\n', '{"count":1,"share":2}\n')],
  ['a column of CSV', ...printing('items,count\n"{a}",1\n', 'items,count,share\n"{a}",1,2\n')],
  ['a column of a table', ...printing('count  items\n    1  a\n', 'count  share  items\n    1      2  a\n')],
  ['a warning', ...printing('mine {"warnings":["old"]}\n', 'mine {"warnings":["new"]}\n')],
  ['the plan', {}, { stderr: SUMMARY.replace('auto', 'son') }],
  ['a refusal', { status: 2, stderr: 'Old.' }, { status: 2, stderr: 'New.' }],
  ['markup', { cells: ['<b>1</b>'] }, { cells: ['<i>1</i>'] }],
])('%s may be added or reworded', (_, recorded, found) => expect(runOf(found)).toMatchObject(runOf(recorded)));

test.each([
  ['a field', ...printing('{"count":1}\n', '{"total":1}\n')],
  ['the rows', ...printing('{"count":1}\n', '{"count":1}\n{"count":1}\n')],
  ['the order of columns', ...printing('items,count\n"{a}",1\n', 'count,items\n1,"{a}"\n')],
  ['the items in a table', ...printing('count  items\n    1  a\n', 'count  items\n    1  a, b\n')],
  ['the number of baskets', {}, { stderr: SUMMARY.replace('60', '61') }],
  ['the exit code', { status: 2 }, { status: 1 }],
])('%s may not change', (_, recorded, found) => expect(runOf(found)).not.toMatchObject(runOf(recorded)));
