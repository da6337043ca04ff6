// The reader and the kernels give advice for baskets. This is what holds for sequences.

import { NEEDS_COLUMNS } from '../../input/detect/layout/hints.js';
import { errorCode, UsageError } from '../../model/errors.js';
import { option, servesPython } from '../../model/options/spelling.js';
import type { SequenceOptions } from '../../model/options/types.generated.js';
import type { FrequentItems, Miner } from '../itemsets/miner.js';

const asRows = (): string => `name its columns with ${option('sequence')}, ${option('time')} and ${option('items')}`;

export function inOwnTerms(message: string): string {
  const withoutOrder = /(it looks like a (?:one-hot table|table of categories)).*/s;
  return message
    .replace(servesPython() ? /\bbasket(?==)/g : /(?<=--)basket\b/g, 'sequence')
    .replace(withoutOrder, `$1, which shows no order. If each line is a sequence, add ${option('header', false)}.`)
    .replace(/Flatten it, or name another field with [\w-]+/, `Give each event a record of its own and ${asRows()}`)
    .replace(/(?<=MiB it may use\. ).*/, `Raise ${option('memory')} or the threshold, or add ${option('maxSize')}.`);
}

export function refuseInOwnTerms(error: unknown): never {
  if (errorCode(error) === NEEDS_COLUMNS) {
    const [table] = (error as Error).message.split(' Add the options');
    const ofCells = `If each cell below the header is an event, add ${option('header', true)}.`;
    throw new UsageError(
      `${table} If a row holds an item or an event, ${asRows()}. If a cell holds a whole sequence, name it with ${option('items')}. ${ofCells}`,
    );
  }
  if (error instanceof UsageError) error.message = inOwnTerms(error.message);
  throw error;
}

export function doubtsAboutReading(
  miner: Miner,
  { vocabulary }: FrequentItems,
  { sequence }: SequenceOptions,
): string[] {
  if (sequence !== undefined) return [];
  if (vocabulary.items.includes('-1') || vocabulary.items.includes('-2'))
    return [
      "-1 or -2 is read as an item. For SPMF's events, separate the items by spaces, and end every line with -1 -2.",
    ];
  const arrow = vocabulary.items.find((item) => /^(-*>+|\u2192)$/.test(item));
  if (arrow) return [`"${arrow}" is read as an item. If it parts the events, add ${option('exclude', arrow)}.`];
  if (miner.hasPairs || miner.baskets < 2) return [];
  return [
    `No sequence has two different items. If a row holds one item, add ${option('sequence')}. If a cell has several, say what parts them with ${option('split')}.`,
  ];
}
