// Tells a line of comment by its first bytes. src/input/detect/text/comments.ts has the same rules as patterns.

// Which lines are comments: none; those whose mark is plainly no part of an item; or all that start with a mark.
export const NO_COMMENTS = 0;
export const PLAIN_COMMENTS = 1;
export const ANY_COMMENTS = 2;

const HASH = 0x23;
const PERCENT = 0x25;
const SLASH = 0x2f;
const AT_SIGN = 0x40;

/** A line break, or one of ` !#%*-=`. Each is below 64, and has its bit here. */
const AFTER_PLAIN_MARK: u64 = 0x2000242b00002400;

export function isComment(comments: i32, line: usize): bool {
  if (comments === NO_COMMENTS) return false;
  const mark = i32(load<u8>(line));
  const next = u64(load<u8>(line + 1));
  if (mark === SLASH) return next === SLASH;
  if (mark !== HASH && mark !== PERCENT) return mark === AT_SIGN && comments === ANY_COMMENTS;
  return comments === ANY_COMMENTS || (next < 64 && ((AFTER_PLAIN_MARK >> next) & 1) !== 0);
}
