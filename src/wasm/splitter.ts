// Cuts delimited text in a kernel's memory into records and cells, through kernels/split.ts.

import type { Kernel } from './kernel.js';
import * as layout from './kernels.generated.js';

const STOPS = {
  [layout.NEEDS_MORE_TEXT]: 'needs more text',
  [layout.OPEN_QUOTE]: 'open quote',
  [layout.TEXT_AFTER_QUOTE]: 'text after quote',
  [layout.TOO_FEW_CELLS]: 'too few cells',
  [layout.TOO_MANY_CELLS]: 'too many cells',
} as const;
export type StopReason = (typeof STOPS)[keyof typeof STOPS];

export interface SplitDialect {
  separator: string;
  quotes: boolean;
  leastCells: number;
  /** 0 unless the text is a table. */
  mostCells: number;
}

/** The addresses of some text, of its cells' bounds and of its records. */
export interface RecordsAt {
  text: number;
  bounds: number;
  records: number;
}

export interface Split {
  records: number;
  reason: StopReason;
  /** The address of the first record that was not taken, and its end if it has too few or too many cells. */
  stoppedAt: number;
  rowEnd: number;
}

export class Splitter {
  private readonly address: number;

  constructor(private readonly kernel: Kernel) {
    this.address = kernel.call.newSplitter();
  }

  /** Takes the whole records that start before `stopAt`. The 64 bytes after `end` must be letters. */
  split({ text, bounds, records }: RecordsAt, end: number, stopAt: number, dialect: SplitDialect): Split {
    const {
      address,
      kernel: { call },
    } = this;
    call.setDialect(address, dialect.separator.charCodeAt(0), dialect.quotes, dialect.leastCells, dialect.mostCells);
    return {
      records: call.splitRecords(address, text, end, stopAt, bounds, records),
      reason: STOPS[call.stopReason(address) as keyof typeof STOPS],
      stoppedAt: call.stoppedAt(address),
      rowEnd: call.stoppedRowEnd(address),
    };
  }
}
