// The definitions, written as plainly as possible, for the real code to be held against.
import fc from 'fast-check';

const byItems = (a, b) => {
  for (let i = 0; i < Math.min(a.length, b.length); i++) if (a[i] !== b[i]) return a[i] < b[i] ? -1 : 1;
  return a.length - b.length;
};

export const subsets = (items) => items.reduce((all, item) => all.concat(all.map((set) => [...set, item])), [[]]);
export const includesAll = (set, items) => items.every((item) => set.includes(item));
export const countIn = (baskets, items) => baskets.filter((basket) => includesAll(basket, items)).length;

export function frequentItemsets(baskets, minCount) {
  const counts = new Map();
  for (const basket of baskets) {
    for (const items of subsets([...new Set(basket)].sort()).slice(1)) {
      const key = JSON.stringify(items);
      counts.set(key, (counts.get(key) ?? 0) + 1);
    }
  }
  return [...counts]
    .filter(([, count]) => count >= minCount)
    .map(([key, count]) => ({ items: JSON.parse(key), count, support: count / baskets.length }))
    .sort((a, b) => b.count - a.count || a.items.length - b.items.length || byItems(a.items, b.items));
}

export function expectedItemsets(
  baskets,
  { minCount = 1, closed, maximal, minSize = 1, maxSize = 99, containing = [], top },
) {
  const all = frequentItemsets(baskets, minCount);
  const supersets = ({ items }) =>
    all.filter((other) => other.items.length === items.length + 1 && includesAll(other.items, items));
  return all
    .filter((set) => !closed || supersets(set).every(({ count }) => count < set.count))
    .filter((set) => !maximal || supersets(set).length === 0)
    .filter(({ items }) => items.length >= minSize && items.length <= maxSize && includesAll(items, containing))
    .slice(0, top);
}

export const ruleName = ({ antecedent, consequent, count }) => `${antecedent} => ${consequent} (${count})`;

/** As docs/results.md defines them, from the supports of both sides together and of each. */
function measuresOf(both, left, right) {
  const confidence = both / left;
  const leverage = both - left * right;
  const zhangScale = Math.max(both * (1 - left), left * (right - both));
  return {
    ...{ support: both, confidence, lift: confidence / right, interest: confidence - right, leverage },
    conviction: confidence === 1 ? Infinity : (1 - right) / (1 - confidence),
    jaccard: both / (left + right - both),
    kulczynski: (confidence + both / right) / 2,
    certainty: right === 1 ? 0 : (confidence - right) / (1 - right),
    zhang: zhangScale === 0 ? 0 : leverage / zhangScale,
  };
}

/** In the default order. `percent` is the least confidence. */
export function expectedRules(baskets, { percent, top, min = {}, max = {}, ...options }) {
  const { antecedent = [], consequent = [], pruneRedundant } = options;
  const { minAntecedent = 1, maxAntecedent = 99, minConsequent = 1, maxConsequent = 99 } = options;
  const within = (value, least = -Infinity, most = Infinity) => value >= least - 1e-12 && value <= most + 1e-12;
  const isWanted = (rule) => {
    const counts = [rule.count, countIn(baskets, rule.antecedent), countIn(baskets, rule.consequent)];
    const measures = measuresOf(...counts.map((count) => count / baskets.length));
    const beats = (general) =>
      countIn(baskets, [...general, ...rule.consequent]) * counts[1] >= rule.count * countIn(baskets, general);
    return (
      100 * rule.count >= percent * counts[1] &&
      within(rule.antecedent.length, minAntecedent, maxAntecedent) &&
      within(rule.consequent.length, minConsequent, maxConsequent) &&
      includesAll(rule.antecedent, antecedent) &&
      includesAll(rule.consequent, consequent) &&
      Object.entries(measures).every(([name, value]) => within(value, min[name], max[name])) &&
      !(pruneRedundant && subsets(rule.antecedent).slice(1, -1).some(beats))
    );
  };
  const sizeOf = (rule) => rule.antecedent.length + rule.consequent.length;
  return expectedItemsets(baskets, options)
    .flatMap(({ items, count }) =>
      subsets(items)
        .slice(1, -1)
        .map((right) => ({ antecedent: items.filter((item) => !right.includes(item)), consequent: right, count })),
    )
    .filter(isWanted)
    .sort(
      (a, b) =>
        b.count - a.count ||
        sizeOf(a) - sizeOf(b) ||
        byItems(a.antecedent, b.antecedent) ||
        byItems(a.consequent, b.consequent),
    )
    .slice(0, top);
}

/** Few items and skewed frequencies, so that there are repeats, perfect extensions and ties. */
export const randomBaskets = fc
  .record({ items: fc.integer({ min: 1, max: 14 }), length: fc.integer({ min: 1, max: 9 }) })
  .chain(({ items, length }) => {
    const item = fc.tuple(fc.nat(items - 1), fc.nat(items - 1)).map(([a, b]) => `i${Math.min(a, b)}`);
    return fc.array(fc.array(item, { maxLength: length, size: 'max' }), { minLength: 1, maxLength: 300, size: 'max' });
  });

/** A small seeded generator, for data that is too large for fast-check. */
export function random(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

export function skewedBaskets(seed, count, items, length) {
  const next = random(seed);
  const basket = () =>
    Array.from({ length: 1 + Math.floor(next() * length) }, () => `item${Math.floor(items ** next())}`);
  return Array.from({ length: count }, basket);
}

export const asLines = (baskets, separator = ' ') => baskets.map((basket) => `${basket.join(separator)}\n`).join('');
