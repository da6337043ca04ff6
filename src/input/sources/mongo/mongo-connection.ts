// A task's connection to MongoDB. No error of the driver leaves it, because its text or stack could hold a password.
import type { Db, MongoClient } from 'mongodb';
import { UsageError } from '../../../model/errors.js';
import { redactUrl } from '../../../model/urls.js';
import { isAlreadyExplained } from '../files.js';
import { secretsOf, withoutSecrets } from './mongo-url.js';

/** The driver's own default keeps a user waiting for 30 s on a mistyped port. */
const FIRST_WAIT_MILLISECONDS = 4000;
/** For a server that has answered before. An election or a restart usually takes less than half of it. */
const LATER_WAIT_MILLISECONDS = 30_000;
const UNAUTHORIZED = 13;
const AUTHENTICATION_FAILED = 18;

const READ_ATTEMPTS = 4;
/** The server's codes for a cursor that is gone, and for a server that is stepping down or shutting down. */
const PASSING_FAULTS = [43, 237, 6, 7, 89, 91, 189, 9001, 10107, 11600, 11602, 13435, 13436];

type Driver = typeof import('mongodb');

/** Snappy and Zstandard need add-ons, and the driver finds that out only once the server has agreed to one. */
const withUsableCompressors = (url: string): string =>
  url.replace(/(?<=[?&]compressors=)[^&]*/gi, (names) =>
    names.replace(/snappy|zstd/g, names.includes('zlib') ? 'zlib' : 'none'),
  );

function newClient(driver: Driver, url: string, wait: number): MongoClient {
  try {
    const urlSetsWait = /[?&]serverSelectionTimeoutMS=/i.test(url);
    return new driver.MongoClient(withUsableCompressors(url), urlSetsWait ? {} : { serverSelectionTimeoutMS: wait });
  } catch (error) {
    // A complaint about a malformed URL may quote any piece of it.
    const mayHoldSecret = secretsOf(url).length > 0 || redactUrl(url).includes('***');
    const reason = mayHoldSecret ? '' : ` (${(error as Error).message})`;
    const cure = 'Write mongodb://USER:PASSWORD@HOST:PORT/DATABASE?OPTIONS, with special characters percent-encoded.';
    throw new UsageError(`${redactUrl(url)} is not a valid MongoDB URL, or has an invalid option${reason}. ${cure}`);
  }
}

/** Whether members of a replica set answer, but none can be read from yet. */
const isElecting = (driver: Driver, error: unknown): boolean =>
  error instanceof driver.MongoServerSelectionError &&
  [...(error.reason?.servers.values() ?? [])].some(({ type }) => type.startsWith('RS'));

const isPassing = (driver: Driver, error: unknown): boolean =>
  error instanceof driver.MongoNetworkError ||
  (error instanceof driver.MongoServerError && PASSING_FAULTS.includes(Number(error.code)));

/** The driver retries a query, but not the `getMore` that continues one. So `use` may be run again from its start. */
export async function withDatabase<T>(
  url: string,
  use: (database: Db) => Promise<T>,
  { isFirstContact = false } = {},
): Promise<T> {
  const driver = await import('mongodb');
  for (let attempt = 1; ; attempt++) {
    const isHasty = isFirstContact && attempt === 1;
    const client = newClient(driver, url, isHasty ? FIRST_WAIT_MILLISECONDS : LATER_WAIT_MILLISECONDS);
    try {
      await client.connect();
      return await use(client.db());
    } catch (error) {
      if (isAlreadyExplained(error)) throw error;
      if ((isHasty && isElecting(driver, error)) || (isPassing(driver, error) && attempt < READ_ATTEMPTS)) continue;
      const reason = withoutSecrets((error as Error).message, url);
      throw new UsageError(`Cannot read from ${redactUrl(url)} (${reason}). ${cureFor(driver, error)}`);
    } finally {
      await client.close().catch(() => {});
    }
  }
}

function cureFor(driver: Driver, error: unknown): string {
  const { code, message, syscall } = error as Error & { code?: unknown; syscall?: string };
  const waitLonger = '?serverSelectionTimeoutMS=60000 waits longer';
  if (error instanceof driver.MongoMissingDependencyError)
    return 'An option of the URL needs an add-on that is not included. Drop it, or pipe in what mongoexport writes.';
  if (/certificate|\b(ssl|tls)\b/i.test(message) || syscall === 'open') return 'Check the TLS options in the URL.';
  if (code === UNAUTHORIZED || code === AUTHENTICATION_FAILED || /auth/i.test(message))
    return 'Check the user and password in the URL. Add ?authSource=admin if the user is defined there.';
  if (isElecting(driver, error)) return `The replica set has no primary. ${waitLonger} for one.`;
  if (error instanceof driver.MongoServerError) return "The server's log may say more.";
  return `Check the host and port, and that the server is running. ${waitLonger} for it.`;
}
