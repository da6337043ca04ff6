// Items travel as their UTF-8 bytes, each followed by 0xff. Until one is shown it is a key: a string with a character
// for each byte, which native code cuts out of such a list many at a time.

const PIECE_BYTES = 1 << 24;

export function keysOf(list: Uint8Array): string[] {
  const bytes = Buffer.from(list.buffer, list.byteOffset, list.length);
  let keys: string[] = [];
  for (let start = 0, end = 0; start < bytes.length; start = end + 1) {
    end = bytes.indexOf(0xff, Math.min(start + PIECE_BYTES, bytes.length - 1));
    keys = keys.concat(bytes.toString('latin1', start, end).split('\xff'));
  }
  return keys;
}

export function listOfKeys(keys: string[]): Uint8Array {
  const list = Buffer.alloc(
    keys.reduce((sum, key) => sum + key.length + 1, 0),
    0xff,
  );
  let at = 0;
  for (let first = 0; first < keys.length; first += 4096)
    at += list.write(keys.slice(first, first + 4096).join('\xff'), at, 'latin1') + 1;
  return list;
}

export const itemOfKey = (key: string): string =>
  /[\x80-\xff]/.test(key) ? Buffer.from(key, 'latin1').toString() : key;

export const keyOfItem = (item: string): string => (/[^\0-~]/.test(item) ? Buffer.from(item).toString('latin1') : item);

/** The item that stands for a group in its baskets. No cleaned item starts with a space. */
export const tagOf = (group: string): string => ` ${group}`;
export const isTag = (item: string): boolean => item.startsWith(' ');
