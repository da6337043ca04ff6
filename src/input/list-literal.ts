// Lists as languages print them: ["a", "b"], ('a', 'b'), {a,b}, [6 7], frozenset({'a'}), c("a", "b"), List(a, b).

import { isPlainNumber } from './cell-values.js';

const CLOSING: Record<string, string> = { '[': ']', '(': ')', '{': '}' };
const MISSING = new Set(['null', 'NULL', 'None', 'nan', 'NaN', '<NA>']);
const MISSING_IN_R = /^NA(_[a-z]+_)?$/;

/** A call around one literal, with perhaps a type after it: Python's, NumPy's, pandas' and Julia's. */
const AROUND_LITERAL =
  /^(?:(?:np|numpy)\.)?(?:frozenset|[sS]et|list|tuple|array|deque|tensor|dict_keys|dict_values|\w*Index)\(\s*(|[[({].*[\])}])(?:,\s*\w+=[^[\]{}]*)?\s*\)$/s;
/** A call whose arguments are the elements: R's, and Scala's collections. */
const IN_R = /^(?:c|list)\((.*)\)$|^(?:character|integer|numeric|factor|logical)\(0\)$/s;
const IN_SCALA =
  /^(?:Wrapped|Par)?(?:Array|Compact|List|Hash|Tree|Sorted|Bit|Indexed|LinkedHash|Lazy)?(?:Array|Seq|List|Vector|Set|Buffer|Queue|Stream|Stack)\((.*)\)$/s;
