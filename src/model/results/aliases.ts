// The file that `aliases` writes and `--aliases` reads: CSV, with three counts after the two cells that matter.
import { csvText } from '../text.js';

export type Proposal = [alias: string, item: string, aliasCount: number, itemCount: number, edits: number];

export const PROPOSAL_HEADER = 'alias,item,alias baskets,item baskets,edits';

/** `csvText` puts an apostrophe before a formula. Text that has one there already gets another, to tell them apart. */
const GUARDED = /^'+[=+\-@]/;

const guarded = (text: string): string => csvText(GUARDED.test(text) ? `'${text}` : text);

export const proposalLine = ([alias, item, ...counts]: Proposal): string =>
  [guarded(alias), guarded(item), ...counts].join(',');

/** The alias and the item of a proposal, and nothing of the header. The cells of any other line stay as they are. */
export function withoutCounts(cells: string[]): string[] | undefined {
  if (cells.join(',') === PROPOSAL_HEADER) return undefined;
  if (cells.length !== 5 || !cells.slice(2).every((cell) => /^\d+$/.test(cell))) return cells;
  return cells.slice(0, 2).map((cell) => (GUARDED.test(cell) ? cell.slice(1) : cell));
}
