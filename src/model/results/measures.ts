// The names of a rule's measures. Each is computed in src/wasm/rules/measures.kernel.ts, which has them in this order.

/** Every rule has these. */
export const USUAL_MEASURES = [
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

/** Whole numbers. They must be asked for by name, since `all` leaves them out. */
const SIDE_COUNTS = ['antecedentCount', 'consequentCount'] as const;

/** A rule has these when they are asked for. */
export const FURTHER_MEASURES = [
  'p',
  'chi2',
  'oddsRatio',
  'cosine',
  'allConfidence',
  'imbalance',
  'phi',
  'improvement',
  ...SIDE_COUNTS,
] as const;

export const MEASURES = [...USUAL_MEASURES, ...FURTHER_MEASURES] as const;
export type Measure = (typeof MEASURES)[number];

export const isCount = (name: string): boolean =>
  name === 'count' || name === 'restCount' || SIDE_COUNTS.some((count) => count === name);

/** The higher it is, the earlier a rule comes in the order of the measure. */
export const merit = (measure: string, value: number): number => (measure === 'p' ? -value : value);

/** The measure that a name such as `odds-ratio` stands for, or else the name. */
export function measureNamed(name: string): string {
  const plain = String(name).replace(/[-_ ]/g, '').toLowerCase();
  return MEASURES.find((measure) => measure.toLowerCase() === plain) ?? name;
}
