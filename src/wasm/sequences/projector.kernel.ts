// Sequences as a search holds them. All lie in one list of entries, each an item and the number of its event. A match is
// where a pattern can end in that list.

import { allocateWhole, Ints, newInts, newStruct, reserve, zeroInts } from '../common/memory.kernel';

export const ENTRY_BYTES: usize = 8;
export const MATCH_BYTES: usize = 12;
/** It comes after every event. */
export const NEVER = i32.MAX_VALUE;

@unmanaged
export class Entry {
  item: i32;
  event: i32;

  @inline
  get next(): Entry {
    return changetype<Entry>(changetype<usize>(this) + ENTRY_BYTES);
  }
}

/** Only limits on time need these. A sequence starts with an event without items, which the empty pattern matches. */
@unmanaged
class Event {
  sequence: i32;
  /** The first event that may follow it, and the first that is too late for that. */
  firstNext: i32;
  gapEnd: i32;
  /** The first that is too late for a pattern that starts here. */
  spanEnd: i32;
}

@unmanaged
export class Match {
  /** The entry after the pattern's last item, and that item's event. */
  rest: Entry;
  event: i32;
  /** The first event beyond the span or the sequence. */
  end: i32;

  @inline
  get next(): Match {
    return changetype<Match>(changetype<usize>(this) + MATCH_BYTES);
  }
}

/** An extension. Its key is twice its item, and 1 more if that joins the pattern's last event. */
@unmanaged
export class Branch {
  key: i32;
  count: i32;
  /** Its matches that have something after them, in order. */
  first: Match;
  end: Match;
  /** In a grid, its item's column. Its matches are then cells: see grid.kernel.ts. */
  column: i32;
  /** And there, a bit for each column that can join its last event. */
  joinable: v128;
}

/** By key. The figures are stale if its stamp is from before the step. */
@unmanaged
export class Tally {
  /** That of the last sequence that had it. */
  stamp: i32;
  sequences: i32;
  entries: i32;
  /** While matches are delivered, the address of its branch. Otherwise 0. */
  branch: usize;
}

@unmanaged
export class Projector {
  entries: Entry;
  entriesEnd: Entry;
  /** The address of the events, or 0 without limits. */
  events: usize;
  eventCount: i32;
  /** The address of a byte for each event, or 0: whether a pattern that is wanted may still be matched from there. */
  hopeful: usize;
  hasMaxGap: bool;
  /** Whether a later match can reach events that an earlier one cannot. */
  hasUpperLimit: bool;
  /** The empty pattern. */
  root: Branch;
  hasItemsets: bool;
  /** The most items that a sequence has. */
  longest: i32;

  tallies: usize;
  keyCount: i32;
  stamp: i32;
  firstStamp: i32;
  /** What the last step found: the keys that are frequent, and how many entries it went through. */
  keys: Ints;
  found: i32;
  visited: i32;
  /** By item, its column while a grid is built. Otherwise 0. */
  columns: Ints;
}

/** `words` and `rows` are those of all blocks that will be added. */
export function newSequenceProjector(
  itemCount: i32,
  words: i32,
  rows: i32,
  hasLimits: bool,
  hasMaxGap: bool,
  hasMaxSpan: bool,
  hasHopeless: bool,
): Projector {
  const projector = newStruct<Projector>();
  // An event has an item, and with limits three more words. What is never written takes no memory.
  const events = f64(hasLimits ? words / 4 : words) + rows + 1;
  projector.entries = projector.entriesEnd = changetype<Entry>(reserve((f64(words) + 1) * ENTRY_BYTES));
  projector.entries.event = NEVER;
  if (hasLimits) projector.events = reserve(events * offsetof<Event>());
  if (hasHopeless) projector.hopeful = reserve(events);
  projector.hasMaxGap = hasMaxGap;
  projector.hasUpperLimit = hasMaxGap || hasMaxSpan;
  projector.root = newStruct<Branch>();
  projector.root.first = projector.root.end = changetype<Match>(allocateWhole(u64(rows + 1) * MATCH_BYTES));
  projector.keyCount = 2 * itemCount;
  projector.tallies = changetype<usize>(zeroInts(4 * projector.keyCount));
  projector.keys = newInts(projector.keyCount);
  projector.columns = zeroInts(itemCount);
  return projector;
}

export function eventAt(events: usize, event: i32): Event {
  return changetype<Event>(events + event * offsetof<Event>());
}

export function tallyAt(tallies: usize, key: i32): Tally {
  return changetype<Tally>(tallies + key * offsetof<Tally>());
}

export function branchAt(branches: usize, index: i32): Branch {
  return changetype<Branch>(branches + index * offsetof<Branch>());
}

function setEvent(event: Event, sequence: i32, firstNext: i32, gapEnd: i32, spanEnd: i32): void {
  event.sequence = sequence;
  event.firstNext = firstNext;
  event.gapEnd = gapEnd;
  event.spanEnd = spanEnd;
}

export function setMatch(match: Match, rest: Entry, event: i32, end: i32): void {
  match.rest = rest;
  match.event = event;
  match.end = end;
}

export function addSequences(projector: Projector, offsets: Ints, words: Ints, rows: i32): void {
  const events = projector.events;
  const root = projector.root;
  let entry = projector.entriesEnd;
  for (let row = 0; row < rows; row++) {
    const start = projector.eventCount;
    const first = entry;
    let event = start + 1;
    for (let at = offsets[row] + 1; at < offsets[row + 1]; event++) {
      if (events !== 0) {
        const base = start + 1;
        setEvent(eventAt(events, event), start, base + words[at], base + words[at + 1], base + words[at + 2]);
        at += 3;
      }
      if (words[at] & 1) projector.hasItemsets = true;
      do {
        entry.item = words[at] >> 1;
        entry.event = event;
        entry = entry.next;
      } while (words[at++] & 1);
    }
    if (events !== 0) setEvent(eventAt(events, start), start, start + 1, event, event);
    for (let each = start; projector.hopeful !== 0 && each < event; each++)
      store<u8>(projector.hopeful + each, u8(each <= start + words[offsets[row]]));
    setMatch(root.end, first, start, event);
    root.end = root.end.next;
    projector.eventCount = event;
    projector.longest = max(projector.longest, offsets[row + 1] - offsets[row]);
  }
  entry.event = NEVER;
  projector.entriesEnd = entry;
}

export function longestSequence(projector: Projector): i32 {
  return projector.longest;
}

export function rootOf(projector: Projector): Branch {
  return projector.root;
}

export function branchesFound(projector: Projector): i32 {
  return projector.found;
}

export function entriesVisited(projector: Projector): i32 {
  return projector.visited;
}

export function countOfBranch(branch: Branch): i32 {
  return branch.count;
}
