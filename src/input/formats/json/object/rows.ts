// The rows of a table that is stored by key or by column, one at a time.

import { UsageError } from '../../../../model/errors.js';
import { BadRecord } from '../../../bad-rows.js';
import type { Document, Value } from '../../../json-parser.js';
import type { InputFile } from '../../../sources/files.js';
import { placeInText } from '../../../sources/lines.js';
import { JsonWalker, type Part } from './outline.js';

export interface Row {
  offset: number;
  /** What the file calls the row. */
  key?: string;
  value: Value | BadRecord;
}

/** Shared by the columns that are walked side by side. */
const CHUNKS_BYTES = 8 << 20;
const MOST_WAITING_CELLS = 500_000;

export const SAVE_AS_RECORDS = "save it as a list of records, as to_json(orient='records') does";

/** A row for each member of an object, or element of a list. */
export function* rowsIn(file: InputFile, { offset }: Part): Generator<Row> {
  const walker = new JsonWalker(file, offset);
  for (const part of walker.parts()) yield { offset: part.offset, key: part.key, value: walker.parse(part) };
}

/** The records in each member's list, under that member's key. */
export function* rowsInGroups(file: InputFile, object: Part): Generator<Row> {
  const walker = new JsonWalker(file, object.offset);
  for (const group of walker.parts()) {
    const { key, offset } = group;
    const value = walker.parse(group);
    if (Array.isArray(value)) for (const record of value) yield { offset, key, value: record };
    // A list that is too long or has a fault is taken record by record.
    else if (group.kind === 'list') for (const row of rowsIn(file, group)) yield { ...row, key };
    else yield { offset, key, value };
  }
}

/** The elements of a list, each under the label that `index` has in its place. */
export function* labelledRows(file: InputFile, list: Part, index: Part | undefined): Generator<Row> {
  const labels = index && rowsIn(file, index);
  for (const { offset, value } of rowsIn(file, list)) {
    const label: Row['value'] | undefined = labels?.next().value?.value;
    if (label instanceof BadRecord) yield { offset, value: label };
    else yield { offset, key: Array.isArray(label) ? JSON.stringify(label) : (label ?? undefined)?.toString(), value };
  }
}

/**
 * Walks columns side by side. Lists give their cells by place, and objects by key: a row waits until every column has
 * given its cell, or has ended.
 */
export function* rowsAcross(file: InputFile, columns: Part[], isRead: (name: string) => boolean): Generator<Row> {
  const chunkBytes = Math.min(1 << 18, Math.ceil(CHUNKS_BYTES / columns.length));
  const walks = columns.map(({ key: name, offset }) => {
    const walker = new JsonWalker(file, offset, chunkBytes);
    return { name, walker, parts: walker.parts(), isRead: isRead(name) };
  });
  const isKeyed = columns[0].kind === 'object';
  const waiting = new Map<string, Row & { cells: Document }>();
  let waitingCells = 0;
  for (let isOver = false; !isOver; ) {
    isOver = true;
    for (const { name, walker, parts, isRead } of walks) {
      const part: Part | undefined = parts.next().value;
      if (!part) continue;
      isOver = false;
      let row = waiting.get(part.key);
      if (!row) {
        const cells: Document = new Map();
        row = { offset: part.offset, key: isKeyed ? part.key : undefined, value: cells, cells };
        waiting.set(part.key, row);
      }
      if (row.cells.has(name)) refuse(file, part, `the column ${name} has the row ${JSON.stringify(part.key)} twice`);
      const cell = isRead ? walker.parse(part) : null;
      if (cell instanceof BadRecord) row.value = cell;
      row.cells.set(name, cell instanceof BadRecord ? null : cell);
      if (++waitingCells > MOST_WAITING_CELLS) refuse(file, part, 'the columns list too many different rows to match');
      if (row.cells.size < walks.length) continue;
      waiting.delete(part.key);
      waitingCells -= walks.length;
      yield row;
    }
  }
  yield* waiting.values();
}

function refuse(file: InputFile, { offset }: Part, problem: string): never {
  throw new UsageError(`${placeInText(file, offset)}: ${problem}. To read the table, ${SAVE_AS_RECORDS}.`);
}
