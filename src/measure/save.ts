// Keeps a sweep's rows safe while it runs, and delivers them however it ends.

import { isSamePlace, openOutputFile, withOutput } from '../engine/index.js';
import { UsageError } from '../model/errors.js';
import type { ByteStream } from '../model/options/rows.js';
import { option } from '../model/options/spelling.js';
import type { Origin } from '../output/report/origin.js';
import type { Row } from './rows.js';
import { formatSweep, type SweepFormat } from './sweep-lines.js';

/** Refuses a path that will not do before any time is spent. Tells whether it is a file, not a pipe or a device. */
function checkPath(path: string, reads: string[]): boolean {
  const file = openOutputFile(path);
  try {
    file.refuseToReplace(reads);
    return file.draft !== undefined;
  } finally {
    file.discard();
  }
}

export class SweepRecord {
  rows: Row[] = [];
  private readonly rewritable: boolean;
  private isSaved = false;

  constructor(
    private readonly destination: { format: SweepFormat; gzip?: boolean; output: string | ByteStream; report?: string },
    reads: string[],
  ) {
    const { output, report } = destination;
    if (typeof output === 'string' && report !== undefined && isSamePlace(output, report)) {
      throw new UsageError(`${option('output')} and ${option('report')} name the same file. Give each its own.`);
    }
    this.rewritable = typeof output === 'string' && checkPath(output, reads);
    if (report !== undefined) checkPath(report, reads);
  }

  /** A file is replaced whole each time, so it holds every finished run even if the process is killed. */
  async update(rows: Row[]): Promise<void> {
    this.rows = rows;
    if (!this.rewritable) return;
    this.isSaved = false;
    const file = openOutputFile(this.destination.output as string);
    try {
      await file.write(this.contents());
      // Someone who looks at the rows in Excel meanwhile must not end the sweep.
      this.isSaved = await file.tryToCommit();
    } finally {
      file.discard();
    }
  }

  async finish(origin: Origin, warnings: string[]): Promise<void> {
    const { rows } = this;
    if (rows.length === 0) return;
    const { output, report } = this.destination;
    try {
      if (!this.isSaved) await withOutput(undefined, output, (file) => file.write(this.contents()));
    } finally {
      if (report !== undefined) {
        const { renderSweep } = await import('./sweep-page.js');
        await withOutput(undefined, report, async (file) => file.write(await renderSweep(origin, rows, warnings)));
      }
    }
  }

  private contents(): string | Uint8Array {
    const text = formatSweep(this.rows, this.destination.format);
    return this.destination.gzip ? process.getBuiltinModule('node:zlib').gzipSync(text) : text;
  }
}
