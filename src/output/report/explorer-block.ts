// The explorer as a block of a page. It takes any table of itemsets or rules, with whatever further columns.

import { indexes, sumOf } from '../../model/arrays.js';
import { option } from '../../model/options/spelling.js';
import { type Rows, rowAt } from '../../model/rows.js';
import { formatCount, plural } from '../../model/text.js';
import type { HeldTable } from '../results.js';
import { type ColumnValues, rowsInBatch, textAt } from '../tables/table.js';
import { labelOf, meaningOf } from './browser/meanings.js';
import { scaleOf } from './browser/scale.js';
import { cellText, isMinor } from './browser/wording.js';
import { type Content, html, jsonScript, type Markup } from './html.js';
import { packRules } from './packed-rules.js';
import { type Column, callout, glossary, itemList, plainTable } from './page.js';

/** The most rows that a page holds. They are drawn only when they are in view. */
export const MOST_ROWS = 100_000;
/** For viewers that run no script, such as a mail's preview. */
const ROWS_WITHOUT_SCRIPT = 200;
/** These minor measures are shown there, since no box can be ticked for them. */
const PLAIN_TOO = ['interest', 'conviction'];

/** How the rows of a page relate to all that there are. */
export interface Extent {
  noun: 'rule' | 'itemset';
  /** Those of the result, of which the page has the first. */
  rows: number;
  /** The measure that puts them in order. A data frame has an order of its own. */
  order?: string;
  /** If the result was itself cut to so many. */
  top?: number;
  /** Whether the rows come group by group, each with a `top` of its own. */
  isGrouped?: boolean;
}

/** By what the page was cut. Nothing, if it has all rows that pass the thresholds and filters. */
function cutOf({ noun, rows, order, top, isGrouped }: Extent, held: number): string | undefined {
  const best = order && `with the ${order === 'p' ? 'lowest' : 'highest'} ${order}`;
  const cuts: string[] = [];
  if (top !== undefined && rows >= top)
    cuts.push(`${option('top', top)} kept only the ${plural(top, noun)} ${best}${isGrouped ? ' in each group' : ''}.`);
  if (rows > held) {
    const byGroup = `group by group, so it stops partway, and later groups are missing. Within a group come first those ${best}`;
    const which = !best ? "in the frame's order" : isGrouped ? byGroup : `those ${best}`;
    cuts.push(`This page holds the first ${formatCount(held)} of ${plural(rows, noun)}: ${which}.`);
  }
  if (cuts.length === 0) return undefined;
  const effect = `The best by ${order ? 'another' : 'any'} measure may be among the rest, which sorting, filters and the download do not see.`;
  return [...cuts, effect].join(' ');
}

function withoutScript({ columns, names, batches }: HeldTable, noun: string): Markup {
  const rows = batches
    .flatMap((batch) => indexes(Math.min(ROWS_WITHOUT_SCRIPT, rowsInBatch(batch))).map((row) => ({ batch, row })))
    .slice(0, ROWS_WITHOUT_SCRIPT);
  const shown = columns.filter(
    (column) => column.type !== 'boolean' && (!isMinor(column) || PLAIN_TOO.includes(column.name)),
  );
  const plain = shown.map((column): Column<(typeof rows)[number]> => {
    const { name, type } = column;
    const [heading, at] = [labelOf(column), columns.indexOf(column)];
    if (type === 'text') return { heading, text: ({ batch, row }) => textAt(batch[at] as ColumnValues['text'], row) };
    if (type === 'items')
      return {
        heading,
        text: ({ batch, row }) => itemList(Array.from(rowAt(batch[at] as Rows, row), (item) => names[item])),
      };
    const value = ({ batch, row }: (typeof rows)[number]): number => (batch[at] as Float64Array)[row];
    const scale = scaleOf(name, Float64Array.from(rows, value));
    return { heading, value, format: (figure) => cellText({ name, scale }, figure) };
  });
  const sets = shown.findIndex(({ name, type }) => name === 'items' && type === 'items');
  const sizeOf = ({ batch, row }: (typeof rows)[number]): number => rowAt(batch[sets] as Rows, row).length;
  if (sets >= 0) plain.splice(sets + 1, 0, { heading: 'Size', value: sizeOf, format: formatCount });
  const meanings = glossary(shown.map((column) => [labelOf(column), meaningOf(column)]));
  return html`<noscript><p>The first ${plural(rows.length, noun)}:</p>${meanings}${plainTable(plain, rows)}</noscript>`;
}

/** browser/explorer.ts fills it. The `table` has the first of the rows, and at least one. */
export function explorer(table: HeldTable, extent: Extent): Content {
  const { noun } = extent;
  const held = sumOf(table.batches.map(rowsInBatch));
  const cut = cutOf(extent, held);
  return [
    cut && callout('warning', cut),
    html`<div class="explorer of-${noun}s" data-held="${cut && 'the first '}${plural(held, noun)}">
<p>The ${noun}s appear here once the page's script has run. If they do not, open the file in a recent browser.</p>
${withoutScript(table, noun)}
${jsonScript(packRules(table))}</div>\n`,
  ];
}
