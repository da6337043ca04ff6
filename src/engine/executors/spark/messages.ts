// The driver, the bridge and the workers exchange messages of one shape, which Python reads without a library:
// two lengths, a JSON header, and a payload that only Node looks into. workers/spark_task.py is the other half.
import type { Socket } from 'node:net';

const PREFIX_BYTES = 8;
const NO_PAYLOAD = new Uint8Array(0);

export type Message<Header> = Header & { payload: Uint8Array };

export function sendMessage<Header>(socket: Socket, header: Header, payload: Uint8Array = NO_PAYLOAD): void {
  const json = Buffer.from(JSON.stringify(header));
  const prefix = Buffer.alloc(PREFIX_BYTES);
  prefix.writeUInt32LE(json.length, 0);
  prefix.writeUInt32LE(payload.length, 4);
  socket.cork();
  socket.write(Buffer.concat([prefix, json]));
  if (payload.length > 0) socket.write(payload);
  socket.uncork();
}

/** Ends when the socket does. Each payload has a buffer of its own, so a frame in it is aligned. */
export async function* readMessages<Header>(socket: AsyncIterable<Uint8Array>): AsyncGenerator<Message<Header>, void> {
  const chunks = socket[Symbol.asyncIterator]();
  let chunk: Uint8Array = NO_PAYLOAD;

  async function take(length: number): Promise<Uint8Array | undefined> {
    const bytes = new Uint8Array(length);
    for (let filled = 0; filled < length; ) {
      if (chunk.length === 0) {
        // A peer that was killed resets the connection, which is as much an end as a close is.
        const next = await chunks.next().catch(() => undefined);
        if (!next || next.done) return undefined;
        chunk = next.value;
      }
      const part = chunk.subarray(0, length - filled);
      bytes.set(part, filled);
      filled += part.length;
      chunk = chunk.subarray(part.length);
    }
    return bytes;
  }

  for (let prefix = await take(PREFIX_BYTES); prefix; prefix = await take(PREFIX_BYTES)) {
    const lengths = new DataView(prefix.buffer);
    const json = await take(lengths.getUint32(0, true));
    const payload = json && (await take(lengths.getUint32(4, true)));
    if (!payload) return;
    yield { ...JSON.parse(new TextDecoder().decode(json)), payload };
  }
}