/** What is left of a list when only its address or its ends were printed. */
const LOST = /^\[L?[\w.$]+;?@[\da-f]+$|^<[\w. <>]+ at 0x[\da-fA-F]+>$|^(?:\w+\()?\[(?:.*[\s,])?\.\.\.[\s,\]]/s;
/** What pandas, Scala and Julia print around a list. */
const AROUND_LIST =
  /^(?:<\w+>\s*)?(\[.*\])\s*\n(?:Length: \d|Categories \().*$|^Some\((\w+\(.*\))\)$|^(?:Any|String|Symbol|U?Int\d+|Float\d+)(\[.*\])$/s;
/** A key and its list, as Spark saves the pairs of groupByKey, and its rows. */
const KEYED =
  /^(?:(?:Row)?\(|\[(?=[^'"]*\)\]$))(?:\w+=)?(?:u?'[^']*'|"[^"]*"|[^,'"()[\]{}]+), ?(?:\w+=)?((?:[[{]|\w+\().*)[)\]]$/s;
/** Calls that print a collection, and so are broken if they are not read as one. */
const PLAINLY_CALLED = /^(?:(?:frozen)?set|array|Counter|OrderedDict)\([[{]|^Map\(.*->|^c\("|^WrappedArray\(/;
/** A call around one value. */
const WRAPPER = /^(?:(?:np|numpy)\.\w+\(|Decimal\(|Row\(\w+=)/;
const MOST_IN_RANGE = 1 << 16;
const ESCAPES: Record<string, string> = {
  n: '\n',
  t: '\t',
  r: '\r',
  b: '\b',
  f: '\f',
  '/': '/',
  '\\': '\\',
  "'": "'",
  '"': '"',
};

function unescapeString(body: string): string {
  return body.replace(
    /\\(?:(x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4})|(.))/gs,
    (whole, hex, char) => (hex ? String.fromCodePoint(Number.parseInt(hex.slice(1), 16)) : (ESCAPES[char] ?? whole)),
  );
}

/** The index of the quote that closes the string opening at `open`, or -1. */
function closingQuote(text: string, open: number): number {
  for (let at = open + 1; at < text.length; at++) {
    if (text[at] === '\\') at++;
    else if (text[at] === text[open]) return at;
  }
  return -1;
}

/** 6 for np.int64(6), and tea for np.str_('tea'). Any other text stays. */
export function withoutWrapper(text: string): string {
  const opening = text.endsWith(')') ? WRAPPER.exec(text)?.[0] : undefined;
  if (!opening) return text;
  const inner = text.slice(opening.length, -1);
  return /^(['"]).*\1$/s.test(inner) ? unescapeString(inner.slice(1, -1)) : inner;
}

const STRING_START = /(?:((?:np|numpy)\.\w+\(|Decimal\(|Row\(\w+=)?[ub]?)['"]/y;

function parseElements(
  inner: string,
  split: string,
  isMissing = (bare: string) => MISSING.has(bare),
): string[] | undefined {
  const items: string[] = [];
  for (let at = 0; at < inner.length; ) {
    STRING_START.lastIndex = at;
    const quoted = STRING_START.exec(inner);
    if (/[\s,]/.test(inner[at])) at++;
    else if (inner.startsWith(split, at)) at += split.length;
    else if (quoted) {
      const open = STRING_START.lastIndex - 1;
      const close = closingQuote(inner, open);
      at = close + (quoted[1] && inner[close + 1] === ')' ? 2 : 1);
      if (close < 0 || !(/^[\s,]?$/.test(inner.charAt(at)) || inner.startsWith(split, at))) return undefined;
      const body = inner.slice(open + 1, close);
      items.push(body.includes('\\') ? unescapeString(body) : body);
    } else {
      let end = at;
      while (end < inner.length && inner[end] !== ',' && !inner.startsWith(split, end)) end++;
      const bare = inner.slice(at, end).trim();
      if (/[[\]{}]|^Row\([^)]*$/.test(bare)) return undefined;
      // NumPy puts only a space between a missing value and what follows.
      const [absent] = /^(?:nan|None)(?=\s+(?:['"]|(?:nan|None)\b))/.exec(bare) ?? [];
      const element = absent ?? withoutWrapper(bare);
      if (!isMissing(element)) items.push(element);
      at = absent ? at + absent.length : end;
    }
  }
  return items;
}

function parseBrackets(text: string, split: string, isPrinted = false): string[] | 'broken' | undefined {
  const closing = CLOSING[text.charAt(0)];
  if (!closing) return undefined;
  const plainlyLiteral = /^.[\s[({]*(np\.\w+\(|Row\(|[ub]?['"])|^\[\s*\[/.test(text);
  // Round brackets are common in plain text, as in "(CPR), First aid (basic)".
  if (closing === ')' && !isPrinted && !plainlyLiteral && !/^\([\d\s.,-]*\)$/.test(text)) return undefined;
  const inner = text.slice(1, -1);
  const items = !text.endsWith(closing) ? undefined : (spacedNumbers(inner, closing) ?? parseElements(inner, split));
  return items ?? (plainlyLiteral ? 'broken' : undefined);
}

/** NumPy puts only spaces between numbers. */
function spacedNumbers(inner: string, closing: string): string[] | undefined {
  if (closing !== ']' || !/^[-+\d\s.ena]*$/.test(inner)) return undefined;
  const numbers = inner.split(/\s+/).filter((word) => word !== '' && word !== 'nan');
  return numbers.every(isPlainNumber) ? numbers : undefined;
}

/** R prints whole numbers that follow one another as 3:6. */
function parseRange(text: string): string[] | undefined {
  const [, from, to] = /^(\d+):(\d+)$/.exec(text)?.map(Number) ?? [];
  const length = Math.abs(to - from) + 1;
  return length <= MOST_IN_RANGE
    ? Array.from({ length }, (_, step) => `${from + Math.sign(to - from) * step}`)
    : undefined;
}

function parseCall(text: string, split: string): string[] | 'broken' | undefined {
  const around = AROUND_LITERAL.exec(text);
  if (around)
    return around[1] === '' ? [] : (parseBrackets(around[1].replace(/^\((.*)\)$/s, '[$1]'), split) ?? 'broken');
  const [isInR, named = ''] = IN_R.exec(text) ?? [];
  // The names of R's elements, and the L of its integers, are no part of them.
  const inR = named.replace(/("(?:[^"\\]|\\.)*")(?! = )|(?:[\w.]+|`[^`]*`|"[^"]*") = |(?<=\d)L\b/g, '$1');
  // Only strings in quotes, numbers and NA can stand in R's. That tells it from text such as "c(ooh), vitamin (b)".
  if (isInR && /^\s*($|["'\d-]|NA\b)/.test(inR) && isBalanced(inR.replace(/"(?:[^"\\]|\\.)*"/g, '')))
    return parseElements(inR, split, (bare) => MISSING_IN_R.test(bare) || bare === 'NULL') ?? 'broken';
  // Scala quotes nothing, and puts a comma and a space between elements.
  const inner = IN_SCALA.exec(text)?.[1];
  if (inner === undefined || !isBalanced(inner)) return undefined;
  return inner.split(', ').filter((element) => element !== '' && element !== 'null');
}

/** Whether the bracket before the text closes after it, which in "Set(a), Set(b)" it does not. */
function isBalanced(inner: string): boolean {
  let depth = 0;
  for (const character of inner) {
    depth += character === '(' ? 1 : character === ')' ? -1 : 0;
    if (depth < 0) return false;
  }
  return true;
}

/** Whether what was parsed could as well be a name with brackets in it, as `[deleted]` is. */
export const mayBeOneItem = (text: string, literal: ReturnType<typeof parseListLiteral>): boolean =>
  Array.isArray(literal) && (literal.length === 1 || /^\w+\(\)$/.test(text)) && !/['",]/.test(text);

/** The elements of the list in `(7, ['a', 'b'])`. */
export function parseKeyedList(text: string, split: string): string[] | undefined {
  const inner = KEYED.exec(text)?.[1];
  const list = inner && !KEYED.test(inner) ? parseListLiteral(inner, split) : undefined;
  return Array.isArray(list) ? list : undefined;
}

/**
 * The elements of a literal; `'broken'` if trimmed `text` is plainly meant as one but is not; nothing if it is not one.
 * Only if it `isPrinted` is 3:6 a range, and (a,b) a tuple.
 */
export function parseListLiteral(text: string, split: string, isPrinted = false): string[] | 'broken' | undefined {
  const inner = AROUND_LIST.exec(text)?.slice(1).find(Boolean);
  if (inner) return parseListLiteral(inner, split, isPrinted);
  const keyed = parseKeyedList(text, split);
  if (keyed) return keyed;
  if (/^[[<]|\)$/.test(text) && LOST.test(text.replace(/'[^']*'|"[^"]*"/g, "''"))) return 'broken';
  if (/^[a-z][\w.]*\(/i.test(text)) return parseCall(text, split) ?? (PLAINLY_CALLED.test(text) ? 'broken' : undefined);
  return (isPrinted ? parseRange(text) : undefined) ?? parseBrackets(text, split, isPrinted);
}
