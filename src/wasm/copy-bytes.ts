/** To or from shared memory, `set` copies a word at a time, or a byte if the two are not aligned alike. `fill` does not. */
export function copyBytes(from: ArrayBufferView, to: Uint8Array, at = 0): void {
  const bytes = new Uint8Array(from.buffer, from.byteOffset, from.byteLength);
  if (bytes.length <= 1024) to.set(bytes, at);
  else Buffer.from(to.buffer, to.byteOffset + at, bytes.length).fill(bytes);
}
