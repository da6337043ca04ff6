import type { Argv } from 'yargs';
import { runCommand } from './run.js';

/** Adds one command to the parser. `signal` aborts when the user interrupts the process. */
export type Command = (parser: Argv, signal: AbortSignal) => void;

export const commands: Command[] = [runCommand];
