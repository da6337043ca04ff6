import type { Command } from './command.js';

export const COMMANDS: Record<string, [description: string, load: () => Promise<{ command: Command }>]> = {
  mine: ['Find the frequent itemsets', () => import('./mine.js')],
  rules: ['Find association rules', () => import('./rules.js')],
  recommend: ['Suggest items for a basket, or for many, from saved rules', () => import('./recommend.js')],
  evaluate: ['Test whether rules predict, beside popular items', () => import('./evaluate.js')],
  baskets: ['Write the cleaned baskets with their keys', () => import('./baskets.js')],
  inspect: ['Show how an input is read and what it holds', () => import('./inspect.js')],
  aliases: ['Propose right spellings for misspelt items', () => import('./aliases.js')],
  bench: ['Time mining or a job over lists of settings', () => import('./bench.js')],
  tune: ['Find the fastest mine or run command for this machine', () => import('./tune.js')],
  generate: ['Write seeded synthetic baskets', () => import('./generate.js')],
  run: ['Run a job of your own', () => import('./run.js')],
};
