// Text that is not UTF-8: Western is read, and any other is refused with its encoding.
import { readFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createContext, mine, rules } from '../../src/index.js';
import { legacyEncoding } from '../../src/input/sources/encodings/encodings.js';
import { snapshotFile } from '../../src/input/sources/files.js';
import { cli, scratchFolder } from '../helpers.js';

const { path, write } = scratchFolder();
const encoded = (text, encoding) => write(iconv.encode(text, encoding));

function verdict(file) {
  try {
    return legacyEncoding(snapshotFile(file)).warning.includes('read as windows-1252') && 'Western';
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
  ['euc-jp', JAPANESE, 2],
  ['gbk', '牛奶,面包,鸡蛋,苹果,啤酒,尿布,酱油,T恤', 2],
  ['big5', '牛奶,麵包,雞蛋,蘋果,啤酒,尿布,醬油', 2],
  ['euc-kr', '우유,빵,계란,사과,맥주,기저귀,김치', 2],
  ['windows-1250', 'masło,mąka,jabłka,żółty ser,wędlina,śmietana', 3],
  ['windows-1251', RUSSIAN, 1],
  ['windows-1251', 'хліб,олія,цукор,яйця,сіль', 3],
  ['koi8-r', RUSSIAN, 2],
  ['cp866', RUSSIAN, 2],
  ['windows-1253', 'γάλα,ψωμί,τυρί,Ελαιόλαδο,καφές,ζάχαρη', 2],
  ['windows-1255', 'חלב,לחם,גבינה,ביצים,עגבניות,שמן זית', 4],
  ['windows-1256', 'حليب,خبز,جبنة,شاي,قهوة,زيت الزيتون', 2],
  ['windows-874', 'นม,ขนมปัง,ไข่,ข้าว,น้ำปลา,กาแฟ', 2],
  ['macintosh', FRENCH, 4],
  ['cp850', GERMAN, 4],
])('%s is refused, and suggested once there is enough of %s', (encoding, list, least) => {
  const [few, ...enough] = samples(list, least);
  expect(verdict(encoded(few, encoding))).not.toBe('Western');
  for (const text of enough)
    expect(iconv.decode(iconv.encode(list, encoding), verdict(encoded(text, encoding)))).toBe(list);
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
  'Venerdì,La connessione è chiusa,Il socket è già chiuso,più,Eþíópía',
  '£5,W/m²K,5°C,½lb,m²,m³,10×20,Ø10,µg,€€€,“best”,don’t,Nestlé®,a – b,…,±1,a\xa0\xa0b',
])('%s is Western: each item, and all of them', (list) => {
  for (const text of [...list.split(','), ...samples(list, 2), list.toUpperCase()])
    expect([text.slice(0, 40), verdict(encoded(text, 'windows-1252'))]).toEqual([text.slice(0, 40), 'Western']);
});

test('one stray byte is no evidence of another encoding', () => {
  for (const byte of [0x81, 0x8d, 0xac, 0xff])
    expect(verdict(write(Buffer.from(`tea,${String.fromCharCode(byte)}\n`, 'latin1')))).toBe('Western');
});

test('a refusal shows a word', async () => {
  await expect(mine(encoded(RUSSIAN, 'windows-1251'), { minCount: 1 })).rejects.toThrow(
    /line 1: .* --encoding windows-1251 \(which reads "молоко"\)\.$/,
  );
});

test.each([
  ['shift_jis', 'ﾋﾞｰﾙ,ﾊﾟﾝ,ﾊﾞﾀｰ,ﾐﾙｸ'],
  ['windows-1251', 'МОЛОКО,ХЛЕБ,СЫР,МАСЛО'],
])('%s is refused even where the detector takes %s for something else', (encoding, list) => {
  for (const text of samples(list, 2)) expect(verdict(encoded(text, encoding))).not.toBe('Western');
});

test.each([
  ['windows-1250', 'kuře,čaj,rýže,těstoviny,mléko,máslo,řepa,hovězí'],
  ['windows-1254', 'fıstık,çamaşır suyu,süt,yoğurt,şeker,ayçiçek yağı,kaşar'],
])('%s is named, in a refusal or a warning, for %s', async (encoding, list) => {
  const said = await mine(encoded(list.replaceAll(',', ',tea\n'), encoding), { minCount: 1, header: false }).then(
    ({ summary }) => summary.warnings.join(),
    ({ message }) => message,
  );
  expect(said).toContain(`--encoding ${encoding} (which reads`);
});

