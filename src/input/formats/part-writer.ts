// Writes one task's share of a converted table, and decides what becomes of a broken record.
import { closeSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { currentTask } from '../../engine/index.js';
import { UsageError } from '../../model/errors.js';
import { uniqueName } from '../../model/unique-name.js';
import { type InputFile, lineNumberAt } from '../files.js';
import type { ConvertedTable } from './converted.js';

/** A fault that spoils one record and leaves the others readable. The writer adds the place. */
export class BadRecord extends Error {
  constructor(
    problem: string,
    readonly cure = 'Correct it',
    /** How far into the record's text the fault is, in bytes. */
    readonly offset = 0,
  ) {
    super(problem);
  }
}

export interface PartOptions {
  folder: string;
  skipBadRows: boolean;
}

export interface Part {
  path: string;
  rows: number;
  skippedRows: number;
}

const FLUSH_CHARACTERS = 1 << 16;

export const placeInText = (file: InputFile, offset: number): string =>
  `${file.name}, line ${lineNumberAt(file, offset)}`;

export function csvCell(text: string): string {
  return text !== '' && /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export class PartWriter {
  private readonly part: Part;
  private readonly fd: number;
  private pending = '';

  constructor(
    private readonly options: PartOptions,
    private readonly placeOf: (position: number) => string,
  ) {
    mkdirSync(options.folder, { recursive: true, mode: 0o700 });
    this.part = { path: join(options.folder, `${uniqueName()}.csv`), rows: 0, skippedRows: 0 };
    this.fd = openSync(this.part.path, 'wx');
  }

  /** Adds the row that `readCells` returns, if it returns one. */
  addRecord(position: number, readCells: () => string[] | undefined): void {
    let cells: string[] | undefined;
    try {
      cells = readCells();
    } catch (error) {
      if (!(error instanceof BadRecord)) throw error;
      if (!this.options.skipBadRows) {
        const cure = `${error.cure}, or pass --skip-bad-rows to leave such records out.`;
        throw new UsageError(`${this.placeOf(position + error.offset)}: ${error.message}. ${cure}`);
      }
      this.part.skippedRows++;
    }
    if (!cells) return;
    let line = String(position);
    for (const cell of cells) line += `,${csvCell(cell)}`;
    this.addLine(line);
  }

  addLine(line: string): void {
    this.part.rows++;
    this.pending += `${line}\n`;
    if (this.pending.length >= FLUSH_CHARACTERS) this.flush();
  }

  /** Runs `write`, and closes the file whatever happens. */
  async fill(write: (writer: PartWriter) => void | Promise<void>): Promise<Part> {
    try {
      await write(this);
      this.flush();
    } finally {
      closeSync(this.fd);
    }
    currentTask().countInput(this.part.rows + this.part.skippedRows, 0);
    return this.part;
  }

  private flush(): void {
    writeFileSync(this.fd, this.pending);
    this.pending = '';
  }
}

export function joinParts(parts: Part[]): Pick<ConvertedTable, 'parts' | 'skippedRows'> {
  return {
    parts: parts.map(({ path }) => path),
    skippedRows: parts.reduce((sum, { skippedRows }) => sum + skippedRows, 0),
  };
}
