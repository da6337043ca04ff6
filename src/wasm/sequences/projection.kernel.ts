// One step of PrefixSpan (Pei et al.): from the matches of a pattern to those of its frequent extensions.
//
// An item extends the pattern within a match's own event, or in a later one that the limits allow. Of two matches in a
// sequence the later has the later start, so it serves every event that it can reach.

import { allocateWhole, keepAlive } from '../common/memory.kernel';
import {
  Branch,
  branchAt,
  ENTRY_BYTES,
  Entry,
  eventAt,
  MATCH_BYTES,
  Match,
  NEVER,
  Projector,
  setMatch,
  Tally,
  tallyAt,
} from './projector.kernel';

const FETCHED_AT_ONCE = 32;
const LAST_STAMP = 1 << 30;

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
