// What text looks like in the languages that each legacy encoding is used for. Only what is not ASCII is described.

export interface Language {
  /** Its letters in lower case, roughly from the commonest down. */
  letters: string;
  /**
   * A regular expression for what its spelling avoids, in a word in lower case. As a literal, it would keep the bundle
   * from being ASCII, which loads fastest.
   */
  odd?: string;
  /** For a script of thousands of characters: the first and last two-byte codes of those in everyday use. */
  everyday?: [first: number, last: number];
}

export interface LegacyEncoding {
  /** As --encoding takes it. */
  name: string;
  /** Whether its letters mix with those of ASCII. */
  isLatin: boolean;
  languages: Language[];
}

const WESTERN_LANGUAGES: Language[] = [
  { letters: 'éèàêçôîâûïùëœ', odd: '^è|è(?![b-df-hj-np-tv-z])|à[a-z]|(?<!o)ù|ç(?![aou])|[êîâ]$|û(?![tlrn]|$)' }, // French
  { letters: 'üäöß', odd: '^ß' }, // German
  { letters: 'óíáéñúü', odd: 'ñ(?![aeiouáéíó])' }, // Spanish
  { letters: 'ãçáéíóõêúâôà', odd: 'ç(?![aouãõáóú])|õ(?!e)|ã(?![oes]|$)|à[a-rt-z]' }, // Portuguese
  { letters: 'àèòùéì', odd: '[àèòùì][a-z]' }, // Italian
  { letters: 'óàéèíçòúïü', odd: '[èò](?![b-df-hj-np-tvx]|$)|^è|ç[eií]' }, // Catalan
  { letters: 'äöåé' }, // Swedish and Finnish
  { letters: 'åøæé', odd: '[aiou][æø]|[øæ][iaoáí]' }, // Danish and Norwegian
  { letters: 'ðáíóæöþúéý', odd: '^ð|þ(?![aeiouyáéíóúýæöjrv])|[aeiouý]þ|ý.*ý|[^sn]ý$' }, // Icelandic
  { letters: 'ëéïèö' }, // Dutch and Albanian
  { letters: 'äõüöšž', odd: 'õ.?$|[aeiou]õ' }, // Estonian
];

const CENTRAL_LANGUAGES: Language[] = [
  { letters: 'łęążóśćńź', odd: '^[ęąń]|ń[aeiouy]' }, // Polish
  { letters: 'íáěéřýžčšůúňťďó', odd: '^[ěů]|[^bdfmnptv]ě' }, // Czech
  { letters: 'áíýčéúžšťľóňôäďĺŕ' }, // Slovak
  { letters: 'áéöóőíüúű' }, // Hungarian
  { letters: 'ăţşîâ' }, // Romanian
  { letters: 'čšžćđ' }, // Croatian and Slovene
];

const BALTIC_LANGUAGES: Language[] = [{ letters: 'šėųžįąūčę' }, { letters: 'āēīšūņļžķčģ' }];
const TURKISH: Language = { letters: 'ıüşçğöİâî', odd: '^ğ' };

const CYRILLIC_LANGUAGES: Language[] = [
  { letters: 'оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфёъ', odd: '^[ыьъ]|[аеиоуыяю][ыьъ]|[бвгджзклмнпрстфхцчшщ]й' }, // Russian
  { letters: 'оаниівтерскулдмпязьбгчйхцїжшюєщфґ', odd: '^[ьи]|[аеиоуяю]ь' }, // Ukrainian
  { letters: 'аеоинтрсвлкдпмзъяугбчцжщйшфхюь', odd: '^[ьъ]' }, // Bulgarian
  { letters: 'аиоенрстјвдукмлпзгбшчцћњжљхђфџ' }, // Serbian
];

