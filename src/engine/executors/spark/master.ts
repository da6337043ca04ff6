// What a master URL says about the cluster, and whether anything answers there.

import { connect } from 'node:net';
import { errorCode, UsageError } from '../../../model/errors.js';
import { option } from '../../../model/options/spelling.js';

type Address = { host: string; port: number };

export type Master = { url: string } & (
  | { kind: 'local'; threads: string; attempts: string | undefined }
  | { kind: 'local-cluster'; cores: number }
  | { kind: 'standalone'; addresses: Address[] }
  /** YARN, Kubernetes, or whatever else this Spark has a cluster manager for. */
  | { kind: 'managed' }
);

const CONNECT_MILLISECONDS = 5000;

export const MASTER_FORMS = "spark://HOST:7077, 'local[4]', 'local-cluster[2,1,1024]', yarn or k8s://https://HOST:PORT";

export function parseMaster(url: string): Master {
  const local = /^local(?:\[(\*|[1-9]\d*)(?:\s*,\s*([1-9]\d*))?\])?$/.exec(url);
  if (local) return { url, kind: 'local', threads: local[1] ?? '1', attempts: local[2] };
  const cluster = /^local-cluster\[\s*([1-9]\d*)\s*,\s*([1-9]\d*)\s*,\s*\d+\s*\]$/.exec(url);
  if (cluster) return { url, kind: 'local-cluster', cores: Number(cluster[1]) * Number(cluster[2]) };
  if (url.startsWith('spark://')) {
    const addresses = url.slice('spark://'.length).split(',').map(parseAddress);
    if (addresses.every((address) => address !== undefined)) return { url, kind: 'standalone', addresses };
  } else if (/^(yarn$|[a-z][a-z\d]*:\/\/.)/.test(url)) {
    return { url, kind: 'managed' };
  }
  throw new UsageError(`${option('master')} takes a Spark master URL, such as ${MASTER_FORMS}, not "${url}".`);
}

function parseAddress(text: string): Address | undefined {
  const match = /^(?:\[([\da-f:.]+)\]|([\w.-]+)):(\d+)$/i.exec(text);
  const port = Number(match?.[3]);
  return match && port >= 1 && port <= 65535 ? { host: match[1] ?? match[2], port } : undefined;
}

/** Whether the executors can reach the driver over loopback, so that it need not listen anywhere else. */
export function isOnThisMachine(master: Master): boolean {
  if (master.kind !== 'standalone') return master.kind !== 'managed';
  return master.addresses.every(({ host }) => /^(localhost|127(\.\d+){3}|::1)$/i.test(host));
}

/** Spark tries a dead standalone master for a minute before it says so. */
export async function checkReachable(master: Master, signal: AbortSignal): Promise<void> {
  if (master.kind !== 'standalone') return;
  const settled = new AbortController();
  using _timer = setTimeout(() => settled.abort(), CONNECT_MILLISECONDS);
  try {
    await Promise.any(master.addresses.map((address) => knock(address, AbortSignal.any([signal, settled.signal]))));
  } catch (error) {
    signal.throwIfAborted();
    const code = errorCode((error as AggregateError).errors[0]);
    throw new UsageError(
      `Cannot reach the Spark master ${master.url} (${code === 'ABORT_ERR' ? 'no answer' : code}). ` +
        "Start it, or copy the URL from the top of the master's web page.",
    );
  } finally {
    settled.abort();
  }
}

function knock(address: Address, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => void connect({ ...address, signal }, resolve).on('error', reject));
}
