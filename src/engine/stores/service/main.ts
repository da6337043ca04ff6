// The entry of the thread that speaks to servers. Run as a program, it removes the folder of a bucket that it is given,
// which is how workers/spark_bridge.py cleans up after a driver that was killed.
import { parentPort } from 'node:worker_threads';
import { errorCode, UsageError } from '../../../model/errors.js';
import { isBucketUrl } from '../../../model/urls.js';
import type { Call, LineEnd, Operations, Reply } from './protocol.js';
import * as reading from './s3-read.js';
import * as writing from './s3-write.js';
import * as web from './web.js';

const OPERATIONS: Operations = {
  ...web,
  ...reading,
  ...writing,
  look: (url) => (isBucketUrl(url) ? reading : web).look(url),
  read: (url, ...rest) => (isBucketUrl(url) ? reading : web).read(url, ...rest),
};

async function answer({ id, name, args }: Call): Promise<Reply> {
  try {
    return { id, value: await Reflect.apply(OPERATIONS[name], undefined, args) };
  } catch (error) {
    const { message } = error as Error;
    return { id, failure: { isRefusal: error instanceof UsageError, message, code: errorCode(error) } };
  }
}

function serve({ port, bell }: LineEnd): void {
  port.on('message', async (call: Call) => {
    const reply = await answer(call);
    port.postMessage(reply, reply.value instanceof Uint8Array ? [reply.value.buffer as ArrayBuffer] : []);
    Atomics.add(bell, 0, 1);
    Atomics.notify(bell, 0);
  });
}

if (parentPort) {
  // A socket may fail after its request is over. If that ended the thread, its callers would wait for ever.
  process.on('uncaughtException', () => {});
  parentPort.on('message', serve);
} else void writing.removeFolder(process.argv[2]);
