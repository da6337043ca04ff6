// A rule's measures. Each is one division of whole numbers, so a value that equals a bound is not rounded past it.

export const MEASURES = [
  'support',
  'confidence',
  'lift',
  'interest',
  'leverage',
  'conviction',
  'jaccard',
  'kulczynski',
  'certainty',
  'zhang',
] as const;
export type Measure = (typeof MEASURES)[number];

/** From the baskets that hold both sides, the antecedent and the consequent, and the number of all baskets. */
export function measuresOf(both: number, left: number, right: number, all: number): Record<Measure, number> {
  const excess = both * all - left * right;
  const zhangScale = Math.max(both * (all - left), left * (right - both));
  return {
    support: both / all,
    confidence: both / left,
    lift: (both * all) / (left * right),
    interest: excess / (left * all),
    leverage: excess / (all * all),
    conviction: both === left ? Number.POSITIVE_INFINITY : ((all - right) * left) / (all * (left - both)),
    jaccard: both / (left + right - both),
    kulczynski: (both * (left + right)) / (2 * left * right),
    certainty: right === all ? 0 : excess / (left * (all - right)),
    zhang: zhangScale === 0 ? 0 : excess / zhangScale,
  };
}
