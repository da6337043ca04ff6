// Pass one of prepared baskets, made once at a threshold so low that it serves nearly every question.

import { type Context, type Lasting, makeLasting } from '../../engine/index.js';
import type { BasketSource } from '../../input/baskets/basket-source.js';
import { rankedBaskets, type Scan, type Vocabulary, vocabularyOf } from '../../input/baskets/count-items.js';
import { lostBaskets, type StoredBaskets } from '../../input/baskets/stored-baskets.js';
import type { Rows } from '../../model/rows.js';
import { scanBaskets } from '../../planning/first-pass.js';

/** Of an input with many items. A question with a lower one makes a pass of its own. */
const LOWEST_SUPPORT = 1 / 4000;
const FEW_ITEMS = 1 << 16;

export class RankedScan {
  private constructor(
    private readonly stored: StoredBaskets,
    private readonly figures: Omit<Scan, 'source' | 'scanned'>,
    private readonly baskets: Lasting<Rows>,
    private readonly vocabulary: Vocabulary,
    private readonly partitions: number,
  ) {}

  /** It lasts as long as the stored baskets. */
  static async of(context: Context, stored: StoredBaskets): Promise<RankedScan> {
    const threshold = (baskets: number): number => Math.max(2, Math.ceil(LOWEST_SUPPORT * baskets));
    const scan = await stored.open(context, {}).read((source) => scanBaskets({ context, source, threshold }));
    const least = scan.items.counts.length > FEW_ITEMS ? threshold(scan.baskets) : scan.highestUncounted + 1;
    const vocabulary = vocabularyOf(scan, least);
    const ranked = (await rankedBaskets(context, scan, vocabulary)).named('rank items').cache();
    await ranked.count();
    const { source: _, scanned: __, ...figures } = { ...scan, highestUncounted: least - 1 };
    return new RankedScan(stored, figures, makeLasting(ranked, lostBaskets), vocabulary, ranked.partitions);
  }

  /** Nothing if the source is cut into other partitions. */
  on(context: Context, source: BasketSource): Scan | undefined {
    if (source.partitions !== this.partitions) return undefined;
    const ranked = { baskets: this.baskets(context), vocabulary: this.vocabulary };
    return { ...this.figures, source, scanned: this.stored.unnumbered(context), ranked };
  }
}
