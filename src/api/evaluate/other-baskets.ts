// Tests rules on all of some baskets that they did not come from: rules that are mined here, or given ones.

import type { Context } from '../../engine/index.js';
import { withId } from '../../input/baskets/side-files/item-names.js';
import { columnPart, matcherByNames, matcherOf } from '../../input/baskets/with-keys/rule-items.js';
import { cached } from '../../input/cached.js';
import type { ReadingOptions } from '../../input/options.js';
import { isRereadable } from '../../input/sources/paths.js';
import { gatherSources, pathsRead } from '../../input/sources/sources.js';
import { sumOf } from '../../model/arrays.js';
import { UsageError } from '../../model/errors.js';
import { onlyThoseOf, withDefaults } from '../../model/options/lookup.js';
import { option } from '../../model/options/spelling.js';
import type { EvaluateOptions, RuleOptions } from '../../model/options/types.generated.js';
import { type GivenRules, pickRules, rankedBy } from '../../model/results/rule-list.js';
import { rowAt } from '../../model/rows.js';
import { formatPercent } from '../../model/text.js';
import { type FrequentItems, type Mined, Miner } from '../itemsets/miner.js';
import { checkMineOptions } from '../itemsets/mining-options.js';
import { PreparedBaskets } from '../prepare/prepared-baskets.js';
import { rankingOf } from '../recommend/recommend.js';
import { mismatches } from '../recommend/rule-mismatches.js';
import { itemsetsFor, ruleFindings } from '../rules/rule-finder.js';
import { isDataset } from '../run/dataset-input.js';
import type { AnyInput, Sources } from '../run/open-baskets.js';
import { inContext, MOST_RETURNED } from '../run/question.js';
import { openRules } from '../saved/rule-source.js';
import type { EvaluationPlan } from './plan.js';
import {
  deal,
  hideableAmong,
  holdOut,
  mineAndTry,
  refuseLevels,
  type Scores,
  scoresOfTrials,
  type Trial,
  tryRules,
} from './trials.js';

/** Counts every item. Numbers go into the bins of the rules' `items`, and not into those that these baskets would give. */
function openToTest(
  context: Context,
  sources: Sources,
  options: ReadingOptions & Pick<RuleOptions, 'right'>,
  items: string[],
) {
  const request = checkMineOptions({ ...options, binnedLike: items, minCount: 1, confidence: 0 }, MOST_RETURNED);
  return Miner.open<RuleOptions>(context, sources, request);
}

/** Prepared baskets and datasets have a context of their own, in which they are tested. */
function withOther<T>(
  context: Context,
  other: AnyInput,
  { signal, onProgress }: RuleOptions,
  work: (context: Context, sources: Sources) => Promise<T>,
): Promise<T> {
  if (!(other instanceof PreparedBaskets || isDataset(other)))
    return gatherSources(context, other).then((sources) => work(context, sources));
  return inContext(other, isDataset(other) ? {} : { signal, onProgress }, (place) => work(place.context, other));
}

function readingOfOther(other: AnyInput, options: RuleOptions): ReadingOptions & Pick<RuleOptions, 'right'> {
  const { right, partitions } = options;
  const own = other instanceof PreparedBaskets ? other.preparation.options : undefined;
  const reading: ReadingOptions = own ?? onlyThoseOf('contextBaskets', 'library', options);
  // Items are matched by their ids. Only a pattern may need the names.
  return { ...reading, ...(right ? { right } : { names: undefined, nameColumn: undefined }), ...{ partitions } };
}

/** The second reading of a pipe would find it empty. */
function refusePipedSideFiles(other: AnyInput, options: RuleOptions): void {
  if (other instanceof PreparedBaskets) return;
  const reading = readingOfOther(other, options);
  for (const name of ['join', 'names', 'hierarchy', 'stopwords', 'aliases'] as const) {
    const path = reading[name];
    if (path !== undefined && pathsRead([], { [name]: path }).length > 0 && !isRereadable(path))
      throw new UsageError(`${option(name)} is read for both inputs, so it cannot be a pipe. Name a file.`);
  }
}

