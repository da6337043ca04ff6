// A frame is one value as bytes: a msgpack body, then the value's typed arrays, aligned so that they are read in place.
import { addExtension, RESET_BUFFER_MODE } from 'msgpackr';
import { copyBytes } from '../../wasm/copy-bytes.js';
import { needsCloserLook, packr, withMarksKept } from './record-kinds.js';

const ARRAY_TYPES = [Uint8Array, Uint16Array, Uint32Array, Int32Array, Float64Array] as const;
type TypedArray = InstanceType<(typeof ARRAY_TYPES)[number]>;
type ArrayPlace = [type: number, offset: number, length: number];

const HEADER_BYTES = 8;
const ARRAY_EXTENSION = 0x20;

export const alignTo8 = (bytes: number): number => Math.ceil(bytes / 8) * 8;

// msgpackr calls extensions without a context, so the frame in progress is module state.
let attached: { array: TypedArray; offset: number }[] = [];
let attachedBytes = 0;
let arrayArea: Uint8Array = new Uint8Array(0);

ARRAY_TYPES.forEach((Type, type) => {
  addExtension({
    Class: Type,
    type: ARRAY_EXTENSION + type,
    write(array: TypedArray): ArrayPlace {
      const offset = attachedBytes;
      attached.push({ array, offset });
      attachedBytes += alignTo8(array.byteLength);
      return [type, offset, array.length];
    },
    read: ([storedType, offset, length]: ArrayPlace): TypedArray =>
      new ARRAY_TYPES[storedType](arrayArea.buffer as ArrayBuffer, arrayArea.byteOffset + offset, length),
  });
});

function pack(value: unknown): Buffer {
  attached = [];
  attachedBytes = 0;
  // The body is copied at once, so the next may take its place.
  return packr.pack(value, RESET_BUFFER_MODE);
}

/** Encodes `value` into the bytes that `allocate` supplies, which must start at a multiple of 8. */
export function encodeFrame(
  value: unknown,
  allocate: (bytes: number) => Uint8Array = (bytes) => new Uint8Array(bytes),
): Uint8Array {
  try {
    let body = pack(value);
    if (needsCloserLook(body)) body = pack(withMarksKept(value));
    const arraysStart = HEADER_BYTES + alignTo8(body.length);
    const frame = allocate(arraysStart + attachedBytes);
    new DataView(frame.buffer, frame.byteOffset).setUint32(0, body.length, true);
    frame.set(body, HEADER_BYTES);
    for (const { array, offset } of attached) copyBytes(array, frame, arraysStart + offset);
    return frame;
  } finally {
    attached = [];
  }
}

export const bodyLengthOf = (frame: Uint8Array): number =>
  new DataView(frame.buffer, frame.byteOffset).getUint32(0, true);

/** The typed arrays of the result are views of `bytes`. */
export function decodeFrame<T>(bytes: Uint8Array): T {
  const frame = bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes);
  const bodyLength = bodyLengthOf(frame);
  arrayArea = frame.subarray(HEADER_BYTES + alignTo8(bodyLength));
  const value = packr.unpack(frame.subarray(HEADER_BYTES, HEADER_BYTES + bodyLength));
  arrayArea = new Uint8Array(0);
  return value;
}
