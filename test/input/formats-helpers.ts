import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { afterAll, expect } from 'vitest';
import { createContext } from '../../src/index.js';
import { snapshotFile } from '../../src/input/files.js';
import { convertFile } from '../../src/input/formats/index.js';
import { scratchFolder } from '../helpers.js';

export const requestOf = (request = {}) => ({ columns: undefined, ignore: [], skipBadRows: false, ...request });

/** A converted table with its rows read back. */
export function readTable(table) {
  const rows = table.parts.flatMap((path) => parse(readFileSync(path)));
  expect(rows.filter((row) => row.length !== table.columns.length + 1)).toEqual([]);
  const cells = (column) => {
    expect(table.columns).toContain(column);
    return rows.map((row) => row[table.columns.indexOf(column) + 1]);
  };
  const lists = (column = table.basketColumn) => cells(column).map((cell) => JSON.parse(cell || '[]'));
  return { ...table, positions: rows.map(([position]) => Number(position)), cells, lists };
}

/** Converts on real workers. One worker serves a whole test file, since a failure then restarts no thread. */
export async function converter() {
  const scratch = scratchFolder();
  const context = await createContext({ workers: 1 });
  afterAll(() => context.close());
  const fileOf = (contents, name) => snapshotFile(scratch.write(contents), name);
  const convert = async (format, contents, { partitions = 1, ...request } = {}) => {
    context.resources.partitions = partitions;
    return readTable(await convertFile(context, fileOf(contents, `data.${format}`), format, requestOf(request)));
  };
  return { context, fileOf, convert };
}

/** The message of the UsageError that `promise` must reject with. */
export async function refusal(promise) {
  const error = await promise.then(
    () => new Error('It was not refused.'),
    (reason) => reason,
  );
  expect(error.name, error.stack).toBe('UsageError');
  return error.message;
}

/** `sample` with a few stretches replaced by some of the `pieces`. */
export const damaged = (sample, pieces) =>
  fc
    .array(fc.tuple(fc.nat(sample.length), fc.nat(4), fc.constantFrom('', ...pieces)), { minLength: 1, maxLength: 4 })
    .map((edits) => edits.reduce((text, [at, cut, piece]) => text.slice(0, at) + piece + text.slice(at + cut), sample));

/** Checks that each input gives a well-formed table or a UsageError, and that both happen. */
export async function fuzz(convert, format, inputs) {
  const outcomes = new Set();
  const property = fc.asyncProperty(inputs, fc.integer({ min: 1, max: 3 }), fc.boolean(), (text, partitions, skip) =>
    convert(format, text, { partitions, skipBadRows: skip }).then(
      () => void outcomes.add('table'),
      (error) => {
        expect(error.name, error.stack).toBe('UsageError');
        expect(error.message).toContain(`data.${format}`);
        outcomes.add('refusal');
      },
    ),
  );
  await fc.assert(property, { seed: 7, numRuns: 200 });
  expect([...outcomes].sort()).toEqual(['refusal', 'table']);
}
