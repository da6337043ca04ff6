// The AWS SDK's client, and what its errors mean to a user.
import { S3Client } from '@aws-sdk/client-s3';
import { errorCode, UsageError } from '../../../model/errors.js';
import { redactUrl } from '../../../model/urls.js';
import { type Action, CONNECT_MILLISECONDS, changed, inTurns, persist, SILENCE_MILLISECONDS } from './requests.js';

export interface Place {
  Bucket: string;
  Key: string;
}

/** Fewer than the SDK's 50 sockets, since it counts the wait for one against the time to connect. */
const MOST_AT_ONCE = 48;
const inTurn = inTurns(MOST_AT_ONCE);

/** A client reads the variables once, and a notebook changes them between calls. So clients last as long as they do. */
let clients: { variables: string; usual: Promise<S3Client>; byBucket: Map<string, Promise<S3Client>> } | undefined;

async function newClient(ownRegion?: string): Promise<S3Client> {
  const { region, serviceConfiguredEndpoint } = new S3Client().config;
  return new S3Client({
    // As for AWS's command line, a region need not be set. A bucket in another one says so.
    region: ownRegion ?? (await region().catch(() => 'us-east-1')),
    // Servers other than Amazon's seldom have a host name for each bucket.
    forcePathStyle: (await serviceConfiguredEndpoint?.()) !== undefined,
    // Many of them know no checksums but those that S3 always had. A body is signed with its hash in any case.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    requestHandler: { connectionTimeout: CONNECT_MILLISECONDS, socketTimeout: SILENCE_MILLISECONDS },
    // For the credentials' provider, which would read ~/.aws once in a process and miss keys that are renewed.
    ...{ ignoreCache: true },
  });
}

export type Request<T> = (client: S3Client, place: Place) => Promise<T>;

/** The SDK can follow a bucket to its region too, but goes to the wrong one first every time. */
async function inOwnRegion<T>(request: Request<T>, place: Place): Promise<T> {
  const variables = JSON.stringify(Object.entries(process.env).filter(([name]) => name.startsWith('AWS_')));
  if (clients?.variables !== variables) clients = { variables, usual: newClient(), byBucket: new Map() };
  const { usual, byBucket } = clients;
  const client = await (byBucket.get(place.Bucket) ?? usual);
  try {
    return await request(client, place);
  } catch (error) {
    const region: string | undefined = Object(error).$response?.headers?.['x-amz-bucket-region'];
    if (!region || region === (await client.config.region())) throw error;
    const moved = newClient(region);
    byBucket.set(place.Bucket, moved);
    return request(await moved, place);
  }
}

function placeOf(url: string, action: Action): Place {
  const [, Bucket, Key] = /^s3a?:\/\/([\w.-]+)(?:\/(.*))?$/is.exec(url) ?? [];
  if (Bucket) return { Bucket, Key: Key ?? '' };
  const cure = url.includes('@') ? `Leave the keys out of it. ${GIVE_CREDENTIALS}` : 'Write it as s3://BUCKET/KEY.';
  throw new UsageError(`Cannot ${action} ${redactUrl(url)}: it does not begin with the name of a bucket. ${cure}`);
}

const GIVE_CREDENTIALS = 'Set AWS_PROFILE, or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or give the machine a role.';
const RIGHTS: Record<Action, string> = {
  read: 's3:GetObject, and s3:ListBucket, without which a missing key is denied too',
  list: 's3:ListBucket',
  write: 's3:PutObject',
  remove: 's3:DeleteObject',
};
const BAD_CREDENTIALS = /^(InvalidAccessKeyId|SignatureDoesNotMatch|ExpiredToken|InvalidToken|TokenRefreshRequired)$/;
/** These have a status of the 400s, and are worth another try all the same. */
const PASSING = /^(RequestTimeout|IncompleteBody|OperationAborted|ConditionalRequestConflict)$/;

/** Nothing for a fault that may pass. A server's own words are not shown where they may quote a key. */
function refusalFor(error: Error, action: Action, url: string, { Bucket }: Place): UsageError | undefined {
  const refusal = (why: string, code?: string) => new UsageError(`Cannot ${action} ${url}: ${why}`, code);
  const { name, message } = error;
  const status: number = Object(error).$metadata?.httpStatusCode ?? 0;
  if (/^(Credentials|Token)ProviderError$/.test(name)) {
    // Credentials that come later, as from a login, are found by a new client.
    clients = undefined;
    const { AWS_PROFILE: profile } = process.env;
    const noneFound = profile ? `the profile ${profile} is unknown, or gives none` : 'none are set';
    const reason = /any providers/.test(message) ? noneFound : message.split('\n')[0];
    return refusal(`it needs AWS credentials (${reason}). ${GIVE_CREDENTIALS}`, 'NO_CREDENTIALS');
  }
  if (errorCode(error) === 'ERR_INVALID_URL')
    return refusal('the endpoint is no URL. Set AWS_ENDPOINT_URL to one such as https://host:9000.');
  if (name === 'NoSuchBucket')
    return refusal(`there is no bucket named ${Bucket}. Check the name, and AWS_ENDPOINT_URL.`, 'NO_BUCKET');
  if (BAD_CREDENTIALS.test(name)) {
    clients = undefined;
    return refusal(`the server does not accept the credentials (${name}). ${GIVE_CREDENTIALS}`, 'BAD_CREDENTIALS');
  }
  if (status === 412 || status === 416) return changed(url);
  if (status === 404) return refusal('the bucket has no such key. Check the path.', 'ENOENT');
  if (name === 'AccessDenied') {
    // Amazon names the right, which may be that to an object's key of encryption.
    const right = /perform: (\w+:\w+)/.exec(message)?.[1] ?? RIGHTS[action];
    return refusal(`access is denied. These credentials need the right ${right}.`, 'EACCES');
  }
  const isFinal = status >= 300 && status < 500 && status !== 408 && status !== 429 && !PASSING.test(name);
  return isFinal ? refusal(`the server answers ${status} ${name} (${message}).`, name) : undefined;
}

/** Sends what `request` makes of the URL's bucket and key, as often as it takes. */
export function ask<T>(action: Action, url: string, request: Request<T>, signal?: AbortSignal): Promise<T> {
  const attempt = async (): Promise<T> => {
    const place = placeOf(url, action);
    signal?.throwIfAborted();
    try {
      return await inOwnRegion(request, place);
    } catch (error) {
      throw error instanceof UsageError ? error : (refusalFor(error as Error, action, url, place) ?? error);
    }
  };
  return persist(action, url, () => inTurn(attempt), signal);
}
