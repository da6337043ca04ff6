// Decodes a sample at once, without loading the library that converts whole files.

export const WESTERN = 'windows-1252';

/** What the bytes from 0x80 on stand for, until they agree with Latin-1. Node 20 gets the first wrong, and lacks the second. */
const HIGH_BYTES: Record<string, string> = {
  [WESTERN]: '€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ',
  cp850:
    'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐' +
    '└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\xad±‗¾¶§÷¸°¨·¹³²■\xa0',
};

const byTable = (bytes: Buffer, high: string, tabled: RegExp): string =>
  bytes.toString('latin1').replace(tabled, (char) => high[char.charCodeAt(0) - 0x80]);

export const westernText = (bytes: Buffer): string => byTable(bytes, HIGH_BYTES[WESTERN], /[\x80-\x9f]/g);

/** Gives nothing if this Node was built without the encoding. */
export function decodeSample(bytes: Buffer, encoding: string): string | undefined {
  if (encoding === WESTERN) return westernText(bytes);
  if (encoding === 'cp850') return byTable(bytes, HIGH_BYTES.cp850, /[\x80-\xff]/g);
  try {
    return new TextDecoder(encoding).decode(bytes);
  } catch {
    return undefined;
  }
}
