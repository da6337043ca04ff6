import fc from 'fast-check';
import { afterAll, expect } from 'vitest';
import { setCurrentTask } from '../../src/engine/dataset/current-task.js';
import { createContext } from '../../src/index.js';
import { readRows } from '../../src/input/baskets/rows/rows.js';
import { describeFiles } from '../../src/input/formats/describe.js';
import { columnsRead } from '../../src/input/formats/fields.js';
import { splitTables } from '../../src/input/formats/index.js';
import { snapshotFile } from '../../src/input/sources/files.js';
import { cellAt } from '../../src/wasm/read/columns/columns.js';
import { scratchFolder } from '../helpers.js';

export const requestOf = (request = {}) => ({
  layout: request.columns ? 'column' : 'open',
  ...{ columns: undefined, optional: [], ignore: [], where: [], skipBadRows: false, surveysAll: true },
  ...request,
});

/** Runs a task's code on this thread. Gives its result, and the bytes that it read. */
async function asTask(work) {
  let bytesRead = 0;
  const countInput = (_, bytes) => {
    bytesRead += bytes;
  };
  setCurrentTask({ partition: 0, memory: 1 << 26, countInput, throwIfStopped() {} });
  try {
    return [await work(), bytesRead];
  } finally {
    setCurrentTask(undefined);
  }
}

/** The cells of a described source, as its format's reader yields them from this many partitions. */
export async function readTable(file, described, { partitions = 1, skipBadRows = false } = {}) {
  const { storage, start, end, basketColumn } = described;
  const columns = described.columns.map(({ name }) => name);
  const inUse = columnsRead(described.columns);
  const fields = columns.map((name, index) => (inUse.includes(index) ? name : null));
  const table = { columns, constants: [], filters: [], layout: { kind: 'record', fields }, storage };
  const parts = splitTables([{ file, table, start, end }], partitions).filter((ranges) => ranges.length > 0);
  const read = { rows: [], positions: [], skippedRows: described.skippedRows ?? 0 };
  function* consume(cursor, ranges) {
    for (const { kernel, batch } of cursor.over(ranges)) {
      for (let row = 0; row < batch.rows; row++) {
        read.positions.push(batch.positionOf(row));
        yield new Map(inUse.map((index) => [columns[index], cellAt(kernel, batch.column(index), row)]));
      }
    }
    read.skippedRows += cursor.badRows.skipped;
  }
  const [, bytesRead] = await asTask(async () => {
    for (const part of parts) for (const row of await readRows(part, { skipBadRows }, consume)) read.rows.push(row);
  });
  const cells = (column, missing = '') => {
    expect(fields).toContain(column);
    return read.rows.map((row) => row.get(column) ?? missing);
  };
  const lists = (column = basketColumn) => (read.rows.length > 0 ? cells(column, []) : []);
  return { ...read, columns, basketColumn, parts, bytesRead, cells, lists };
}

/** One worker serves a whole test file, since a failure then restarts no thread. */
export async function formatReader() {
  const scratch = scratchFolder();
  const context = await createContext({ workers: 1 });
  afterAll(() => context.close());
  const fileOf = (contents, name) => snapshotFile(scratch.write(contents), name);
  const read = async (format, contents, { partitions, ...request } = {}) => {
    const file = fileOf(contents, `data.${format}`);
    const [[described]] = await asTask(() => describeFiles([[file, format, requestOf(request)]]));
    return readTable(file, described, { partitions, skipBadRows: request.skipBadRows });
  };
  return { context, fileOf, read };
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
export async function fuzz(read, format, inputs) {
  const outcomes = new Set();
  const property = fc.asyncProperty(inputs, fc.integer({ min: 1, max: 3 }), fc.boolean(), (text, partitions, skip) =>
    read(format, text, { partitions, skipBadRows: skip }).then(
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
