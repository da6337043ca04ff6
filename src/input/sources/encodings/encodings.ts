// Bytes as text. Readers take only UTF-8, and a file in any other encoding is converted where it is opened.

import { isAscii, isUtf8 } from 'node:buffer';
import { UsageError } from '../../../model/errors.js';
import { option } from '../../../model/options/spelling.js';
import { type InputFile, readBytes, readChunks } from '../files.js';
import { lastLineBreak, placeInText } from '../lines.js';
import type { Stream } from '../spool.js';

/** The code of an error that asks for a file to be opened again. After it comes the file's path. */
export const NOT_UTF8 = 'NOT_UTF8:';

/** Loads on first use, and without waiting, which a task that is reading lines cannot do. */
export const iconv = (): typeof import('iconv-lite') => require('iconv-lite');

/** UTF-16 or UTF-32, by a byte-order mark or by the NULs that ASCII has in it. */
export function wideEncoding(head: Buffer): string | undefined {
  const mark = head.toString('hex', 0, 4);
  if (mark.startsWith('fffe')) return mark === 'fffe0000' ? 'utf-32le' : 'utf-16le';
  if (mark.startsWith('feff')) return 'utf-16be';
  const zeros = [0, 0];
  for (let at = head.indexOf(0); at >= 0; at = head.indexOf(0, at + 1)) zeros[at % 2]++;
  const isPadding = (side: number): boolean => zeros[side] > Math.max(20 * zeros[1 - side], 1 + head.length / 50);
  return isPadding(1) ? 'utf-16le' : isPadding(0) ? 'utf-16be' : undefined;
}

/** Of `bytes`, which lie at `offset`. */
export function notUtf8Error(file: InputFile, offset: number, bytes: Buffer): UsageError {
  const lines = [...bytes.toString('latin1').matchAll(/[^\r\n]+/g)];
  const place = placeInText(file, offset + (lines.find(([line]) => !isUtf8(Buffer.from(line, 'latin1')))?.index ?? 0));
  const cure = `Save the file as UTF-8, or name its encoding with ${option('encoding')}.`;
  return new UsageError(`${place}: the text is not UTF-8. ${cure}`, NOT_UTF8 + file.path);
}

export function transcode(file: InputFile, encoding: string): Stream {
  if (!iconv().encodingExists(String(encoding)))
    throw new UsageError(`${option('encoding', encoding)} is unknown. Try windows-1252 or utf-16le.`);
  const decoder = iconv().getDecoder(encoding);
  async function* chunks(): AsyncGenerator<Buffer> {
    // The encoder holds back half of a surrogate pair at a chunk's end.
    const encoder = iconv().getEncoder('utf8');
    for (const chunk of readChunks({ file, start: 0, end: file.size })) yield encoder.write(decoder.write(chunk));
    yield encoder.write(decoder.end() ?? '');
  }
  return { name: file.name, traits: [...(file.traits ?? []), encoding], chunks: chunks() };
}

// A detector's guess is too often wrong to be followed, so only Western text is read unasked.
const WESTERN = 'windows-1252';
const CANDIDATES = `${WESTERN} windows-1250 windows-1251 windows-1253 windows-1254 windows-1255 windows-1256
  windows-1257 cp874 iso-8859-1 koi8-r cp866 cp850 macintosh cp932 euc-jp gb18030 big5 cp949`.split(/\s+/);
const SAMPLED_LINES = 500;
/** In the detector's confidence. Western text seldom gives another encoding the first, and hardly ever the second. */
const [SLIGHT_LEAD, CLEAR_LEAD] = [0.015, 0.05];
/** Characters of UTF-8, as Latin-1 shows them. A capital before a sign, as in NESTLÉ®, is one only by chance. */
const UTF8_TEXT = /[\xc2-\xc5][\x80-\xbf]|([\xc6-\xdf][\x80-\xbf]){2}|[\xe0-\xf4][\x80-\xbf]{2}/;
/** What accents become in Greek, Cyrillic and the like: a letter of that alphabet alone or beside a Latin one, or a box. */
const STRAY_LETTER = /(^|[a-z])[\u0370-\u1fff]$|[\u0370-\u1fff][a-z]|[\u2500-\u25ff]/i;
/** What Western words seldom have: three accents in a row, a sign among letters, or the ƒ that katakana gives. */
const GARBLED = /(([^\0-~\xa0])(?!\2)){3}|\p{L}[^\p{L}\0-~‘’“”´–—…·•×®™°²§¦\xa0\xad]\p{L}|ƒ.*ƒ/u;

