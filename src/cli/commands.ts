import type { Call } from './parse-flags.js';

/** Each is loaded when it is run. Their help is in openings.ts, and their flags are in the table of options. */
export const COMMANDS = {
  mine: () => import('./commands/mine.js'),
  rules: () => import('./commands/rules.js'),
  recommend: () => import('./commands/recommend.js'),
  evaluate: () => import('./commands/evaluate.js'),
  baskets: () => import('./commands/baskets.js'),
  inspect: () => import('./commands/inspect.js'),
  aliases: () => import('./commands/aliases.js'),
  bench: () => import('./commands/bench.js'),
  tune: () => import('./commands/tune.js'),
  generate: () => import('./commands/generate.js'),
  run: () => import('./commands/run.js'),
} satisfies Record<string, () => Promise<{ run(call: Call<never>): Promise<void> }>>;

export type CommandName = keyof typeof COMMANDS;
