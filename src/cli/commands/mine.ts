import { itemsetQuestion } from '../../api/itemsets/itemset-question.js';
import type { Itemset, Summary } from '../../model/results/results.js';
import { formatItemset, itemsetHeader } from '../../output/itemset-lines.js';
import type { Command } from '../command.js';
import { ENGINE_FLAGS } from '../flags.js';
import { INPUT_FLAGS, inputs } from '../input-flags.js';
import { MINING_FLAGS } from '../mining-flags.js';
import { mineOptions, OUTPUT_FLAGS, present } from '../terminal/present.js';

function table(itemsets: Itemset[], { baskets, approximate }: Summary): string {
  const style = { format: 'table', baskets, approximate } as const;
  return itemsetHeader(style) + itemsets.map(({ items, count }) => formatItemset(items, count, style)).join('');
}

export const command: Command = {
  usage: 'mine INPUT... --support 1% [flags]',
  flags: { ...MINING_FLAGS, ...OUTPUT_FLAGS, ...INPUT_FLAGS, ...ENGINE_FLAGS },
  run: (argv, signal) => present(itemsetQuestion(inputs(argv), mineOptions(argv, signal)), argv, 'itemset', table),
};
