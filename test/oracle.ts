// The definitions, written as plainly as possible, for the real code to be held against.
import fc from 'fast-check';
import { exactP, toDouble } from './exact-p.js';

const byItems = (a, b) => {
  for (let i = 0; i < Math.min(a.length, b.length); i++) if (a[i] !== b[i]) return a[i] < b[i] ? -1 : 1;
  return a.length - b.length;
};

export const subsets = (items) => items.reduce((all, item) => all.concat(all.map((set) => [...set, item])), [[]]);
export const includesAll = (set, items) => items.every((item) => set.includes(item));
export const countIn = (baskets, items) => baskets.filter((basket) => includesAll(basket, items)).length;

export function frequentItemsets(baskets, minCount) {
  const found = [];
  /** `holders` are the baskets that have all of `items`. No superset of a rare itemset is frequent. */
  function extend(items, holders) {
    const holdersWith = new Map();
    for (const basket of holders) {
      for (const item of basket) {
        if (items.length > 0 && `${item}` <= `${items.at(-1)}`) continue;
        if (!holdersWith.has(item)) holdersWith.set(item, []);
        holdersWith.get(item).push(basket);
      }
    }
    for (const [item, some] of holdersWith) {
      if (some.length < minCount) continue;
      found.push({ items: [...items, item], count: some.length, support: some.length / baskets.length });
      extend([...items, item], some);
    }
  }
  extend(
    [],
    baskets.map((basket) => [...new Set(basket)]),
  );
  return found.sort((a, b) => b.count - a.count || a.items.length - b.items.length || byItems(a.items, b.items));
}

export function expectedItemsets(
  baskets,
  { minCount = 1, closed, maximal, minSize = 1, maxSize = 99, containing = [], top, isAllowed = (_) => true },
) {
  const all = frequentItemsets(baskets, minCount).filter(({ items }) => isAllowed(items));
  const supersets = ({ items }) =>
    all.filter((other) => other.items.length === items.length + 1 && includesAll(other.items, items));
  return all
    .filter((set) => !closed || supersets(set).every(({ count }) => count < set.count))
    .filter((set) => !maximal || supersets(set).length === 0)
    .filter(({ items }) => items.length >= minSize && items.length <= maxSize && includesAll(items, containing))
    .slice(0, top);
}

export const ruleName = ({ antecedent, consequent, count }) => `${antecedent} => ${consequent} (${count})`;

/** As docs/rules.md defines them, from the supports of both sides together and of each. */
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

/** Every measure of a rule, and its p as a fraction. */
export function expectedMeasures(baskets, { antecedent, consequent }) {
  const all = baskets.length;
  const [both, left, right] = [[...antecedent, ...consequent], antecedent, consequent].map((side) =>
    countIn(baskets, side),
  );
  const [a, b, c, d] = [both, left - both, right - both, all - left - right + both];
  const phi = (a * d - b * c) / Math.sqrt((a + b) * (c + d) * (a + c) * (b + d)) || 0;
  const confidenceOf = (side) => countIn(baskets, [...side, ...consequent]) / countIn(baskets, side);
  return {
    ...measuresOf(both / all, left / all, right / all),
    get exactP() {
      return exactP(both, left, right, all);
    },
    get p() {
      return toDouble(this.exactP);
    },
    chi2: all * phi * phi,
    oddsRatio: a * d === 0 && b * c === 0 ? 1 : (a * d) / (b * c),
    cosine: both / Math.sqrt(left * right),
    allConfidence: Math.min(both / left, both / right),
    imbalance: Math.abs(b - c) / (a + b + c),
    phi,
    antecedentCount: left,
    consequentCount: right,
    get improvement() {
      return both / left - Math.max(...subsets(antecedent).slice(0, -1).map(confidenceOf));
    },
  };
}

