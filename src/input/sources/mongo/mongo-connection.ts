// A task's connection to MongoDB. No error of the driver leaves it, because its text or stack could hold a password.
import type { Db, MongoClient } from 'mongodb';
import { UsageError } from '../../../model/errors.js';
import { isAlreadyExplained } from '../files.js';
import { redactUrl, secretsOf, withoutSecrets } from './mongo-url.js';

/** The driver's own default keeps a user waiting for 30 s on a mistyped port. */
const SERVER_WAIT_MILLISECONDS = 4000;
const UNAUTHORIZED = 13;
const AUTHENTICATION_FAILED = 18;

const READ_ATTEMPTS = 4;
/** The server's codes for a cursor that is gone, and for a server that is stepping down or shutting down. */
const PASSING_FAULTS = [43, 237, 6, 7, 89, 91, 189, 9001, 10107, 11600, 11602, 13435, 13436];

/** The driver retries a query, but not the `getMore` that continues one. So `use` may be run again from its start. */
export async function withDatabase<T>(url: string, use: (database: Db) => Promise<T>): Promise<T> {
  const driver = await import('mongodb');
  let client: MongoClient;
  try {
    const urlSetsWait = /[?&]serverSelectionTimeoutMS=/i.test(url);
    client = new driver.MongoClient(url, urlSetsWait ? {} : { serverSelectionTimeoutMS: SERVER_WAIT_MILLISECONDS });
  } catch (error) {
    // A complaint about a malformed URL may quote any piece of it.
    const mayHoldSecret = secretsOf(url).length > 0 || redactUrl(url).includes('***');
    const reason = mayHoldSecret ? '' : ` (${(error as Error).message})`;
    const cure = 'Write mongodb://USER:PASSWORD@HOST:PORT/DATABASE?OPTIONS, with special characters percent-encoded.';
    throw new UsageError(`${redactUrl(url)} is not a valid MongoDB URL, or has an invalid option${reason}. ${cure}`);
  }
  try {
    await client.connect();
    for (let attempt = 1; ; attempt++) {
      try {
        return await use(client.db());
      } catch (error) {
        const isPassing =
          error instanceof driver.MongoNetworkError ||
          (error instanceof driver.MongoServerError && PASSING_FAULTS.includes(Number(error.code)));
        if (!isPassing || attempt === READ_ATTEMPTS) throw error;
      }
    }
  } catch (error) {
    if (isAlreadyExplained(error)) throw error;
    const reason = withoutSecrets((error as Error).message, url);
    throw new UsageError(`Cannot read from ${redactUrl(url)} (${reason}). ${cureFor(error)}`);
  } finally {
    await client.close().catch(() => {});
  }
}

function cureFor(error: unknown): string {
  const { code, message } = error as Error & { code?: unknown };
  if (code === UNAUTHORIZED || code === AUTHENTICATION_FAILED || /auth/i.test(message)) {
    return 'Check the user and password in the URL. Add ?authSource=admin if the user is defined there.';
  }
  return 'Check the host and port, and that the server is running. ?serverSelectionTimeoutMS=30000 waits longer for it.';
}
