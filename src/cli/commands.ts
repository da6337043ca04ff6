import type { Call } from './parse-flags.js';

/** Each is loaded when it is run. Their help is in openings.ts, and their flags are in the table of options. */
export const COMMANDS = {
  mine: async () => (await import('./commands/questions.js')).mine,
  rules: async () => (await import('./commands/questions.js')).rules,
  compare: async () => (await import('./commands/questions.js')).compare,
  sequences: async () => (await import('./commands/sequences.js')).run,
  count: async () => (await import('./commands/questions.js')).count,
  recommend: async () => (await import('./commands/recommend.js')).run,
  evaluate: async () => (await import('./commands/questions.js')).evaluate,
  baskets: async () => (await import('./commands/questions.js')).baskets,
  inspect: async () => (await import('./commands/inspect.js')).run,
  aliases: async () => (await import('./commands/questions.js')).aliases,
  bench: async () => (await import('./commands/bench.js')).run,
  tune: async () => (await import('./commands/tune.js')).run,
  generate: async () => (await import('./commands/generate.js')).run,
  run: async () => (await import('./commands/run.js')).run,
} satisfies Record<string, () => Promise<(call: Call<never>) => Promise<void>>>;

export type CommandName = keyof typeof COMMANDS;