const GREEK: Language = {
  letters: 'αοιετνσρηκπμυλςίάόέγδήωχύθφώβξζψϊΐϋ',
  odd: 'ς[ά-ώ]|[βγδζθκλμξπτφχψ]$|[άέήίόύώ].*[άέήίόύώ]',
};
const HEBREW: Language = { letters: 'יוהלרתאמבנשעקדחםפסכןגטצזףךץ', odd: '[םןףךץ][א-ת]|[מנכצ]$' };
const ARABIC: Language = { letters: 'اليمرونتبةدعسفكهقحجأصشطخزإىضغذثئءظآؤپچگکژ', odd: '[ةى][ء-ي]|^[ةىئؤ]' };
const THAI: Language = {
  letters: 'านรอก่เง้มัยลวดีทสิตะบปคหแพขจไใชื็ุูโำ์ผึถซศณษธญภฟฐฉฝฮๆ๊๋ฤฎฏฑฒฆฬฯฌ',
  odd: '^[\u0e30-\u0e3a\u0e47-\u0e4e]|[เ-ไ](?![ก-ฮ])|(?<![ก-ฮ])[\u0e31\u0e34-\u0e39\u0e47]',
};

const JAPANESE_LETTERS =
  'ーのンいスルしトにたをすんるまでなはてかとりイラクッがきリうれタらくさこプアせドレシっもコロジフパつマあおカバチけみめテ' +
  '日本人大年中国一会社名品商店円月時出入上下生用物子分合行東京新茶米肉魚酒水牛乳豆野菜果食料理番号数量金額注文顧客価格卵油';
const SIMPLIFIED_CHINESE: Language = {
  letters:
    '的一是不了在人有我他这中大来上国个到说们为子和你地出道也时年得就要下以生会自去之过家学对可里后小么心多天能好都然没日于起' +
    '发成事作当看文无开手用主行方如前所本面公同三已老从动两长定名件数号单品商价量户类金额店订电机水果牛奶茶米肉鱼酒油菜豆包蛋鸡红白',
  everyday: [0xb0a1, 0xd7f9],
};
const TRADITIONAL_CHINESE: Language = {
  letters:
    '的一是不了在人有我他這中大來上國個到說們為子和你地出道也時年得就要下以生會自去之過家學對可裡後小麼心多天能好都然沒日於起' +
    '發成事作當看文無開手用主行方如前所本面公同三已老從動兩長定名件數號單品商價量戶類金額店訂電機水果牛奶茶米肉魚酒油菜豆包蛋雞紅白',
  everyday: [0xa440, 0xc67e],
};
const KOREAN: Language = {
  letters:
    '이다의는에을하가지고기로한리사서스은를도자시수대어아정인일나니구라부상전주해제그적소장보있들마과우게성만원요치트신동화국' +
    '무용문비여경미조계유거공드오세개연식위관내면모선바물크중파명품번호량금음료김양프코피카배',
  everyday: [0xb0a1, 0xc8fe],
};

const latin = (name: string, ...languages: Language[]): LegacyEncoding => ({ name, isLatin: true, languages });
const other = (name: string, ...languages: Language[]): LegacyEncoding => ({ name, isLatin: false, languages });

/** The more used come first. */
export const legacyEncodings = (): LegacyEncoding[] => [
  latin('windows-1252', ...WESTERN_LANGUAGES),
  latin('windows-1250', ...CENTRAL_LANGUAGES),
  latin('windows-1254', TURKISH),
  latin('macintosh', ...WESTERN_LANGUAGES),
  latin('cp850', ...WESTERN_LANGUAGES),
  latin('iso-8859-2', ...CENTRAL_LANGUAGES),
  latin('windows-1257', ...BALTIC_LANGUAGES),
  other('windows-1251', ...CYRILLIC_LANGUAGES),
  other('gbk', SIMPLIFIED_CHINESE),
  other('shift_jis', { letters: JAPANESE_LETTERS, everyday: [0x889f, 0x9872] }),
  other('euc-kr', KOREAN),
  other('big5', TRADITIONAL_CHINESE),
  other('windows-1256', ARABIC),
  other('windows-1253', GREEK),
  other('windows-1255', HEBREW),
  other('windows-874', THAI),
  other('euc-jp', { letters: JAPANESE_LETTERS, everyday: [0xb0a1, 0xcfd3] }),
  other('koi8-r', CYRILLIC_LANGUAGES[0]),
  other('cp866', CYRILLIC_LANGUAGES[0]),
];
