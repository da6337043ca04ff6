// Puts the items of a sequence in the order of their times, and turns the limits on time into numbers of events, so
// that the search needs no times. See `Sequences` in src/model/results/sequences.ts for what it writes.

import { allocate, Ints, newInts, newStruct, sortInts, zeroInts } from '../common/memory.kernel';
import { amountOf, isOfFraction, startsTime } from '../read/baskets/events.kernel';

const TICKS: i64 = 1000000000000000000;

@unmanaged
class Time {
  whole: i64;
  ticks: i64;
}

/** The items that came under one time: some of `Arranger.items`. */
@unmanaged
class Run extends Time {
  first: i32;
  end: i32;
}

@unmanaged
class Arranger {
  /** The least gap, the greatest gap and the greatest span, or 0 if there are none. One below 0 is no limit. */
  limits: usize;
  goesByPosition: bool;
  /** By item, a number from 1 if it is one of those that a pattern must have. */
  required: Ints;
  requiredCount: i32;
  /** By item, whether a pattern may end with it. */
  endings: Ints;

  // Room for the sequence in progress.
  runs: usize;
  order: Ints;
  items: Ints;
  /** For each event, its first run and then where its words start. */
  eventRuns: Ints;
  eventStarts: Ints;
  /** For each required item, the last sequence that had it. */
  seenIn: Ints;

  // Of all sequences so far.
  sequences: i32;
  itemTotal: i32;
  eventTotal: i32;
  highestWord: i32;
}

export function newArranger(
  limits: usize,
  goesByPosition: bool,
  required: Ints,
  requiredCount: i32,
  endings: Ints,
): Arranger {
  const arranger = newStruct<Arranger>();
  arranger.limits = limits;
  arranger.goesByPosition = goesByPosition;
  arranger.required = required;
  arranger.requiredCount = requiredCount;
  arranger.endings = endings;
  arranger.seenIn = zeroInts(requiredCount + 1);
  return arranger;
}

export function arrangedItems(arranger: Arranger): i32 {
  return arranger.itemTotal;
}

export function arrangedEvents(arranger: Arranger): i32 {
  return arranger.eventTotal;
}

/** No word that it has written is higher. */
export function highestArranged(arranger: Arranger): i32 {
  return arranger.highestWord;
}

function runAt(arranger: Arranger, index: i32): Run {
  return changetype<Run>(arranger.runs + index * offsetof<Run>());
}

function isBefore(a: Time, b: Time): bool {
  return a.whole < b.whole || (a.whole === b.whole && a.ticks < b.ticks);
}

/** Negative if the time from `early` to `late` is below the limit, 0 if it is just that, and otherwise positive. */
function beyond(early: Time, late: Time, limit: Time): i64 {
  const carry = i64(early.ticks + limit.ticks >= TICKS);
  const whole = early.whole + limit.whole + carry;
  if (late.whole !== whole) return late.whole < whole ? -1 : 1;
  return late.ticks - (early.ticks + limit.ticks - carry * TICKS);
}

/** Reads one sequence's words into runs, less the items that have no rank. Returns how many runs have an item. */
function readRuns(arranger: Arranger, words: Ints, length: i32, ranks: Ints): i32 {
  let runs = 0;
  let items = 0;
  for (let at = 0, position = 0; at < length; position++) {
    const run = runAt(arranger, runs);
    run.whole = arranger.goesByPosition ? position : 0;
    run.ticks = 0;
    do {
      if (isOfFraction(words[at])) run.ticks += amountOf(words[at]);
      else run.whole += amountOf(words[at]);
    } while (++at < length && words[at] < 0 && !startsTime(words[at]));
    run.first = items;
    for (; at < length && words[at] >= 0; at++) {
      arranger.items[items] = ranks[words[at]];
      items += i32(ranks[words[at]] >= 0);
    }
    run.end = items;
    runs += i32(items > run.first);
  }
  return runs;
}