/** The highest p that passes, as a fraction. The procedures go through the sorted values, as in the textbooks. */
function highestSignificant(fractions, percent, correction) {
  const sorted = fractions.toSorted(([a, b], [c, d]) => Number(a * d > c * b) - Number(a * d < c * b));
  const m = sorted.length;
  const passes = ([top, bottom], i) => {
    const [times, over] = { none: [1, 1], bonferroni: [m, 1], holm: [m - i, 1], bh: [m, i + 1] }[correction];
    return 100n * top * BigInt(times) <= BigInt(percent * over) * bottom;
  };
  const failing = sorted.findIndex((p, i) => !passes(p, i));
  return (correction === 'holm' && failing >= 0 ? sorted[failing - 1] : sorted.findLast(passes)) ?? [0n, 1n];
}

const fitsOne = (patterns, item) => patterns.some((text) => new RegExp(`^${text.replaceAll('*', '.*')}$`).test(item));

function withoutMirrors(baskets, rules) {
  const names = new Set(rules.map(ruleName));
  return rules.filter(({ antecedent, consequent, count }) => {
    if (!names.has(ruleName({ antecedent: consequent, consequent: antecedent, count }))) return true;
    return (countIn(baskets, antecedent) - countIn(baskets, consequent) || byItems(antecedent, consequent)) < 0;
  });
}

/** In the default order. `percent` is the least confidence, and `significance` is text such as `'5%'`. */
export function expectedRules(baskets, { percent, top, min = {}, max = {}, ...options }) {
  const { antecedent = [], consequent = [], left, right, pruneRedundant, dropMirrors, significance } = options;
  const { minAntecedent = 1, maxAntecedent = 99, minConsequent = 1, maxConsequent = 99 } = options;
  const within = (value, least = -Infinity, most = Infinity) => value >= least - 1e-12 && value <= most + 1e-12;
  const mayBeLeft = (item) => (left ? fitsOne(left, item) : !(right && fitsOne(right, item)));
  const isWanted = (rule) => {
    const measures = expectedMeasures(baskets, rule);
    return (
      100 * rule.count >= percent * countIn(baskets, rule.antecedent) &&
      within(rule.antecedent.length, minAntecedent, maxAntecedent) &&
      within(rule.consequent.length, minConsequent, maxConsequent) &&
      includesAll(rule.antecedent, antecedent) &&
      includesAll(rule.consequent, consequent) &&
      rule.antecedent.every(mayBeLeft) &&
      rule.consequent.every((item) => !right || fitsOne(right, item)) &&
      Object.keys({ ...min, ...max }).every((name) => within(measures[name], min[name], max[name]))
    );
  };
  const isRedundant = (rule) =>
    subsets(rule.antecedent)
      .slice(1, -1)
      .some(
        (general) =>
          countIn(baskets, [...general, ...rule.consequent]) * countIn(baskets, rule.antecedent) >=
          rule.count * countIn(baskets, general),
      );
  const oneOfEach = (rules) => (dropMirrors ? withoutMirrors(baskets, rules) : rules);
  const pOf = (rule) => expectedMeasures(baskets, rule).exactP;
  const sizeOf = (rule) => rule.antecedent.length + rule.consequent.length;
  const wanted = expectedItemsets(baskets, options)
    .flatMap(({ items, count }) =>
      subsets(items)
        .slice(1, -1)
        .map((right) => ({ antecedent: items.filter((item) => !right.includes(item)), consequent: right, count })),
    )
    .filter(isWanted);
  const highest =
    significance &&
    highestSignificant(oneOfEach(wanted).map(pOf), Number.parseInt(significance, 10), options.correction ?? 'holm');
  const isSignificant = ([top, bottom]) => top * highest[1] <= highest[0] * bottom;
  return oneOfEach(wanted.filter((rule) => !(pruneRedundant && isRedundant(rule))))
    .filter((rule) => !significance || isSignificant(pOf(rule)))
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
  const names = Array.from({ length: items }, (_, item) => `item${item}`);
  const basket = () => {
    const drawn = [];
    for (let left = 1 + Math.floor(next() * length); left > 0; left--) drawn.push(names[Math.floor(items ** next())]);
    return drawn;
  };
  return Array.from({ length: count }, basket);
}

export const asLines = (baskets, separator = ' ') => baskets.map((basket) => `${basket.join(separator)}\n`).join('');
