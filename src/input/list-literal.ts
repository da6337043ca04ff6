// Lists as JSON, Python, NumPy, R and databases print them: ["a", "b"], ('a', 'b'), ['a' 'b'], {a,b}.

const CLOSING: Record<string, string> = { '[': ']', '(': ')', '{': '}' };
const MISSING = new Set(['null', 'NULL', 'None', 'nan', 'NaN']);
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

function parseElements(inner: string, split: string): string[] | undefined {
  const items: string[] = [];
  for (let at = 0; at < inner.length; ) {
    if (/[\s,]/.test(inner[at])) at++;
    else if (inner.startsWith(split, at)) at += split.length;
    else if (/^u?['"]/.test(inner.slice(at, at + 2))) {
      const open = inner[at] === 'u' ? at + 1 : at;
      const close = closingQuote(inner, open);
      if (close < 0 || !(/^[\s,]?$/.test(inner.charAt(close + 1)) || inner.startsWith(split, close + 1)))
        return undefined;
      const body = inner.slice(open + 1, close);
      items.push(body.includes('\\') ? unescapeString(body) : body);
      at = close + 1;
    } else {
      let end = at;
      while (end < inner.length && inner[end] !== ',' && !inner.startsWith(split, end)) end++;
      const bare = inner.slice(at, end).trim();
      if (/[[\]{}]/.test(bare)) return undefined;
      if (!MISSING.has(bare)) items.push(bare);
      at = end;
    }
  }
  return items;
}

/** The elements of a literal; `'broken'` if trimmed `text` is plainly meant as one but is not; nothing if it is not one. */
export function parseListLiteral(text: string, split: string): string[] | 'broken' | undefined {
  const closing = CLOSING[text.charAt(0)];
  if (!closing) return undefined;
  const plainlyLiteral = /^.[\s[({]*u?['"]|^\[\s*\[/.test(text);
  // Round brackets are common in plain text, as in "(CPR), First aid (basic)".
  if (closing === ')' && !plainlyLiteral && !/^\([\d\s.,-]*\)$/.test(text)) return undefined;
  const items = text.endsWith(closing) ? parseElements(text.slice(1, -1), split) : undefined;
  return items ?? (plainlyLiteral ? 'broken' : undefined);
}