/** Shell sort, which is quick for the many sequences that are short or in order already. */
function sortRuns(arranger: Arranger, count: i32): void {
  const order = arranger.order;
  for (let i = 0; i < count; i++) order[i] = changetype<i32>(runAt(arranger, i));
  let gap = 1;
  while (gap < count / 9) gap = 3 * gap + 1;
  for (; gap > 0; gap /= 3) {
    for (let i = gap; i < count; i++) {
      const run = changetype<Run>(order[i]);
      let at = i;
      for (; at >= gap && isBefore(run, changetype<Run>(order[at - gap])); at -= gap) order[at] = order[at - gap];
      order[at] = changetype<i32>(run);
    }
  }
}

/** Sorts an event's items, drops the repeats and makes words of them. Returns how many stay. */
function spellEvent(items: Ints, count: i32): i32 {
  if (count > 1) sortInts(items, count);
  let kept = 0;
  for (let i = 0, last = -1; i < count; i++) {
    const item = items[i];
    items[kept] = 2 * item + 1;
    kept += i32(item !== last);
    last = item;
  }
  items[kept - 1] = items[kept - 1] - 1;
  return kept;
}

/** Writes three numbers for each event: the first that may follow it, and the first beyond its gap and its span. */
function writeLimits(arranger: Arranger, events: i32, row: Ints): void {
  const times = arranger.eventRuns;
  for (let which = 0; which < 3; which++) {
    const limit = changetype<Time>(arranger.limits + which * offsetof<Time>());
    const least = i64(which > 0);
    for (let event = 0, later = 0; event < events; event++) {
      const time = changetype<Time>(times[event]);
      later = limit.whole < 0 ? events : max(later, event + 1);
      while (later < events && beyond(time, changetype<Time>(times[later]), limit) < least) later++;
      row[arranger.eventStarts[event] + which] = later;
    }
  }
}

/** Writes the sorted runs as one row, and returns its length. */
function writeRow(arranger: Arranger, runs: i32, row: Ints): i32 {
  const order = arranger.order;
  let length = 1;
  let events = 0;
  let hopeful = 0;
  let missing = arranger.requiredCount;
  for (let next = 0; next < runs; events++) {
    const time = changetype<Time>(order[next]);
    arranger.eventRuns[events] = order[next];
    arranger.eventStarts[events] = length;
    if (arranger.limits !== 0) length += 3;
    let count = 0;
    for (; next < runs && !isBefore(time, changetype<Time>(order[next])); next++) {
      const run = changetype<Run>(order[next]);
      for (let at = run.first; at < run.end; at++) {
        const item = arranger.items[at];
        row[length + count++] = item;
        if (arranger.endings[item]) hopeful = events + 1;
        const required = arranger.required[item];
        if (required > 0 && arranger.seenIn[required] !== arranger.sequences) missing--;
        arranger.seenIn[required] = arranger.sequences;
      }
    }
    count = spellEvent(row.from(length), count);
    length += count;
    arranger.itemTotal += count;
    arranger.highestWord = max(arranger.highestWord, max(row[length - 1] + 1, events + 1));
  }
  row[0] = missing === 0 ? hopeful : 0;
  if (arranger.limits !== 0) writeLimits(arranger, events, row);
  arranger.eventTotal += events;
  return length;
}

/** Writes a row for each sequence that has an item with a rank, and returns their number. It allocates. */
export function arrange(
  arranger: Arranger,
  offsets: Ints,
  words: Ints,
  rows: i32,
  ranks: Ints,
  ends: Ints,
  out: Ints,
): i32 {
  let longest = 1;
  for (let row = 0; row < rows; row++) longest = max(longest, offsets[row + 1] - offsets[row]);
  arranger.runs = allocate(f64(longest) * offsetof<Run>());
  arranger.order = newInts(longest);
  arranger.items = newInts(longest);
  arranger.eventRuns = newInts(longest);
  arranger.eventStarts = newInts(longest);
  arranger.itemTotal = arranger.eventTotal = 0;
  let written = 0;
  ends[0] = 0;
  for (let row = 0; row < rows; row++) {
    const runs = readRuns(arranger, words.from(offsets[row]), offsets[row + 1] - offsets[row], ranks);
    if (runs === 0) continue;
    arranger.sequences++;
    sortRuns(arranger, runs);
    ends[written + 1] = ends[written] + writeRow(arranger, runs, out.from(ends[written]));
    written++;
  }
  return written;
}
