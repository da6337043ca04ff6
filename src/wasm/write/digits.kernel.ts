// Writes whole numbers, eight digits at a time.

const ZEROS: u64 = 0x3030303030303030;
const HUNDRED_MILLION: u64 = 100000000;

/** The digits of a number below 10⁸, one in each byte. The multiplications divide by 10,000, by 100 and by 10. */
function eightDigits(number: u64): u64 {
  const high = (number * 109951163) >> 40;
  const fours = high | ((number - high * 10000) << 32);
  const hundreds = ((fours * 10486) >> 20) & 0x7f0000007f;
  const twos = hundreds | ((fours - hundreds * 100) << 16);
  const tens = ((twos * 103) >> 10) & 0x000f000f000f000f;
  return tens | ((twos - tens * 10) << 8);
}

function writeShort(number: u64, to: usize): usize {
  const digits = eightDigits(number);
  const leadingZeros = min<u64>(ctz(digits) >> 3, 7);
  store<u64>(to, (digits | ZEROS) >> (8 * leadingZeros));
  return to + 8 - usize(leadingZeros);
}

/** For a number from 10⁸ on. */
function writeLong(number: u64, to: usize): usize {
  const high = number / HUNDRED_MILLION;
  const end = high < HUNDRED_MILLION ? writeShort(high, to) : writeLong(high, to);
  store<u64>(end, eightDigits(number - high * HUNDRED_MILLION) | ZEROS);
  return end + 8;
}

/** Returns the end of the digits. It may write 7 bytes more. */
export function writeDigits(number: u64, to: usize): usize {
  return number < HUNDRED_MILLION ? writeShort(number, to) : writeLong(number, to);
}