export async function testOnOther(
  context: Context,
  sources: Sources,
  other: AnyInput,
  { request, options, minCounts, confidences, settings, top, seed }: EvaluationPlan,
): Promise<Scores> {
  refusePipedSideFiles(other, options);
  const miner = await Miner.open(context, sources, request);
  refuseLevels(miner);
  const known = await miner.itemsFrom(1);
  return withOther(context, other, options, async (place, toTest) => {
    const tester = await openToTest(place, toTest, readingOfOther(other, options), known.vocabulary.items);
    const dealt = await deal(tester, { folds: 1, top, seed });
    const own = dealt.items.vocabulary;
    const placeOf = new Map(own.items.map((item, rank) => [item, rank]));
    const places = Uint32Array.from(known.vocabulary.items, (item) => cached(placeOf, item, () => placeOf.size));
    const [counts, hideable] = [new Uint32Array(placeOf.size), new Uint8Array(placeOf.size)];
    hideable.set(dealt.hideable);
    for (const [rank, mayBeHidden] of hideableAmong(miner, known).entries()) {
      counts[places[rank]] = known.vocabulary.counts[rank];
      hideable[places[rank]] |= mayBeHidden;
    }
    const heldOut = holdOut(dealt, 0, top, { texts: [...placeOf.keys()], counts, hideable });

    const trials: Trial[] = [];
    let fullest: Mined | undefined;
    for (const minCount of minCounts.map((minCountOf) => minCountOf(miner.baskets))) {
      const itemsets = await itemsetsFor(miner, confidences[0], { minCount });
      for (const asked of confidences) trials.push(await mineAndTry(miner, itemsets, asked, heldOut, places));
      if (!fullest || minCount < fullest.minCount) fullest = itemsets.mined;
      itemsets.release();
    }
    dealt.blocks.uncache();

    const [mining, testing] = [ruleFindings(miner, fullest as Mined), tester.inputFindings(dealt.items)];
    const [assumed, warnings] = (['assumed', 'warnings'] as const).map((kind) => [
      ...mining[kind],
      ...testing[kind].filter((text) => !mining[kind].includes(text)).map((text) => `In the baskets to test: ${text}`),
    ]);
    warnings.push(...aboutNewItems(own, counts));
    const sizes = { baskets: tester.baskets, minedBaskets: miner.baskets };
    return { ...scoresOfTrials(settings, [trials], dealt.tested), ...sizes, top, seed, assumed, warnings };
  });
}

/** Tastes drift, but seldom so far. */
function aboutNewItems({ items, counts }: FrequentItems['vocabulary'], minedCounts: Uint32Array): string[] {
  const share = sumOf(counts.filter((_, rank) => minedCounts[rank] === 0)) / sumOf(counts);
  if (share <= 0.5) return [];
  return [
    `${formatPercent(share)} of the items in the baskets to test, such as "${items[minedCounts.indexOf(0)]}", are in no mined basket. Check that both inputs spell them alike, or add ${option('lowercase')} or ${option('aliases')}.`,
  ];
}

/** Without the ids that keep namesakes apart. */
const plainNames = ({ vocabulary: { items }, names }: FrequentItems): string[] =>
  names.map((name, rank) => {
    const suffix = withId('', items[rank]);
    return name.endsWith(suffix) ? name.slice(0, -suffix.length) : name;
  });

/** An item of the rules is recommended as the commonest that it stands for. Those that no basket has are `unknown`. */
function matchRules(names: string[], lowercase: boolean, items: FrequentItems) {
  const texts = items.vocabulary.items;
  const matches = matcherByNames(matcherOf(names, lowercase), texts, plainNames(items)).ids;
  const ids = Int32Array.from(texts, (text) => matches.get(text)?.[0] ?? -1);
  const rankOf = new Map<number, number>();
  for (const [rank, id] of ids.entries()) if (!rankOf.has(id)) rankOf.set(id, rank);
  const unknown: string[] = [];
  const ranks = Uint32Array.from(names, (name, id) => rankOf.get(id) ?? texts.length + unknown.push(name) - 1);
  return { ids, ranks, unknown };
}

export async function testGivenRules(
  context: Context,
  sources: Sources,
  rules: GivenRules,
  given: EvaluateOptions,
): Promise<Scores> {
  const { top, seed } = withDefaults('evaluate', given);
  const { sortBy } = rankingOf(given);
  const warnings: string[] = [];
  const source = await openRules(context, rules, { sortBy, warn: (warning) => warnings.push(warning) });
  const all = await source.arrays();
  const { sortBy: _, ...options } = given;
  const lowercase = options.lowercase ?? source.lowercase;
  const tester = await openToTest(context, sources, { ...options, lowercase }, all.names);
  const dealt = await deal(tester, { folds: 1, top, seed });
  const { vocabulary } = dealt.items;
  const { ids, ranks, unknown } = matchRules(all.names, source.lowercase, dealt.items);

  const fitting = hideableAmong(tester, { vocabulary: { ...vocabulary, items: unknown }, names: unknown });
  const fits = (id: number): boolean => (dealt.hideable[ranks[id]] ?? fitting[ranks[id] - ids.length]) === 1;
  const list = pickRules(all, (rule) => rowAt(all.consequents, rule).every(fits));
  const texts = [...vocabulary.items, ...unknown];
  const [counts, hideable] = [new Uint32Array(texts.length), new Uint8Array(texts.length)];
  counts.set(vocabulary.counts);
  hideable.set(dealt.hideable);
  for (const id of list.consequents.items) hideable[ranks[id]] = 1;
  const heldOut = holdOut(dealt, 0, top, { texts, counts, hideable });
  const trial = await tryRules(heldOut, rankedBy(sortBy, list), { ids, ranks });
  dealt.blocks.uncache();

  const met = new Set(all.names.filter((_, id) => ranks[id] < ids.length).map(columnPart));
  if (all.names.length > 0) warnings.push(...mismatches(list, (item) => met.has(columnPart(item)), {}));
  const found = tester.inputFindings(dealt.items);
  const scores = scoresOfTrials([{ confidence: 0 }], [[trial]], dealt.tested);
  const remarks = { assumed: found.assumed, warnings: [...found.warnings, ...warnings] };
  return { ...scores, baskets: tester.baskets, top, seed, ...remarks };
}