test('a line of another script is seen where it lies across two chunks', () => {
  expect(verdict(encoded(`${'tea\n'.repeat(65_535)}молоко,хлеб\ntea\n`, 'windows-1251'))).toBe('windows-1251');
});

test('a damaged line of UTF-8 is not taken for another encoding', () => {
  const text = Buffer.from('牛奶,面包\n鸡蛋,苹果\n啤酒,尿布');
  expect(verdict(write(text.subarray(0, -1)))).toContain('line 3: the text is not UTF-8, though other lines are');
});

test('a line of UTF-8 is seen however far below the Western ones it stands', () => {
  const file = write(Buffer.from(`${'caf\xe9,tea\n'.repeat(50_000)}caf\xc3\xa9\n`, 'latin1'));
  expect(verdict(file)).toContain('line 1: the text is not UTF-8, though other lines are');
});

test('a side file in the encoding of the input gets a warning for its lines of UTF-8', () => {
  const file = snapshotFile(write(Buffer.from('caf\xe9\nth\xe9\ncaf\xc3\xa9\n', 'latin1')));
  expect(legacyEncoding(file, 'latin1').warning).toContain('some lines look like UTF-8');
});

test('a Western line that is UTF-8 by chance is no mixture', () => {
  expect(verdict(encoded('CAFÉ,TEA\nNESTLÉ®\n', 'windows-1252'))).toBe('Western');
});

test.each([0, 50_000])('textFile suggests the encoding that shows after %i lines', async (plain) => {
  const context = await createContext({ workers: 1 });
  onTestFinished(() => context.close());
  const file = encoded(`${'plain\n'.repeat(plain)}${JAPANESE}\n`, 'shift_jis');
  await expect(context.textFile(file).collect()).rejects.toThrow('as in --encoding cp932');
});

describe('a side file', () => {
  const LATE = 'a,b\n'.repeat(20_000);
  const input = () => write('order,item\n1,café\n1,tea\n');
  const run = (options) => mine(input(), { basket: 'order', items: 'item', minCount: 1, maxSize: 1, ...options });
  const itemsOf = ({ itemsets }) => itemsets.flatMap(({ items }) => items).sort();

  test.each([
    ['stopwords', `${LATE}café\n`, ['tea']],
    ['aliases', `${LATE}tea,café\n`, ['café']],
    ['names', `id,name\n${LATE}tea,thé\n`, ['café', 'thé']],
    ['hierarchy', 'item,kind\ncafé,hot\n', ['café', 'kind=hot', 'tea']],
    ['join', 'order,city\n1,Orléans\n', ['café', 'tea']],
  ])('for %s may be Western, and gets the warning', async (name, text, expected) => {
    const side = encoded(text, 'windows-1252');
    const found = await run({ [name]: side });
    expect(itemsOf(found)).toEqual(expected);
    expect(found.summary.warnings.filter((warning) => warning.startsWith(`${side} is not UTF-8`))).toHaveLength(1);
  });

  test.each([
    ['koi8-r', 'koi8-r', 'чай'],
    ['utf-8', 'koi8-r', 'чай'],
    ['utf-16be', 'koi8-r', 'чай'],
    ['windows-1252', 'utf-8', 'thé'],
  ])('in %s is read rightly beside an input in %s', async (own, encoding, name) => {
    const found = await mine(write('tea\n'), { minCount: 1, encoding, aliases: encoded(`${LATE}tea,${name}\n`, own) });
    expect(itemsOf(found)).toEqual([name]);
  });
});

describe('rules', () => {
  const options = { minCount: 1, confidence: 0.5 };
  const BASKETS = 'café,tea\ncafé,tea\n';
  const marked = (text) => write(iconv.encode(text, 'utf-16le', { addBOM: true }));

  test('decodes baskets once, though it first looks whether they are results', async () => {
    const found = await rules(marked(BASKETS), { ...options, encoding: 'utf-16le', header: false });
    expect(found.rules.flatMap(({ antecedent }) => antecedent).sort()).toEqual(['café', 'tea']);
  });

  test('reads results in UTF-16, and refuses those that are not Unicode', async () => {
    const saved = path('saved.jsonl');
    cli(['mine', write(BASKETS), '--no-header', '--min-count', '1', '--save', saved]);
    const text = readFileSync(saved, 'utf8');
    expect((await rules(marked(text), options)).rules).toEqual((await rules(saved, options)).rules);
    await expect(rules(encoded(text, 'windows-1252'), options)).rejects.toThrow('is not all UTF-8');
  });
});
