// Text that is not UTF-8: Western is read, and any other is refused with its encoding.
import iconv from 'iconv-lite';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createContext, mine } from '../../src/index.js';
import { foreignEncoding } from '../../src/input/detect/plain-files.js';
import { checkWestern } from '../../src/input/sources/encodings/legacy-text.js';
import { snapshotFile } from '../../src/input/sources/files.js';
import { scratchFolder } from '../helpers.js';

const { write } = scratchFolder();
const encoded = (text, encoding) => write(iconv.encode(text, encoding));

function verdict(path) {
  try {
    checkWestern(snapshotFile(path));
    return 'Western';
  } catch (error) {
    return /as in --encoding ([\w-]+)/.exec(error.message)?.[1] ?? error.message;
  }
}

/** The first few items, all of them, and many rows of them in a table. */
function samples(list, least) {
  const items = list.split(',');
  const rows = Array.from({ length: 2000 }, (_, row) => `${row},${items[row % items.length]},2024-01-05\r\n`);
  return [items.slice(0, least).join(','), items.join('\n'), `order,item,date\r\n${rows.join('')}`];
}

const RUSSIAN = 'молоко,хлеб,сыр,Масло сливочное,яйца,чай чёрный,сахар';
const JAPANESE = 'ビール,パン,牛乳,おにぎり,緑茶,醤油,りんご';
const FRENCH = 'café,crème fraîche,pâté,bœuf,thé,gâteau,pêches,maïs';
const GERMAN = 'Käse,Brötchen,Müsli,Weißbier,Äpfel,Öl,Größe,Süßes';

test.each([
  ['shift_jis', JAPANESE, 1],
  ['shift_jis', 'Tシャツ,バナナ,トマト,ミルク', 1],
  ['shift_jis', 'ﾋﾞｰﾙ,ﾊﾟﾝ,ﾊﾞﾀｰ,ﾐﾙｸ', 2],
  ['euc-jp', JAPANESE, 2],
  ['gbk', '牛奶,面包,鸡蛋,苹果,啤酒,尿布,酱油,T恤', 2],
  ['big5', '牛奶,麵包,雞蛋,蘋果,啤酒,尿布,醬油', 2],
  ['euc-kr', '우유,빵,계란,사과,맥주,기저귀,김치', 2],
  ['windows-1250', 'masło,mąka,jabłka,żółty ser,wędlina,śmietana', 3],
  ['windows-1250', 'kuře,čaj,rýže,těstoviny,mléko,máslo,řepa,hovězí', 4],
  ['windows-1251', RUSSIAN, 1],
  ['windows-1251', 'МОЛОКО,ХЛЕБ,СЫР,МАСЛО', 2],
  ['windows-1251', 'хліб,олія,цукор,яйця,сіль', 3],
  ['koi8-r', RUSSIAN, 2],
  ['cp866', RUSSIAN, 2],
  ['windows-1253', 'γάλα,ψωμί,τυρί,Ελαιόλαδο,καφές,ζάχαρη', 2],
  ['windows-1254', 'fıstık,çamaşır suyu,süt,yoğurt,şeker,ayçiçek yağı,kaşar', 3],
  ['windows-1255', 'חלב,לחם,גבינה,ביצים,עגבניות,שמן זית', 4],
  ['windows-1256', 'حليب,خبز,جبنة,شاي,قهوة,زيت الزيتون', 2],
  ['windows-874', 'นม,ขนมปัง,ไข่,ข้าว,น้ำปลา,กาแฟ', 2],
  ['macintosh', FRENCH, 4],
  ['macintosh', GERMAN, 4],
  ['cp850', GERMAN, 4],
])('%s is suggested for %s', (encoding, list, least) => {
  expect(samples(list, least).map((text) => verdict(encoded(text, encoding)))).toEqual(Array(3).fill(encoding));
});

