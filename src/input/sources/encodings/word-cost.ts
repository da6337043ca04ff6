// How surprising a word is in a language, in bits. A wrong decoding gives rare letters, stray symbols and mixed scripts.
import { decodeSample } from './code-pages.js';
import type { Language, LegacyEncoding } from './languages.js';

const ASCII_LETTER = 4.5;
const ASCII_SYMBOL = 9;
const USUAL_SYMBOL = 8;
const REPEATED_SYMBOL = 2;
const RARE_CHARACTER = 15;
const RARE_IDEOGRAPH = 19;
const NO_CHARACTER = 24;
/** A change of script inside a word, a capital after a small letter, a symbol among letters, or an odd spelling. */
const MISFIT = 8;
/** For a run of capitals, a run of three consonants, or an alphabet's letter on its own. */
const UNUSUAL = 3;

const USUAL_SYMBOLS = '’‘“”„–—…€£¥¢°®™©«»•·½¼¾×÷µºª²³¹§¶†‡‰±´¿¡\xa0\xad№،؟、。，・「」（）：！？\u3000';
/** Those of them that may have letters on both sides. */
const JOINERS = '’‘´–—…·×®™\xa0\xad،、。，・「」（）：！？\u3000';
/** And those that go with numbers, so hardly with an accent. */
const MEASURES = '€£¥¢°½¼¾÷µ¹²³§¶†‡‰±';
const VOWELS = 'aeiouyıœæøаеиоуыэюяієъαεηιουω';

interface Character {
  char: string;
  cost: number;
  kind: 'latin' | 'script' | 'symbol';
  isUpper: boolean;
  isLower: boolean;
  isConsonant: boolean;
  isAccented: boolean;
}

function everydayCharacters(encoding: string, [first, last]: [number, number]): string {
  const bytes: number[] = [];
  // Where ASCII is no second byte, neither is anything below 0xa1.
  const least = (first & 0xff) === 0xa1 ? 0xa1 : 0x40;
  for (let code = first; code <= last; code++)
    if ((code & 0xff) >= least && (code & 0xff) < 0xff) bytes.push(code >> 8, code & 0xff, 0x20);
  return decodeSample(Buffer.from(bytes), encoding) ?? '';
}

const isLetter = (char: string): boolean =>
  char.toLowerCase() !== char.toUpperCase()
    ? char !== 'µ'
    : /[\u05b0-\u05ea\u0621-\u06ff\u0e01-\u0e4e\u3005\u3041-\u30fa\u30fc\u3400-\ud7a3\uf900-\ufaff\uff66-\uff9f]/.test(
        char,
      );

function sequenceCost(before: Character | undefined, last: Character, next: Character): number {
  if ((last.isAccented && MEASURES.includes(next.char)) || (next.isAccented && MEASURES.includes(last.char)))
    return MISFIT;
  if (next.kind === 'symbol') return 0;
  if (last.kind === 'symbol')
    return before && before.kind !== 'symbol' && last.char > '~' && !JOINERS.includes(last.char) ? MISFIT : 0;
  // Chinese, Japanese and Korean put no space after a Latin word.
  if (last.kind !== next.kind) return last.char > '\u3000' || next.char > '\u3000' ? MISFIT : 1.5 * MISFIT;
  if (last.isLower ? next.isUpper : before?.isUpper && last.isUpper && next.isLower) return MISFIT;
  const startsCapitals = last.isUpper && next.isUpper && !before?.isUpper;
  return (
    UNUSUAL * (Number(startsCapitals) + Number(Boolean(before?.isConsonant) && last.isConsonant && next.isConsonant))
  );
}

export class WordCosts {
  private readonly characters = new Map<string, Character>();
  private readonly odd: RegExp | undefined;
  private everyday: string | undefined;

  constructor(
    private readonly encoding: LegacyEncoding,
    private readonly language: Language,
  ) {
    this.odd = language.odd === undefined ? undefined : new RegExp(language.odd, 'g');
  }

  of(word: string): number {
    let cost = MISFIT * ((this.odd && word.toLowerCase().match(this.odd)?.length) ?? 0);
    let [before, last]: (Character | undefined)[] = [];
    for (const char of word) {
      const next = this.character(char);
      cost += next === last && USUAL_SYMBOLS.includes(char) ? REPEATED_SYMBOL : next.cost;
      if (last) cost += sequenceCost(before, last, next);
      [before, last] = [last, next];
    }
    const isLoneLetter = word.length === 1 && last?.kind === 'script' && !this.language.everyday;
    return isLoneLetter ? cost + 2 * UNUSUAL : cost;
  }

  private character(char: string): Character {
    let character = this.characters.get(char);
    if (!character) {
      const lower = char.toLowerCase();
      const kind = !isLetter(char) ? 'symbol' : lower < '\u0250' || char === 'İ' ? 'latin' : 'script';
      character = {
        cost: kind === 'symbol' ? symbolCost(char) : this.letterCost(char),
        char,
        kind,
        isAccented: kind === 'latin' && char > 'z',
        isUpper: kind !== 'symbol' && char !== lower,
        isLower: kind !== 'symbol' && char !== char.toUpperCase() && char !== 'ß',
        isConsonant: kind !== 'symbol' && lower !== lower.toUpperCase() && !VOWELS.includes(lower.normalize('NFD')[0]),
      };
      this.characters.set(char, character);
    }
    return character;
  }

  private letterCost(char: string): number {
    if (char <= 'z') return ASCII_LETTER;
    const { letters, everyday } = this.language;
    const rank = Math.max(letters.indexOf(char), letters.indexOf(char.toLowerCase()));
    if (!everyday) {
      if (rank < 0) return RARE_CHARACTER;
      return this.encoding.isLatin
        ? 5.5 + Math.log2(1 + rank)
        : 3.3 + (4.8 * rank) / letters.length + letters.length / 150;
    }
    const isKana = /[\u3041-\u30fc]/.test(char) && letters.includes('の');
    if (rank >= 0) return isKana ? 6.5 : 8.5;
    if (isKana) return 8;
    if (/[\uff66-\uff9f]/.test(char)) return 6.5;
    this.everyday ??= everydayCharacters(this.encoding.name, everyday);
    return this.everyday.includes(char) ? 12.5 : RARE_IDEOGRAPH;
  }
}

function symbolCost(char: string): number {
  if (/[\x80-\x9f\ue000-\uf8ff\ufffd]/.test(char) || char < ' ') return NO_CHARACTER;
  if (char <= '\x7f') return ASCII_SYMBOL;
  return USUAL_SYMBOLS.includes(char) ? USUAL_SYMBOL : RARE_CHARACTER;
}
