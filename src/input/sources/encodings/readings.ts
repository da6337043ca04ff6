// Ranks the legacy encodings by how much a sample, decoded with each, looks like one of its languages.
import { isUtf8 } from 'node:buffer';
import { sumOf } from '../../../model/arrays.js';
import { decodeSample, WESTERN } from './code-pages.js';
import { type LegacyEncoding, legacyEncodings } from './languages.js';
import { WordCosts } from './word-cost.js';

const MOST_WORDS = 300;
const LONGEST_WORD_BYTES = 60;
/** For a word from another language than the rest, as in a list of foods or of names. */
const LOAN_WORD = 5;
/** For each place in the list of encodings. It settles a text of a few letters, which several can read. */
const LESS_USED = 0.5;

export interface Reading {
  encoding: string;
  isLatin: boolean;
  /** In bits: the lower, the likelier. */
  cost: number;
  /** The same words of the sample in each reading. */
  words: string[];
}

/** The different words that are not UTF-8. No byte below 0x40 is part of a two-byte character, so those end a word. */
function wordsIn(sample: Buffer): string[] {
  const words = new Set<string>();
  for (const [word] of sample.toString('latin1').matchAll(/[\x40-\xff]+/g)) {
    const start = word.search(/[\x80-\xff]/);
    if (start < 0 || isUtf8(Buffer.from(word, 'latin1'))) continue;
    // A cut may split a character, which costs the right encoding little against so long a word.
    words.add(word.slice(Math.max(0, start - LONGEST_WORD_BYTES), start + LONGEST_WORD_BYTES));
    if (words.size === MOST_WORDS) break;
  }
  return [...words];
}

function costOf(words: string[], encoding: LegacyEncoding): number {
  const byLanguage = encoding.languages.map((language) => {
    const costs = new WordCosts(encoding, language);
    return words.map((word) => costs.of(word));
  });
  const asLoans = words.map((_, index) => LOAN_WORD + Math.min(...byLanguage.map((costs) => costs[index])));
  return Math.min(...byLanguage.map((costs) => sumOf(costs.map((cost, index) => Math.min(cost, asLoans[index])))));
}

/** The likeliest comes first. */
export function readingsOf(sample: Buffer): Reading[] {
  const bytes = Buffer.from(wordsIn(sample).join('  '), 'latin1');
  const readings = legacyEncodings().flatMap((encoding) => {
    const words = decodeSample(bytes, encoding.name)?.split(/ +/);
    return words ? [{ encoding: encoding.name, isLatin: encoding.isLatin, cost: costOf(words, encoding), words }] : [];
  });
  const rank = (reading: Reading): number => reading.cost + LESS_USED * readings.indexOf(reading);
  return readings.toSorted((a, b) => rank(a) - rank(b));
}

/**
 * The readings that are clearly better than the Western one, which is by far the commonest. Another Latin encoding
 * differs from it in a few letters only, so it must win by more.
 */
export function betterThanWestern(readings: Reading[]): Reading[] {
  const western = readings.find(({ encoding }) => encoding === WESTERN) as Reading;
  const lead = ({ isLatin, words }: Reading): number => (isLatin ? 9 + 0.5 * words.length : 4 + words.length);
  // One byte, however often it comes, may be anything, unless it leads a run of characters, as in katakana.
  const isOneByte = new Set(western.words.join('').match(/[^ -~]/g)).size === 1;
  const tellsNothing = ({ words }: Reading): boolean => isOneByte && !/[\u3000-\ud7ff]{2}/.test(words.join(' '));
  return readings.filter((reading) => reading.cost + lead(reading) < western.cost && !tellsNothing(reading));
}
