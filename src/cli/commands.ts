import type { Argv } from 'yargs';
import { benchCommand } from './bench.js';
import { generateCommand } from './generate.js';
import { inspectCommand } from './inspect.js';
import { mineCommand } from './mine.js';
import { recommendCommand } from './recommend.js';
import { rulesCommand } from './rules.js';
import { runCommand } from './run.js';
import { tuneCommand } from './tune.js';

/** Adds one command to the parser. `signal` aborts when the user interrupts the process. */
export type Command = (parser: Argv, signal: AbortSignal) => void;

export const commands: Command[] = [
  mineCommand,
  rulesCommand,
  recommendCommand,
  inspectCommand,
  benchCommand,
  tuneCommand,
  generateCommand,
  runCommand,
];
