// Keeps a sweep's rows safe while it runs, and delivers them however it ends.
import { resolve } from 'node:path';
import { type ByteStream, OutputFile, withOutput } from '../engine/index.js';
import { UsageError } from '../model/errors.js';
import type { Row } from './rows.js';
import { formatSweep, type SweepFormat } from './sweep-lines.js';

export interface SweepDestination {
  format: SweepFormat;
  output: string | ByteStream;
  report?: string;
}

/** Refuses a path that will not do before any time is spent. Tells whether it is a file, not a pipe or a device. */
function checkPath(path: string, reads: string[]): boolean {
  const file = new OutputFile(path);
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

  constructor(
    private readonly destination: SweepDestination,
    reads: string[],
  ) {
    const { output, report } = destination;
    if (typeof output === 'string' && report !== undefined && resolve(output) === resolve(report)) {
      throw new UsageError('--output and --report name the same file. Give each its own.');
    }
    this.rewritable = typeof output === 'string' && checkPath(output, reads);
    if (report !== undefined) checkPath(report, reads);
  }

  /** A file is replaced whole each time, so it holds every finished run even if the process is killed. */
  async update(rows: Row[]): Promise<void> {
    this.rows = rows;
    if (this.rewritable) await this.writeRows();
  }

  async finish(title: string, warnings: string[]): Promise<void> {
    if (this.rows.length === 0) return;
    if (!this.rewritable) await this.writeRows();
    const { report } = this.destination;
    if (report === undefined) return;
    const { renderSweep } = await import('./sweep-page.js');
    await withOutput(undefined, report, async (file) => file.write(await renderSweep(title, this.rows, warnings)));
  }

  private writeRows(): Promise<void> {
    const { output, format } = this.destination;
    return withOutput(undefined, output, (file) => file.write(formatSweep(this.rows, format)));
  }
}
