// Works out the edges of the bins that --bins and --cuts ask for, from all of a table's values.

import type { Context, Dataset } from '../../../engine/index.js';
import { indexes } from '../../../model/arrays.js';
import { option } from '../../../model/options/spelling.js';
import { cached } from '../../cached.js';
import { comparable } from '../../detect/columns.js';
import { binCounts, type InputOptions, OTHER_COLUMNS, type ReadingOptions } from '../../options.js';
import { placeOf, type Remarks, type TableRange } from '../../table.js';
import { binsAmong } from './bin-names.js';
import { type ColumnFigures, type Surveyed, surveyColumns } from './column-survey.js';
import { findRanks, type Search, type SortedBlock } from './ranks.js';

export interface Bins extends Remarks {
  /** By `comparable` names. */
  edges: Map<string, number[]>;
}

export const hasBins = (options: InputOptions): boolean =>
  binCounts(options).length + Object.keys(options.cuts ?? {}).length > 0;

export const figuresOf = (record: Surveyed): ColumnFigures[] => ('values' in record ? [] : [record]);
export const blocksOf = (record: Surveyed): SortedBlock[] => ('values' in record ? [record] : []);

function addFigures(parts: ColumnFigures[]): ColumnFigures[] {
  const totals = new Map<string, ColumnFigures>();
  for (const part of parts) {
    const total = cached(totals, part.column, () => ({ ...part, numbers: 0, texts: 0 }));
    total.numbers += part.numbers;
    total.texts += part.texts;
    total.least = Math.min(total.least, part.least);
    total.greatest = Math.max(total.greatest, part.greatest);
    total.example ??= part.example;
  }
  return [...totals.values()];
}

/** Of n sorted values, cut k of `count` bins is the one at ⌈(n − 1) k / count⌉, as in arules. */
const searchesFor = ({ column, numbers, least, greatest }: ColumnFigures, count: number): Search[] =>
  indexes(count - 1).map((cut) => ({
    column,
    rank: Math.ceil(((numbers - 1) * (cut + 1)) / count),
    low: least,
    high: greatest,
  }));

function nearlyNumeric({ name, numbers, texts, example }: ColumnFigures): string[] {
  if (!example || texts > numbers) return [];
  const [cell, range, position] = example;
  const cure = `If that stands for no value, name it in ${option('missing')}.`;
  return [
    `${placeOf(range, position)}: the column ${name} has no bins, because "${cell.slice(0, 40)}" is not a number. ${cure}`,
  ];
}

export async function findBins(context: Context, pieces: Dataset<TableRange>, options: ReadingOptions): Promise<Bins> {
  const knownBins = options.binnedLike && binsAmong(options.binnedLike);
  const counts = new Map(binCounts(options).map(([name, count]) => [comparable(name), count]));
  const cuts = new Map(Object.entries(options.cuts ?? {}).map(([name, own]) => [comparable(name), own]));
  const surveyed = pieces
    .mapPartitions(surveyColumns, {
      named: [...counts.keys(), ...cuts.keys()].filter((name) => name !== OTHER_COLUMNS),
      takesOthers: counts.has(OTHER_COLUMNS),
      keepsValues: counts.size > 0 && !knownBins,
      skipBadRows: options.skipBadRows ?? false,
    })
    .cache();
  try {
    const figures = addFigures(await surveyed.flatMap(figuresOf).named('read the numbers').collect());
    const numeric = figures.filter(({ numbers, texts }) => numbers > 0 && texts === 0);
    const bins: Bins = { edges: new Map(), assumed: [], warnings: figures.flatMap(nearlyNumeric) };
    if (knownBins) {
      for (const { column, least } of numeric) bins.edges.set(column, knownBins.get(column) ?? [least]);
      return bins;
    }
    const searches = numeric.flatMap((own) =>
      cuts.has(own.column) ? [] : searchesFor(own, counts.get(own.column) ?? (counts.get(OTHER_COLUMNS) as number)),
    );
    await findRanks(context, surveyed.flatMap(blocksOf), searches);

    for (const { column, name, least, greatest } of numeric) {
      const wanted = cuts.get(column) ?? searches.filter((search) => search.column === column).map(({ low }) => low);
      const inner = wanted.filter((cut) => cut > least && cut < greatest).sort((a, b) => a - b);
      bins.edges.set(column, [...new Set([least, ...inner, greatest])]);
      if (inner.length === 0 && wanted.length > 0 && least < greatest && !cuts.has(column))
        bins.assumed.push(
          `The column ${name} has one bin, since most of its values are equal. ${option('cuts')} gives it more.`,
        );
      const idle = cuts.get(column)?.filter((cut) => !inner.includes(cut)) ?? [];
      if (idle.length > 0)
        bins.warnings.push(
          `${name} runs from ${least} to ${greatest}, so there is no cut at ${idle.join(' or ')}. Give ${option('cuts')} numbers between those.`,
        );
    }
    if (counts.has(OTHER_COLUMNS) && numeric.length === 0)
      bins.warnings.push(`No column holds only numbers, so ${option('bins')} has no effect.`);
    if (counts.has(OTHER_COLUMNS) && numeric.length > 0)
      bins.assumed.push(`The numeric columns are ${numeric.map(({ name }) => name).join(', ')}.`);
    return bins;
  } finally {
    surveyed.uncache();
  }
}
