/** Each is the file of that name in jobs/, whose default export is an `Algorithm`. */
export const ALGORITHM_NAMES = [
  'auto',
  'apriori',
  'pcy',
  'multistage',
  'multihash',
  'son',
  'fpgrowth',
  'eclat',
  'sample',
  'toivonen',
] as const;

export type AlgorithmName = (typeof ALGORITHM_NAMES)[number];
