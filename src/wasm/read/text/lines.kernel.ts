import { bitsBefore, matches } from '../../common/bytes.kernel';
import { Ints } from '../../common/memory.kernel';

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;

/** Lists where in a text its lines end, and returns their number. The byte after the text tells a CR from a CRLF. */
export function findLineEnds(text: usize, length: i32, ends: Ints): i32 {
  const feeds = i8x16.splat(i8(LINE_FEED));
  const returns = i8x16.splat(i8(CARRIAGE_RETURN));
  let count = 0;
  for (let block = text, end = text + length; block < end; block += 64) {
    const breaks = matches(block, feeds) | (matches(block, returns) & ~matches(block + 1, feeds));
    for (let bits = breaks & bitsBefore(block, end); bits !== 0; bits &= bits - 1)
      ends[count++] = i32(block - text) + i32(ctz(bits));
  }
  return count;
}
