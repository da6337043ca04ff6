// Reads the word lists behind --exclude, --stopwords and --aliases.

import type { Context } from '../../../engine/index.js';
import { UsageError } from '../../../model/errors.js';
import { withoutCounts } from '../../../model/results/aliases.js';
import { cleanItem, tokenize } from '../../item-text.js';
import { type InputOptions, listOf, type ReadingOptions, separatorOf } from '../../options.js';
import type { Cleaning } from '../../table.js';
import { sideRows, type Warn } from './side-files.js';

/** The words of a table are in its first column, unless it is a single row. */
async function wordsIn(context: Context, path: string, options: InputOptions, warn: Warn): Promise<string[]> {
  const rows = (await sideRows(context, path, options, warn, true)).map(({ cells }) => cells);
  return rows.length === 1 ? rows[0] : rows.map(([word = '']) => word);
}

async function stopWords(context: Context, source: string, options: InputOptions, warn: Warn): Promise<string[]> {
  const listed =
    source === 'en' || source === 'english'
      ? // The package's list lacks "a".
        ['a', ...(await import('@orama/stopwords/english')).stopwords]
      : await wordsIn(context, source, options, warn);
  // "don't" reaches the filter as "don" and "t".
  const words = options.tokenize === 'words' ? listed.flatMap((word) => tokenize(word, 'words')) : listed;
  return words.flatMap((word) => [word, word.charAt(0).toUpperCase() + word.slice(1)]);
}

async function readAliases(
  context: Context,
  path: string,
  options: InputOptions,
  warn: Warn,
): Promise<Map<string, string>> {
  const { lowercase = false } = options;
  const aliases = new Map<string, string>();
  for (const { cells, place } of await sideRows(context, path, options, warn)) {
    const named = withoutCounts(cells.filter(Boolean));
    if (!named) continue;
    const [alias, item, ...more] = named.map((cell) => cleanItem(cell, lowercase));
    if (!item || more.length > 0) throw new UsageError(`${place()}: write two cells, as in: other spelling,item`);
    if ((aliases.get(alias) ?? item) !== item) {
      throw new UsageError(
        `${place()}: "${alias}" already stands for "${aliases.get(alias)}". Keep one of the two lines.`,
      );
    }
    if (alias !== item) aliases.set(alias, item);
  }
  for (const alias of aliases.keys()) {
    for (let steps = 0; aliases.has(aliases.get(alias) as string); steps++) {
      if (steps > aliases.size)
        throw new UsageError(`${path}: the aliases of "${alias}" go round in a circle. Remove one line.`);
      aliases.set(alias, aliases.get(aliases.get(alias) as string) as string);
    }
  }
  return aliases;
}

export async function cleaningFor(context: Context, options: ReadingOptions): Promise<Cleaning> {
  const { lowercase = false, dropEmpty = false, skipBadRows = false, stopwords, aliases, split } = options;
  const warnings: string[] = [];
  const warn: Warn = (warning) => warnings.push(warning);
  const unwanted = [
    ...listOf(options.exclude),
    // Whole cells are emptied as they are read. This is for the elements of lists.
    ...(options.tokenize || options.oneHot || options.categorical ? [] : listOf(options.missing)),
    ...(stopwords === undefined ? [] : await stopWords(context, stopwords, options, warn)),
  ];
  const dropped = new Set(unwanted.map((item) => cleanItem(item, lowercase)).filter(Boolean));
  const replacements = new Map<string, string | null>(
    aliases === undefined ? [] : await readAliases(context, aliases, options, warn),
  );
  for (const [alias, item] of replacements) if (dropped.has(item as string)) replacements.set(alias, null);
  for (const item of dropped) replacements.set(item, null);
  return {
    split: split === undefined ? undefined : separatorOf(split),
    tokenize: options.tokenize,
    atLeast: options.atLeast,
    lowercase,
    replacements: [...replacements],
    dropEmpty,
    skipBadRows,
    hasTags: (options.by ?? options.sourceGroups) !== undefined,
    hasValues: options.value !== undefined,
    hasEvents: options.asSequences,
    warnings,
  };
}
