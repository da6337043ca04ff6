// One step of PrefixSpan (Pei et al.): from the matches of a pattern to those of its frequent extensions.
//
// All sequences lie in one list of entries, each an item and the number of its event. A match is where a pattern can
// end in that list. An item extends the pattern within the match's own event, or in a later one that the limits allow.
// Of two matches in a sequence the later has the later start, so it serves every event that it can reach.

import { allocateWhole, Ints, keepAlive, newInts, newStruct, reserve, zeroInts } from '../common/memory.kernel';

const ENTRY_BYTES: usize = 8;
const MATCH_BYTES: usize = 12;
const FETCHED_AT_ONCE = 32;
const LAST_STAMP = 1 << 30;
/** It comes after every event. */
const NEVER = i32.MAX_VALUE;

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
}

/** By key. The figures are stale if its stamp is from before the step. */
@unmanaged
class Tally {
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

function eventAt(events: usize, event: i32): Event {
  return changetype<Event>(events + event * offsetof<Event>());
}

function tallyAt(tallies: usize, key: i32): Tally {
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

function setMatch(match: Match, rest: Entry, event: i32, end: i32): void {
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

/** The same number for all matches in one sequence. */
export function sequenceOf(events: usize, match: Match): i32 {
  return events === 0 ? match.end : eventAt(events, match.event).sequence;
}

function firstNextOf(events: usize, match: Match): i32 {
  return events === 0 ? match.event + 1 : eventAt(events, match.event).firstNext;
}

/** The first event that a match does not serve: it is too late, or the next match can reach it. */
function reachOf(events: usize, match: Match, last: Match): i32 {
  const own = events === 0 ? match.end : min(match.end, eventAt(events, match.event).gapEnd);
  return match.next === last ? own : min(own, firstNextOf(events, match.next));
}

/** Whether a branch has enough matches left in sequences where a wanted pattern may still come of it. */
export function canGrow(projector: Projector, branch: Branch, minCount: i32): bool {
  const matches = (changetype<usize>(branch.end) - changetype<usize>(branch.first)) / MATCH_BYTES;
  if (projector.hopeful === 0 || i32(matches) < minCount) return i32(matches) >= minCount;
  let count = 0;
  for (let match = branch.first, last = -1; match !== branch.end; match = match.next) {
    const sequence = sequenceOf(projector.events, match);
    count += i32(sequence !== last) & load<u8>(projector.hopeful + match.event);
    last = sequence;
  }
  return count >= minCount;
}

/** No branch depends on the data here, except for the rare one that finds a key frequent. */
function countKey(projector: Projector, key: i32, stamp: i32, firstStamp: i32, minCount: i32): void {
  const tally = tallyAt(projector.tallies, key);
  const isCurrent = -i32(tally.stamp >= firstStamp);
  const isNew = i32(tally.stamp !== stamp);
  const sequences = (tally.sequences & isCurrent) + isNew;
  tally.sequences = sequences;
  tally.entries = (tally.entries & isCurrent) + 1;
  tally.stamp = stamp;
  if (i32(sequences === minCount) & isNew) projector.keys[projector.found++] = key;
}

/** Each match would wait for memory. Here the waits of several overlap. Returns the first that it did not fetch. */
function fetchAhead(first: Match, last: Match): Match {
  let loaded = 0;
  let match = first;
  for (let count = 0; count < FETCHED_AT_ONCE && match !== last; count++, match = match.next)
    loaded ^= match.rest.event ^ load<i32>(changetype<usize>(match.rest), 64);
  keepAlive(loaded);
  return match;
}

/** Counts the sequences of every extension of a branch, and lists the keys that reach `minCount`. */
export function countExtensions(projector: Projector, branch: Branch, minCount: i32): void {
  if (projector.stamp >= LAST_STAMP) {
    memory.fill(projector.tallies, 0, projector.keyCount * offsetof<Tally>());
    projector.stamp = 0;
  }
  const events = projector.events;
  const last = branch.end;
  const firstStamp = projector.stamp + 1;
  let stamp = projector.stamp;
  let sequence = -1;
  let visited: usize = 0;
  projector.found = 0;
  for (let match = branch.first, unfetched = match; match !== last; match = match.next) {
    if (match === unfetched) unfetched = fetchAhead(match, last);
    stamp += i32(sequenceOf(events, match) !== sequence);
    sequence = sequenceOf(events, match);
    let entry = match.rest;
    for (const own = match.event; entry.event === own; entry = entry.next)
      countKey(projector, 2 * entry.item + 1, stamp, firstStamp, minCount);
    if (events !== 0) for (const first = firstNextOf(events, match); entry.event < first; ) entry = entry.next;
    for (const reach = reachOf(events, match, last); entry.event < reach; entry = entry.next)
      countKey(projector, 2 * entry.item, stamp, firstStamp, minCount);
    visited += changetype<usize>(entry) - changetype<usize>(match.rest);
  }
  projector.firstStamp = firstStamp;
  projector.stamp = stamp;
  projector.visited = i32(visited / ENTRY_BYTES);
}

/** After `countExtensions`, the count of any key. */
export function countOfKey(projector: Projector, key: i32): i32 {
  const tally = tallyAt(projector.tallies, key);
  return tally.stamp >= projector.firstStamp ? tally.sequences : 0;
}

/** Lists a key that has a count as if it were frequent. */
export function followKey(projector: Projector, key: i32): void {
  projector.keys[projector.found++] = key;
}

/** A branch for each listed key, as yet without matches. */
export function newBranches(projector: Projector): usize {
  const branches = allocateWhole(u64(projector.found) * offsetof<Branch>());
  for (let index = 0; index < projector.found; index++) {
    branchAt(branches, index).key = projector.keys[index];
    branchAt(branches, index).count = tallyAt(projector.tallies, projector.keys[index]).sequences;
  }
  return branches;
}

/** Copies what follows the matches, less the items that have no branch. */
function withoutRareItems(projector: Projector, parent: Branch): Branch {
  const tallies = projector.tallies;
  const last = parent.end;
  const copy = changetype<Branch>(allocateWhole(offsetof<Branch>()));
  let to = changetype<Match>(allocateWhole(changetype<usize>(last) - changetype<usize>(parent.first)));
  let kept = allocateWhole(u64(projector.visited + 1) * ENTRY_BYTES);
  copy.first = to;
  for (let match = parent.first; match !== last; match = match.next, to = to.next) {
    setMatch(to, changetype<Entry>(kept), match.event, match.end);
    const stop = match.next === last ? changetype<Entry>(0) : match.next.rest;
    for (let entry = match.rest, end = match.end; entry.event < end && entry !== stop; entry = entry.next) {
      const hasBranch = tallyAt(tallies, 2 * entry.item).branch | tallyAt(tallies, 2 * entry.item + 1).branch;
      store<u64>(kept, load<u64>(changetype<usize>(entry)));
      kept += hasBranch !== 0 ? ENTRY_BYTES : 0;
    }
  }
  changetype<Entry>(kept).event = NEVER;
  copy.end = to;
  return copy;
}

function deliverKey(projector: Projector, key: i32, entry: Entry, parentEnd: i32, stamp: i32): void {
  const tally = tallyAt(projector.tallies, key);
  if (tally.branch === 0) return;
  const branch = changetype<Branch>(tally.branch);
  const end = projector.events === 0 ? parentEnd : min(parentEnd, eventAt(projector.events, entry.event).spanEnd);
  const after = entry.next.event;
  // Without an upper limit, a sequence's first match reaches all later events. Another adds only the rest of its own.
  const reachesMore = i32(tally.stamp !== stamp) | i32(projector.hasUpperLimit) | i32(after === entry.event);
  tally.stamp = stamp;
  setMatch(branch.end, entry.next, entry.event, end);
  branch.end = changetype<Match>(changetype<usize>(branch.end) + MATCH_BYTES * (reachesMore & i32(after < end)));
}

/**
 * Gives the branches their matches. If they are `allFrequent` extensions and no gap has an upper limit, no other item
 * can extend any of them, so it is left out of their entries.
 */
export function deliverMatches(projector: Projector, parent: Branch, branches: usize, allFrequent: bool): void {
  let entries = 0;
  for (let index = 0; index < projector.found; index++) {
    const branch = branchAt(branches, index);
    const tally = tallyAt(projector.tallies, branch.key);
    branch.first = branch.end = changetype<Match>(allocateWhole(u64(tally.entries) * MATCH_BYTES));
    tally.branch = changetype<usize>(branch);
    entries += tally.entries;
  }
  const pays = allFrequent && !projector.hasMaxGap && entries < projector.visited - projector.visited / 4;
  const source = pays ? withoutRareItems(projector, parent) : parent;
  const events = projector.events;
  const last = source.end;
  let stamp = projector.stamp;
  let sequence = -1;
  for (let match = source.first; match !== last; match = match.next) {
    stamp += i32(sequenceOf(events, match) !== sequence);
    sequence = sequenceOf(events, match);
    let entry = match.rest;
    for (const own = match.event; entry.event === own; entry = entry.next)
      deliverKey(projector, 2 * entry.item + 1, entry, match.end, stamp);
    if (events !== 0) for (const first = firstNextOf(events, match); entry.event < first; ) entry = entry.next;
    for (const reach = reachOf(events, match, last); entry.event < reach; entry = entry.next)
      deliverKey(projector, 2 * entry.item, entry, match.end, stamp);
  }
  projector.stamp = stamp;
  for (let index = 0; index < projector.found; index++) tallyAt(projector.tallies, projector.keys[index]).branch = 0;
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
