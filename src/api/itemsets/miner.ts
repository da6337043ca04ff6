// One input, read once, and mined at whatever thresholds a request turns out to need.

import type { Context, Dataset } from '../../engine/index.js';
import { assumptions, inputWarnings, type OpenedInput } from '../../input/baskets/basket-source.js';
import { frequentRanks, type Scan, type Vocabulary, vocabularyOf } from '../../input/baskets/count-items.js';
import { doubtsAboutItems } from '../../input/baskets/item-doubts.js';
import { type Namer, openNames, withId } from '../../input/baskets/side-files/item-names.js';
import { withoutPointZero } from '../../input/cell-values.js';
import { cleanItem } from '../../input/item-text.js';
import { listOf } from '../../input/options.js';
import { indexes, sumOf } from '../../model/arrays.js';
import { option } from '../../model/options/spelling.js';
import type { MineOptions } from '../../model/options/types.generated.js';
import { fitsPattern } from '../../model/patterns.js';
import type { Findings } from '../../model/results/results.js';
import type { Rows } from '../../model/rows.js';
import { formatCount, plural } from '../../model/text.js';
import type { EarlierItemsets } from '../../planning/earlier-itemsets.js';
import { rescanIfNeeded, scanBaskets } from '../../planning/first-pass.js';
import type { Constraints } from '../../planning/long-baskets.js';
import type { Found, Problem } from '../../planning/problem.js';
import { groupsAmong, solve, solveUnrelated } from '../../planning/solve.js';
import { PreparedBaskets } from '../prepare/prepared-baskets.js';
import type { Sources } from '../run/open-baskets.js';
import { openBaskets } from '../run/open-baskets.js';
import { readRemote, remoteAlgorithm, remoteIn, withRemoteItems } from '../run/remote-baskets.js';
import type { MiningRequest } from './mining-options.js';

/** By rank, and how they are shown. */
export interface FrequentItems {
  vocabulary: Vocabulary;
  names: string[];
}

export interface Mined extends FrequentItems {
  found: Found;
  minCount: number;
}

export interface Attempt extends Pick<Problem, 'minCount' | 'maxSize' | 'target' | 'limit'> {
  containing: string[];
  /** Whether the subsets of the itemsets that contain those are wanted too. */
  withSubsets?: boolean;
  /** May leave out the items that cannot matter. */
  narrow?(problem: Problem, items: FrequentItems): Promise<Problem>;
  /** Is shown a search for all itemsets before it starts, if it has no constraints. */
  preview?(problem: Problem): Promise<void>;
  /** May refuse a search for all itemsets before it starts. */
  vet?(problem: Problem, constraints: Constraints): Promise<void>;
}

export type Query = Omit<Attempt, 'limit'>;

/** How many itemsets an algorithm may find for each one that is selected afterwards. */
const FOUND_PER_SELECTED = 25;
const LEAST_FOUND = 5_000_000;

export const TOP_ITEMS = 50;
export const ESTIMATES = `The counts are estimates from a sample. ${option('verify')} makes them exact.`;

export const notFrequent = (item: string): string =>
  `"${item}" is not a frequent item. Check its spelling, or lower the threshold.`;

export class Miner<Options extends MineOptions = MineOptions> {
  private constructor(
    readonly context: Context,
    readonly request: MiningRequest<Options>,
    readonly input: OpenedInput,
    private readonly nameItems: Namer,
    readonly warnings: Set<string>,
    /** A lower threshold may replace it. */
    public scan: Scan,
    private readonly earlier: EarlierItemsets | undefined,
  ) {}

  /** Runs pass one. Without a threshold it starts at 1%, and looks at rarer items only if they are asked for. */
  static async open<Options extends MineOptions>(
    context: Context,
    sources: Sources,
    request: MiningRequest<Options>,
  ): Promise<Miner<Options>> {
    const { options, algorithm, tuning, threshold = (baskets: number) => Math.ceil(baskets / 100) || 1 } = request;
    const input = await openBaskets(context, sources, options);
    const warnings = new Set<string>();
    const nameItems = await openNames(context, options, (warning) => warnings.add(warning));
    const prepared = sources instanceof PreparedBaskets ? sources.preparation : undefined;
    let scan = await input.read(async (source) => {
      const unread = { context, source, threshold };
      return algorithm.passOne?.(unread, tuning) ?? prepared?.ranked.on(context, source) ?? scanBaskets(unread);
    });
    const remote = remoteIn(options);
    if (remote) {
      scan = await readRemote(remote, scan);
      scan = await withRemoteItems(remote, scan, threshold(scan.baskets));
    }
    // An algorithm that is asked for by name is run.
    const earlier = (options.algorithm ?? 'auto') === 'auto' ? prepared?.earlier : undefined;
    return new Miner(context, request, input, nameItems, warnings, scan, earlier);
  }

