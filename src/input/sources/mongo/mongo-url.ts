// MongoDB URLs, and keeping their secrets out of everything that is shown.

import { unescape as decoded } from 'node:querystring';
import { UsageError } from '../../../model/errors.js';
import { redactUrl } from '../../../model/urls.js';

const SCHEME = /^mongodb(\+srv)?:\/\//i;
const SECRET_OPTION = /[?&;][^=&]*(?:pass|pwd|secret|token|properties)[^=&]*=([^&]*)/gi;

export const isMongoUrl = (text: string): boolean => SCHEME.test(text);

/** What comes before the last @ is all that can be a user and password. */
function partsOf(url: string): [credentials: string, rest: string] {
  const pieces = url.replace(SCHEME, '').split('@');
  return [pieces.slice(0, -1).join('@'), pieces[pieces.length - 1]];
}

/** The passwords and tokens in the URL, as typed and decoded, longest first. */
export function secretsOf(url: string): string[] {
  const password = partsOf(url)[0].replace(/^[^:]*:?/, '');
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
  const [credentials, rest] = partsOf(url);
  if (/[/?@]/.test(credentials)) {
    const cure = 'In a user name, password or option, write @ as %40, / as %2F and ? as %3F.';
    throw new UsageError(`The MongoDB URL has a character that must be percent-encoded. ${cure}`);
  }
  if (!/^[^/?]*\/[^?]/.test(rest)) {
    throw new UsageError(`${redactUrl(url)} names no database. Add it after the host, as in mongodb://HOST/shop.`);
  }
}
