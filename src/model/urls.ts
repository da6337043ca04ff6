// Keeps the secrets of URLs out of everything that is shown.

/** JDBC's URLs have two. One letter is a drive of Windows. */
const SCHEMES = String.raw`(?:[a-z][\w+.-]{1,40}:){1,3}//`;
const URL_START = new RegExp(String.raw`^(?:--[\w-]+=)?${SCHEMES}`, 'i');
/** The punctuation at its end is the sentence's. */
const URL_IN_TEXT = new RegExp(String.raw`\b${SCHEMES}\S*[^\s.,:;"')]`, 'gi');

export const isUrl = (text: string): boolean => URL_START.test(text);

export const isBucketUrl = (path: string): boolean => /^s3a?:\/\//i.test(path);
export const isWebUrl = (path: string): boolean => /^https?:\/\//i.test(path);
export const isRemote = (path: string): boolean => isBucketUrl(path) || isWebUrl(path);

/** A key may have any sign in it. It is no secret unless it goes on as a signed link does. */
const PLAIN_BUCKET_URL = /^s3a?:\/\/[\w.-]+\/(?!.*[?&;#].*=)/is;

/** A URL, or a flag with one, without its password and its options. Other text passes unchanged. */
export function redactUrl(url: string): string {
  const [scheme] = URL_START.exec(url) ?? [];
  if (!scheme || PLAIN_BUCKET_URL.test(url)) return url;
  // All that comes before the last @ can be a user and password.
  const [, credentials, rest] = /^(?:(.*)@)?(.*)$/s.exec(url.slice(scheme.length)) as (string | undefined)[];
  // The @ may then be inside an option, and what follows it the end of a secret.
  if (/\?|[;#].*=/s.test(credentials ?? '')) return `${scheme}***`;
  // Other services take a token for the user's name.
  const user = /^mongodb/i.test(scheme) ? credentials?.replace(/:.*/s, ':***') : credentials && '***';
  // Without an @, whatever follows a colon and is no port may be a password whose host was left out.
  const place = rest?.replace(/[?&;#].*/s, '').replace(/^([^:/[]*):(?!\d+([/,]|$)).*/s, '$1:***');
  return scheme + (user === undefined ? '' : `${user}@`) + place;
}

/** For a message that may quote any URL. One that only shows a form, as spark://HOST:PORT does, stays. */
export const redactUrlsIn = (message: string): string =>
  message.replace(URL_IN_TEXT, (url) =>
    /[@?;#]/.test(url) && !url.includes('//USER:PASSWORD@') ? redactUrl(url) : url,
  );
