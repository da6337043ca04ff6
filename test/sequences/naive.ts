// Synthetic events, and the patterns in them by the definition: every way of matching is tried.
import { Random } from '../../src/model/random.js';

/** Rows of [key, time, item], in no order. Times repeat, and so do items. */
export function drawRows({ seed, sequences, items, longest, times }) {
  const random = new Random(seed, 0);
  const rows = Array.from({ length: sequences }, (_, key) =>
    Array.from({ length: random.between(1, longest) }, () => [
      key,
      random.between(0, times) - 3,
      `i${random.between(0, random.between(0, items - 1))}`,
    ]),
  ).flat();
  return rows
    .map((row) => [random.uniform(), row])
    .sort(([a], [b]) => a - b)
    .map(([, row]) => row);
}

/** Each sequence as its events in order, an event as [time, set of items]. */
export function eventsOf(rows) {
  const byKey = new Map();
  for (const [key, time, item] of rows) {
    const events = byKey.get(key) ?? new Map();
    byKey.set(key, events.set(time, (events.get(time) ?? new Set()).add(item)));
  }
  return [...byKey.values()].map((events) => [...events].sort(([a], [b]) => a - b));
}

export const byPosition = (lists) => lists.map((items) => items.map((item, place) => [place, new Set([item].flat())]));

/** A way to match is the times of its first and last itemset. These are the ways that go on with one more. */
function waysOn(events, ways, items, { minGap = 0, maxGap = Infinity, maxSpan = Infinity }) {
  const times = events.filter(([, own]) => items.every((item) => own.has(item))).map(([time]) => time);
  if (!ways) return times.map((time) => [time, time]);
  const fits = ([first, last], time) =>
    time > last && time - last >= minGap && time - last <= maxGap && time - first <= maxSpan;
  // Without a limit on the span, one start is as good as another.
  const starts = (time) =>
    maxSpan < Infinity ? ways.filter((way) => fits(way, time)) : [ways.find((way) => fits(way, time)) ?? []];
  return times.flatMap((time) =>
    [...new Set(starts(time).flatMap((way) => way.slice(0, 1)))].map((first) => [first, time]),
  );
}

const matches = (events, pattern, limits) =>
  pattern.reduce((ways, items) => waysOn(events, ways, items, limits), undefined).length > 0;

function compare(a, b) {
  if (!Array.isArray(a)) return a < b ? -1 : Number(a > b);
  for (let at = 0; at < Math.min(a.length, b.length); at++) if (compare(a[at], b[at])) return compare(a[at], b[at]);
  return a.length - b.length;
}

const countIn = (sequences, pattern, limits) => sequences.filter((events) => matches(events, pattern, limits)).length;

export function patternsIn(sequences, options) {
  const { minCount = 1, maxSize = Infinity, minSize = 1, containing = [] } = options;
  const items = [...new Set(sequences.flat().flatMap(([, set]) => [...set]))].sort();
  const found = [];
  const grow = (events, holders) => {
    for (const item of events.flat().length < maxSize ? items : []) {
      const joins = events.length > 0 && item > events.at(-1).at(-1);
      for (const longer of [
        [...events, [item]],
        ...(joins ? [[...events.slice(0, -1), [...events.at(-1), item]]] : []),
      ]) {
        const own = holders.filter((each) => matches(each, longer, options));
        if (own.length < minCount) continue;
        found.push({ events: longer, count: own.length, support: own.length / sequences.length });
        grow(longer, own);
      }
    }
  };
  grow([], sequences);
  const keyOf = ({ events, count }) => [-count, events.flat().length, events];
  return found
    .filter(({ events }) => events.flat().length >= minSize && containing.every((item) => events.flat().includes(item)))
    .sort((a, b) => compare(keyOf(a), keyOf(b)));
}

export function rulesIn(sequences, options) {
  const { confidence, left, right, sortBy = 'support' } = options;
  const areAmong = (items, allowed) => !allowed || items.every((item) => allowed.includes(item));
  return patternsIn(sequences, options)
    .filter(({ events }) => events.length > 1)
    .map(({ events, count, support }) => {
      const [antecedent, consequent] = [events.slice(0, -1), events.at(-1)];
      const [before, alone] = [antecedent, [consequent]].map((part) => countIn(sequences, part, options));
      const lift = (count * sequences.length) / (before * alone);
      return { antecedent, consequent, count, support, confidence: count / before, lift };
    })
    .filter((rule) => rule.confidence >= confidence && areAmong(rule.antecedent.flat(), left))
    .filter((rule) => areAmong(rule.consequent, right))
    .sort((a, b) => b[sortBy] - a[sortBy]);
}

export const answerFor = (sequences, options) =>
  (options.confidence === undefined ? patternsIn : rulesIn)(sequences, options).slice(0, options.top);

export const COLUMNS = { sequence: 'who', time: 'when', items: 'what' };
export const asCsv = (rows, spell = String) =>
  `who,when,what\n${rows.map(([key, time, item]) => `${key},${spell(time)},${item}\n`).join('')}`;
