// Sequential patterns and their rules in the formats that are no tables of cells: `table`, `fimi` and `spmf`.

import type { SequencePattern, SequenceRule } from '../model/results/sequences.js';
import { printable } from '../model/text.js';
import { ARROW, countColumns, hasArrow, spellItem, tableHead } from './formats.js';
import { roundedMeasure } from './rule-results.js';
import type { Syntax } from './tables/text-rows.js';

export type PlainFormat = 'table' | 'fimi' | 'spmf';

const BARE: [string, string] = ['', ''];
const MEASURES = ['confidence', 'lift'] as const;
const MEASURE_WIDTH = 10;

/** By column, what comes before its cell. A format has only these columns. The table's figures are one text. */
const LEADS: Record<PlainFormat, Record<string, string>> = {
  table: { figures: '', events: '', antecedent: '', consequent: ' => ' },
  fimi: { events: '', antecedent: '', consequent: ' ==> ', count: ' (', confidence: ', ' },
  spmf: { events: '', antecedent: '', consequent: ' ==> ', count: ' #SUP: ', confidence: ' #CONF: ', lift: ' #LIFT: ' },
};

export const hasColumn = (format: PlainFormat, name: string): boolean => name in LEADS[format];

export function plainSyntax(format: PlainFormat): Syntax {
  const end = format === 'spmf' ? ' -1' : '';
  const isMark = format === 'spmf' ? (item: string) => /^-[12]$/.test(item) : hasArrow;
  return {
    row: ['', format === 'fimi' ? ')\n' : '\n'],
    lead: ({ name }) => LEADS[format][name],
    cells: { text: BARE, items: ['', end], events: ['', end], number: BARE, boolean: BARE },
    notFinite: ['inf', '-inf', 'NaN'],
    booleans: ['false', 'true'],
    betweenItems: format === 'table' ? ', ' : ' ',
    betweenEvents: format === 'spmf' ? ' -1 ' : ` ${ARROW} `,
    spellItem: (item) => (isMark(item) ? printable(JSON.stringify(item)) : spellItem(item, format)),
    spellText: String,
    special: /(?!)/,
  };
}

export const patternHead = (areRules: boolean, sequences: number): string =>
  tableHead(areRules ? [...MEASURES.map((name) => name.padStart(MEASURE_WIDTH)), 'rule'] : ['events'], {
    baskets: sequences,
    approximate: false,
  });

/** What a line of the table starts with. A rule has its confidence and its lift. */
export const figuresOf = (count: number, sequences: number, measures: number[]): string =>
  countColumns(count, sequences) +
  measures.map((value, at) => `${roundedMeasure(MEASURES[at], value).padStart(MEASURE_WIDTH)}  `).join('');

/** One line of the table, for a row that is an object already. */
export function patternLine(row: SequencePattern | SequenceRule, sequences: number): string {
  const { spellItem, betweenItems, betweenEvents } = plainSyntax('table');
  const spell = (events: string[][]): string =>
    events.map((items) => items.map(spellItem).join(betweenItems)).join(betweenEvents);
  if ('events' in row) return `${figuresOf(row.count, sequences, [])}${spell(row.events)}\n`;
  const sides = [row.antecedent, [row.consequent]].map(spell).join(LEADS.table.consequent);
  return `${figuresOf(row.count, sequences, [row.confidence, row.lift])}${sides}\n`;
}
