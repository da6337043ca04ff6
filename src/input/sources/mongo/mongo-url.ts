// MongoDB URLs, and keeping their secrets out of everything that is shown.

import { UsageError } from '../../../model/errors.js';
import { redactUrl } from '../../../model/urls.js';

const SCHEME = /^mongodb(\+srv)?:\/\//i;
const SECRET_OPTION = /[?&;][^=&]*(?:pass|pwd|secret|token|properties)[^=&]*=([^&]*)/gi;

interface UrlParts {
  scheme: string;
  /** What comes before the last @, which is all that can be a user and password. */
  credentials: string | undefined;
  rest: string;
}

export const isMongoUrl = (text: string): boolean => SCHEME.test(text);

function partsOf(url: string): UrlParts {
  const scheme = SCHEME.exec(url)?.[0] ?? '';
  const at = url.lastIndexOf('@');
  if (at < 0) return { scheme, credentials: undefined, rest: url.slice(scheme.length) };
  return { scheme, credentials: url.slice(scheme.length, at), rest: url.slice(at + 1) };
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** The passwords and tokens in the URL, as typed and decoded, longest first. */
export function secretsOf(url: string): string[] {
  const password = partsOf(url).credentials?.replace(/^[^:]*:?/, '') ?? '';
  const options = [...url.matchAll(SECRET_OPTION)].flatMap(([, value]) => [value, ...decoded(value).split(/[,:]/)]);
  return [password, ...options]
    .flatMap((secret) => [secret, decoded(secret)])
    .filter(Boolean)
    .sort((a, b) => b.length - a.length);
}

/** Removes the URL's secrets from a message of the driver or the server. */
export function withoutSecrets(message: string, url: string): string {
  const shortened = message.replaceAll(url, () => redactUrl(url));
  return secretsOf(url).reduce((text, secret) => text.replaceAll(secret, '***'), shortened);
}

/** Refuses a URL that names no database, or in which the driver could take part of a password for a host. */
export function checkUrl(url: string): void {
  const { credentials, rest } = partsOf(url);
  if (/[/?@]/.test(credentials ?? '')) {
    const cure = 'In a user name, password or option, write @ as %40, / as %2F and ? as %3F.';
    throw new UsageError(`The MongoDB URL has a character that must be percent-encoded. ${cure}`);
  }
  if (!/^[^/?]*\/[^?]/.test(rest)) {
    throw new UsageError(`${redactUrl(url)} names no database. Add it after the host, as in mongodb://HOST/shop.`);
  }
}