test.each([
  FRENCH,
  GERMAN,
  'pão,maçã,feijão,açúcar,limões,pêssego,promoção',
  'jamón,piña,azúcar,¿Qué?,¡Olé!,nº 1,1ª,pingüino',
  'öl,mjölk,smör,räkor,ägg,blåbär,ål,å,ö',
  'mjólk,brauð,smjör,þorskur,ýsa,kæfa,þú,það',
  'caffè,tiramisù,ragù,baccalà,lunedì,però,è',
  'smørrebrød,æbler,øl,rødkål,flæsk',
  'añejo,crème brûlée,Müsli,smørrebrød,açaí,tiramisù,Škoda',
  '£5,5°C,½lb,m²,m³,10×20,Ø10,µg,€€€,“best”,don’t,Nestlé®,a – b,…,±1,a\xa0\xa0b',
])('%s is Western: each item, and all of them', (list) => {
  for (const text of [...list.split(','), ...samples(list, 2), list.toUpperCase()])
    expect([text.slice(0, 40), verdict(encoded(text, 'windows-1252'))]).toEqual([text.slice(0, 40), 'Western']);
});

test('one stray byte is no evidence of another encoding', () => {
  for (const byte of [0x81, 0x8d, 0xac, 0xff])
    expect(verdict(write(Buffer.from(`tea,${String.fromCharCode(byte)}\n`, 'latin1')))).toBe('Western');
});

test('a refusal shows a word, and the runners-up only if there is doubt', async () => {
  await expect(mine(encoded(RUSSIAN, 'windows-1251'), { minCount: 1 })).rejects.toThrow(
    /line 1: .* --encoding windows-1251 \(which reads "молоко"\)\.$/,
  );
  await expect(mine(encoded('茶\n', 'gbk'), { minCount: 1 })).rejects.toThrow(/(?=.*or else).*gbk \(which reads "茶"/);
});

test('a line of another script is seen where it lies across two chunks', () => {
  expect(verdict(encoded(`${'tea\n'.repeat(65_535)}молоко,хлеб\ntea\n`, 'windows-1251'))).toBe('windows-1251');
});

test('a damaged line of UTF-8 is not taken for another encoding', () => {
  const text = Buffer.from('牛奶,面包\n鸡蛋,苹果\n啤酒,尿布');
  expect(verdict(write(text.subarray(0, -1)))).toContain('line 3: the text is not UTF-8, though other lines are');
});

test('another script is refused by a Node that lacks its encoding', () => {
  vi.stubGlobal('TextDecoder', undefined);
  onTestFinished(() => void vi.unstubAllGlobals());
  expect(verdict(encoded(JAPANESE, 'euc-jp'))).not.toBe('Western');
  expect(verdict(encoded(FRENCH, 'windows-1252'))).toBe('Western');
});

test.each([0, 50_000])('textFile suggests the encoding that shows after %i lines', async (plain) => {
  const context = await createContext({ workers: 1 });
  onTestFinished(() => context.close());
  const file = encoded(`${'plain\n'.repeat(plain)}${JAPANESE}\n`, 'shift_jis');
  await expect(context.textFile(file).collect()).rejects.toThrow('as in --encoding shift_jis');
});

describe('a fallback encoding', () => {
  const late = iconv.encode(`${'plain\n'.repeat(20_000)}хлеб\n`, 'koi8-r');
  const choice = (bytes, options = {}) =>
    foreignEncoding(snapshotFile(write(bytes), 'side.csv'), { fallbackEncoding: 'koi8-r', ...options });

  test('is only for a file that is not Unicode', () => {
    expect(choice(iconv.encode('хлеб', 'koi8-r'))).toBe('koi8-r');
    expect(choice('хлеб\n'.repeat(100_000))).toBeUndefined();
    expect(choice(iconv.encode('хлеб', 'utf-16le', { addBOM: true }))).toBe('utf-16le');
    expect(choice(iconv.encode('bread,milk', 'utf-16be'))).toBe('utf-16be');
    expect(choice(Buffer.from('efbbbfe9', 'hex'))).toBe('legacy');
    expect(choice(iconv.encode('café', 'windows-1252'), { fallbackEncoding: 'utf-16le' })).toBe('legacy');
    expect(choice(late, { encoding: 'gbk' })).toBe('gbk');
  });

  test('is used when that shows only after the head', () => {
    expect(choice(late, { notUtf8: new Set() })).toBeUndefined();
    expect(choice(late, { notUtf8: new Set(['side.csv']) })).toBe('koi8-r');
    expect(choice(late)).toBe('koi8-r');
  });
});
