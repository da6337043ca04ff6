import type { Command } from './command.js';

export const COMMANDS: Record<string, [description: string, load: () => Promise<{ command: Command }>]> = {
  mine: ['Find the frequent itemsets', () => import('./commands/mine.js')],
  rules: ['Find association rules', () => import('./commands/rules.js')],
  recommend: ['Suggest items for a basket, or for many, from saved rules', () => import('./commands/recommend.js')],
  evaluate: ['Test whether rules predict, beside popular items', () => import('./commands/evaluate.js')],
  baskets: ['Write the cleaned baskets with their keys', () => import('./commands/baskets.js')],
  inspect: ['Show how an input is read and what it holds', () => import('./commands/inspect.js')],
  aliases: ['Propose right spellings for misspelt items', () => import('./commands/aliases.js')],
  bench: ['Time mining or a job over lists of settings', () => import('./commands/bench.js')],
  tune: ['Find the fastest mine or run command for this machine', () => import('./commands/tune.js')],
  generate: ['Write seeded synthetic baskets', () => import('./commands/generate.js')],
  run: ['Run a job of your own', () => import('./commands/run.js')],
};
