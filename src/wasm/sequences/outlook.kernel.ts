// What a branch's matches tell of the patterns below it, before those are searched.

import { Ints } from '../common/memory.kernel';
import { sequenceOf } from './projection.kernel';
import { Branch, Projector } from './projector.kernel';

const LONGEST = 255;
const SEQUENCES_BY_LENGTH = memory.data(4 * (LONGEST + 1));
const FACTOR: u64 = 0x2545f4914f6cdd1d;

/** The events that are left in all its sequences. */
export function eventsLeft(projector: Projector, branch: Branch): f64 {
  let left: f64 = 0;
  for (let match = branch.first, last = -1; match !== branch.end; match = match.next) {
    if (sequenceOf(projector.events, match) !== last) left += match.end - match.event;
    last = sequenceOf(projector.events, match);
  }
  return left;
}

/** The most events that `minCount` of its sequences have left, and so that a frequent pattern can add. */
export function depthLeft(projector: Projector, branch: Branch, minCount: i32): i32 {
  const byLength = changetype<Ints>(SEQUENCES_BY_LENGTH);
  let longest = 0;
  for (let match = branch.first, last = -1; match !== branch.end; match = match.next) {
    const length = min(LONGEST, match.end - match.event);
    if (sequenceOf(projector.events, match) !== last) byLength.increment(length);
    last = sequenceOf(projector.events, match);
    longest = max(longest, length);
  }
  let depth = longest;
  for (let sequences = byLength[depth]; depth > 0 && sequences < minCount; ) sequences += byLength[--depth];
  memory.fill(SEQUENCES_BY_LENGTH, 0, 4 * (longest + 1));
  return depth;
}

/** A hash of 53 bits. Patterns with the same last item and the same matches have the same extensions. */
export function hashOfMatches(branch: Branch, salt: i32): f64 {
  let hash = ((u64(salt) << 32) | u64(branch.key >> 1)) * FACTOR;
  for (let match = branch.first; match !== branch.end; match = match.next)
    hash = (hash ^ (hash >> 29) ^ ((u64(match.end) << 32) | u64(match.event))) * FACTOR;
  return f64(hash >> 11);
}
