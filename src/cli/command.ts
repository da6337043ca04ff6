import type { Flags, Parsed } from './flags.js';

export interface Command {
  usage: string;
  flags: Flags;
  /** Whether flags that it does not know are operands. */
  passesOnFlags?: boolean;
  /** What the command is when it has the flag --job. */
  withJob?: Omit<Command, 'usage'>;
  /** `signal` aborts when the user interrupts the process. */
  run(argv: Parsed, signal: AbortSignal): Promise<void>;
}
