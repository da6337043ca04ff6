import { existsSync, readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { cli, jsonLines, scratchFolder } from '../helpers.js';

const { path, write } = scratchFolder();

function generate(...args) {
  const { status, stdout, stderr } = cli(['generate', ...args, '--quiet']);
  expect([status, stderr]).toEqual([0, '']);
  return stdout;
}

const baskets = (text, separator) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => line.split(separator));

function mine(text, ...flags) {
  const { status, stdout } = cli(['mine', write(text), '--format', 'jsonl', ...flags]);
  expect(status).toBe(0);
  return jsonLines(stdout);
}

describe('the bytes', () => {
  test.each(['lines', 'rows'])('of the %s layout do not depend on workers, partitions or destination', (layout) => {
    const args = ['T10I4D5K', '--layout', layout];
    generate(...args, '--workers', '2', '--partitions', '4', '--output', path(layout));
    expect(readFileSync(path(layout), 'utf8')).toBe(generate(...args, '--workers', '1', '--partitions', '1'));
  });

  test('depend on the seed, and a smaller file is the start of a larger one', () => {
    const small = generate('casts', '--baskets', '1500');
    expect(generate('casts', '--baskets', '3000').startsWith(small)).toBe(true);
    expect(generate('casts', '--baskets', '1500', '--seed', '2')).not.toBe(small);
  });
});

test.each([
  ['skills', ',', 19.6, 326],
  ['abstracts', ' ', 85, 601],
  ['casts', ' ', 3.84, 38.4],
  ['T10I4D100K', ' ', 10.1, 39],
  ['T20.I6.D1M.N5K.L500', ' ', 20, 96],
])('%s has its usual items and bytes in a basket', (shape, separator, items, bytes) => {
  const text = generate(shape, '--baskets', '3000');
  const all = baskets(text, separator);
  expect(all).toHaveLength(3000);
  expect(all.flat().length / 3000 / items).toBeCloseTo(1, 1);
  expect(text.length / 3000 / bytes).toBeCloseTo(1, 1);
});

test('Quest baskets hold long patterns, which independent items would not', () => {
  const itemsets = mine(generate('T10I4D5K'), '--support', '0.3%');
  expect(itemsets.some(({ items }) => items.length >= 5)).toBe(true);
});

test('a Quest shape whose patterns cannot fill a basket still ends', () => {
  expect(baskets(generate('T50I1D20N50L1'), ' ').map((basket) => basket.length)).toEqual(Array(20).fill(1));
});

describe('every layout holds the same baskets', () => {
  test('skills as postings in mixed case', () => {
    const postings = parse(generate('skills', '--baskets', '200', '--layout', 'csv'), { columns: true });
    expect(Object.keys(postings[0])).toEqual(['job_link', 'job_skills']);
    expect(postings.map(({ job_skills }) => job_skills).join()).toMatch(/, [A-Z].*, [a-z]/);
    expect(postings.map(({ job_skills }) => job_skills.toLowerCase().split(', '))).toEqual(
      baskets(generate('skills', '--baskets', '200'), ','),
    );
  });

  test('abstracts as prose with stop words', () => {
    const prose = generate('abstracts', '--baskets', '300', '--layout', 'csv');
    expect(prose).toMatch(/\. The [a-z]+,? /);
    const cleaning = ['--items', 'TEXT', '--tokenize', 'words', '--lowercase', '--stopwords', 'en'];
    const expected = mine(generate('abstracts', '--baskets', '300'), '--support', '4%');
    expect(expected.length).toBeGreaterThan(50);
    expect(mine(prose, '--support', '4%', ...cleaning)).toEqual(expected);
  });

  test('an item a row, with the rows of a basket far apart', () => {
    const rows = parse(generate('casts', '--baskets', '2500', '--layout', 'rows'), { columns: true });
    const grouped = Array.from({ length: 2500 }, () => []);
    for (const { basket, item } of rows) grouped[basket - 1].push(item);
    const sorted = (all) => all.map((basket) => basket.toSorted());
    expect(sorted(grouped)).toEqual(sorted(baskets(generate('casts', '--baskets', '2500'), ' ')));
    const neighbours = rows.filter((row, index) => row.basket === rows[index + 1]?.basket);
    expect(neighbours.length).toBeLessThan(10);
  });
});

test.each([
  [[], 'Name one shape'],
  [['constructor'], 'skills, abstracts, casts'],
  [['T0I4D1K'], 'T must be from 1'],
  [['casts', '--baskets', '0'], '--baskets takes a whole number'],
  [['casts', '--seed', '1.5'], '--seed takes a whole number'],
  [['casts', '--layout', 'xml'], 'lines, csv, rows'],
  [['casts', '--basket', '5'], 'Did you mean --baskets?'],
])('refuses %j and writes nothing', (args, message) => {
  const { status, stderr } = cli(['generate', ...args, '--output', path('refused')]);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(existsSync(path('refused'))).toBe(false);
});
