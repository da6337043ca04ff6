// Lists of items as `writeItems` writes them, each item followed by the byte 0xff, going back into a dictionary.
import { find } from '../../common/bytes.kernel';
import { hashOf } from '../../common/hash.kernel';
import { Ints } from '../../common/memory.kernel';
import { Dictionary, Entry, intern, lookUp } from './dictionary.kernel';

/** Interns the items, and adds `counts` to theirs unless it is 0. */
export function addListed(dictionary: Dictionary, list: usize, end: usize, counts: Ints): void {
  for (let start = list, index = 0; start < end; index++) {
    const length = i32(find(0xff, start, end) - start);
    const entry = intern(dictionary, start, length, hashOf(start, length));
    if (changetype<usize>(counts) !== 0) entry.count += counts[index];
    start += length + 1;
  }
}

/** Writes the id of each item, or -1 if the dictionary does not have it. Returns the number of items. */
export function findListed(dictionary: Dictionary, list: usize, end: usize, ids: Ints): i32 {
  let index = 0;
  for (let start = list; start < end; index++) {
    const length = i32(find(0xff, start, end) - start);
    const entry = lookUp(dictionary, start, length, hashOf(start, length));
    ids[index] = entry === 0 ? -1 : changetype<Entry>(entry).id;
    start += length + 1;
  }
  return index;
}