/** The encodings that can read `sample`, the likeliest first. */
export function likelyEncodings(sample: Buffer): { encoding: string; confidence: number }[] {
  const { detectAll }: typeof import('jschardet') = require('jschardet');
  return detectAll(sample, { detectEncodings: CANDIDATES, minimumThreshold: 0 }).flatMap(({ encoding, confidence }) =>
    encoding ? [{ encoding: encoding.toLowerCase(), confidence }] : [],
  );
}

/** The first lines that are not UTF-8, where they begin, and how many lines are UTF-8 and not mere ASCII. */
function survey(file: InputFile): { lines: string[]; firstFault: number; utf8Lines: number } {
  const lines: string[] = [];
  let [position, firstFault, utf8Lines] = [0, 0, 0];
  while (position < file.size && (lines.length < SAMPLED_LINES || utf8Lines === 0)) {
    const bytes = readBytes(file, position);
    const piece =
      position + bytes.length < file.size ? bytes.subarray(0, lastLineBreak(bytes) + 1 || undefined) : bytes;
    const text = isAscii(piece) ? '' : piece.toString('latin1');
    const mayTell = lines.length < SAMPLED_LINES || UTF8_TEXT.test(text);
    for (const { 0: line, index } of mayTell ? text.matchAll(/[^\r\n]+/g) : []) {
      if (isUtf8(piece.subarray(index, index + line.length))) utf8Lines += Number(UTF8_TEXT.test(line));
      else if (lines.length < SAMPLED_LINES && lines.push(line) === 1) firstFault = position + index;
    }
    position += piece.length;
  }
  return { lines, firstFault, utf8Lines };
}

const wordsIn = (text: string): string[] => [...new Set(text.split(/[\0-?]+/))].filter((word) => /[^\0-~]/.test(word));

/** The encoding of a file that is not UTF-8: the `usual` one if there is one, or else a guess with its warning. */
export function legacyEncoding(file: InputFile, usual?: string): { encoding: string; warning?: string } {
  const { lines, firstFault, utf8Lines } = survey(file);
  const refusal = (reason: string): UsageError =>
    new UsageError(`${placeInText(file, firstFault)}: the text is not UTF-8, ${reason}`);
  const mixed = `though other lines are. Repair the line, or force one reading with ${option('encoding')}.`;
  // In another script, the odd short line is UTF-8 by chance.
  if (utf8Lines > lines.length) throw refusal(mixed);
  const partly = `${file.name} was read as ${usual}, as ${option('encoding')} says, though some lines look like UTF-8.`;
  if (usual !== undefined) return { encoding: usual, warning: utf8Lines > 0 ? partly : undefined };

  // Ids and dates would drown the words.
  const sample = Buffer.from(`${[...new Set(lines.map((line) => line.replace(/\d+/g, ' ')))].join('\n')}\n`, 'latin1');
  const likely = likelyEncodings(sample);
  // One byte that Windows-1252 lacks rules it out, and then Latin-1 stands for it.
  const western = likely.find(({ encoding }) => [WESTERN, 'iso-8859-1'].includes(encoding));
  const best = likely[0] === western ? WESTERN : likely[0].encoding;
  const lead = (likely[0]?.confidence ?? 0) - (western?.confidence ?? 0);
  const words = wordsIn(iconv().decode(sample, WESTERN));
  const others = wordsIn(iconv().decode(sample, best));
  const other = others.find((word, index) => word !== words[index] && !STRAY_LETTER.test(word));
  const rival = other && `${option('encoding', best)} (which reads "${other.slice(0, 20)}")`;
  // Of a few accents the detector says anything, so it needs a clear lead on several, or words that look garbled.
  const accents = new Set(words.join('').match(/[^\0-~]/g)).size;
  const isGarbled =
    (accents > 1 || words[0]?.includes('ƒ')) && words.filter((word) => GARBLED.test(word)).length > words.length / 5;
  if (rival && (isGarbled || (accents > 3 && lead > CLEAR_LEAD)))
    throw refusal(`nor does it look like ${WESTERN}. Name its encoding, as in ${rival}.`);
  if (utf8Lines > 0) throw refusal(mixed);
  const cure = `${option('encoding')} names another${rival && lead > SLIGHT_LEAD ? `, such as ${rival}` : ''}.`;
  return { encoding: WESTERN, warning: `${file.name} is not UTF-8, and was read as ${WESTERN}. ${cure}` };
}