  /** Whether baskets hold members of a hierarchy together with their groups. */
  get hasLevels(): boolean {
    return Boolean(this.input.ancestors?.size);
  }

  get baskets(): number {
    return this.scan.baskets;
  }

  /** Whether any basket has two items, be they ever so rare. */
  get hasPairs(): boolean {
    return this.scan.pairs > 0;
  }

  /** The count of the n-th commonest item or a bound on it. With fewer items than that, the count of the commonest. */
  countOfItem(n: number): number {
    const counts = this.scan.items.counts.toSorted().reverse();
    return Math.max(1, counts[n - 1] ?? counts[0] ?? 0, this.scan.highestUncounted + 1);
  }

  /** An item's rank, given the way the user wrote it or its name, or -1. */
  rankOf(text: string, { vocabulary, names }: FrequentItems): number {
    const { lowercase, replacements } = this.scan.source.cleaning;
    const item = cleanItem(text, lowercase);
    const rank = vocabulary.items.indexOf(replacements.find(([alias]) => alias === item)?.[1] ?? item);
    return rank >= 0 ? rank : names.indexOf(cleanItem(text, false));
  }

  /** The ranks of the items that fit a pattern, as they are written or named. */
  ranksLike(pattern: string, items: FrequentItems): number[] {
    const exact = pattern.includes('*') ? -1 : this.rankOf(pattern, items);
    if (exact >= 0) return [exact];
    const { vocabulary, names } = items;
    const [asItem, asName] = [cleanItem(pattern, this.scan.source.cleaning.lowercase), cleanItem(pattern, false)];
    // Namesakes are shown with their ids.
    const fits = (item: string, rank: number): boolean =>
      fitsPattern(asItem, item) || fitsPattern(asName, names[rank]) || fitsPattern(withId(asName, item), names[rank]);
    return indexes(names.length).filter((rank) => fits(vocabulary.items[rank], rank));
  }

  /** Whether some itemsets that an algorithm finds are not in the result. */
  get selects(): boolean {
    return this.request.target !== 'all' || this.request.sizes.minSize > 1;
  }

  /** How many itemsets may be found for a result of `limit`. */
  toFind(limit: number): number {
    return this.selects ? Math.max(LEAST_FOUND, FOUND_PER_SELECTED * limit) : limit;
  }

  mineSelected(query: Query, limit: number): Promise<Mined> {
    return this.mine({ ...query, limit: this.toFind(limit) });
  }

  async mine(attempt: Attempt): Promise<Mined> {
    const { minCount, maxSize, target, limit, containing, withSubsets = false, narrow, preview, vet } = attempt;
    const { context, request } = this;
    const { vocabulary, names } = await this.itemsFrom(minCount);
    const { scan } = this;
    const { tables = 0, buckets = 0 } = scan.plan.pairTables ?? {};
    const whole: Problem = {
      ...{ context, minCount, maxSize, target, limit, tuning: request.tuning },
      baskets: await frequentRanks(context, scan, vocabulary),
      rows: scan.rows,
      occurrences: sumOf(vocabulary.counts),
      itemCounts: vocabulary.counts,
      firstPass: {
        tables: indexes(tables).map((table) => scan.pairTables.subarray(table * buckets, (table + 1) * buckets)),
        pairs: scan.pairs,
        itemHashes: vocabulary.hashes,
        stage: scan.stage,
      },
      warn: (message) => this.warnings.add(message),
    };
    const remote = remoteIn(request.options);
    const problem = (!remote && (await narrow?.(whole, { vocabulary, names }))) || whole;
    const required = [...new Set(containing.map((item) => this.rankOf(item, { vocabulary, names })))];
    const groups = groupsAmong(vocabulary.items, this.input.ancestors);
    if (target === 'all' && names.length > 0 && !remote) {
      if (!groups && required.length === 0) await preview?.(problem);
      await vet?.(problem, { required, groups });
    }
    const algorithm = this.earlier?.inPlaceOf(request.algorithm, whole) ?? request.algorithm;
    // Required items that cannot be met are left to `solve`, which then mines nothing.
    const task: Parameters<typeof solve> =
      remote && !required.includes(-1) && required.length <= maxSize
        ? [remoteAlgorithm(remote, vocabulary.items, required, withSubsets), problem, [], false]
        : [algorithm, problem, required, withSubsets];
    const skipsShort = request.sizes.minSize > 1 && request.top === undefined && target === 'all' && !withSubsets;
    const found = await (groups ? solveUnrelated(groups, ...task, skipsShort) : solve(...task));
    return { found, minCount, vocabulary, names };
  }

  /** The baskets that have items, as the ranks of all items. A frequent item has that rank at any threshold. */
  async everyItem(): Promise<FrequentItems & { baskets: Dataset<Rows>; rows: number }> {
    const items = await this.itemsFrom(1);
    return { ...items, baskets: await frequentRanks(this.context, this.scan, items.vocabulary), rows: this.scan.rows };
  }

  async itemsFrom(minCount: number): Promise<FrequentItems> {
    const remote = remoteIn(this.request.options);
    this.scan = await (remote
      ? withRemoteItems(remote, this.scan, minCount)
      : this.input.read(() => rescanIfNeeded(this.context, this.scan, minCount)));
    const vocabulary = vocabularyOf(this.scan, minCount);
    const frequent = plural(vocabulary.keys.length, 'item');
    const note = `${frequent} in at least ${formatCount(minCount)} of ${plural(this.baskets, 'basket')}.`;
    this.context.note(note, this.scan.stage);
    return { vocabulary, names: await this.nameItems(vocabulary.items) };
  }

  /** Warns of the items that a filter names and that cannot match. */
  warnIfRare(items: string[], mined: Mined): void {
    for (const item of items) {
      if (this.rankOf(item, mined) < 0) this.warnings.add(notFrequent(item));
    }
  }

  /** Warns of a frequent item that an --exclude seems meant for, but does not match. */
  private warnIfNotExcluded({ vocabulary, names }: FrequentItems): void {
    for (const text of listOf(this.request.options.exclude)) {
      const meant = [text, withoutPointZero(text), ...text.split(',')].map((part) => cleanItem(part, true));
      const rank = names.findIndex((name) => meant.includes(name.toLowerCase()));
      if (rank < 0) continue;
      const cure = option('exclude', vocabulary.items[rank]);
      this.warnings.add(`${option('exclude', text)} does not leave out "${names[rank]}". For that, add ${cure}.`);
    }
  }

  /** What reading the input has shown. */
  inputFindings(items: FrequentItems): Pick<Findings, 'baskets' | 'skippedRows' | 'assumed' | 'warnings'> {
    this.warnIfNotExcluded(items);
    const { baskets, skippedRows, source } = this.scan;
    const warnings = [
      ...inputWarnings(source, skippedRows),
      ...doubtsAboutItems(items.vocabulary.items, source.tables, this.request.options),
      ...this.warnings,
    ];
    return { baskets, skippedRows, assumed: assumptions(source), warnings };
  }

  findings(mined: Omit<Mined, 'found'> & { found: Omit<Found, 'itemsets'> }): Findings {
    const { found, minCount, vocabulary, names } = mined;
    const { plan, partitions, approximate = false, candidates, falsePositives } = found;
    const { baskets, skippedRows, assumed, warnings } = this.inputFindings(mined);
    if (approximate) warnings.push(ESTIMATES);
    const topItems = names.slice(0, TOP_ITEMS).map((item, rank) => ({ item, count: vocabulary.counts[rank] }));
    return {
      baskets,
      minCount,
      topItems,
      plan,
      approximate,
      partitions,
      candidates,
      falsePositives,
      skippedRows,
      assumed,
      warnings,
    };
  }
}
