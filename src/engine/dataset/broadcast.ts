import { encodeFrame } from '../storage/frames.js';

let broadcastsMade = 0;

/** A value that is sent to each worker once. Pass it after a step's function, which then receives the value. */
export class Broadcast<T> {
  readonly value: T;
  /** @internal */
  readonly id: number = broadcastsMade++;
  /** @internal In shared memory, so that threads read it where it is. */
  readonly frame: Uint8Array;

  /** @internal */
  constructor(value: T) {
    this.value = value;
    this.frame = encodeFrame(value, (bytes) => new Uint8Array(new SharedArrayBuffer(bytes)));
  }
}

/** The arguments that a caller may give for the parameters `A`: each the value itself, or a broadcast of it. */
export type Sendable<A extends unknown[]> = { [I in keyof A]: A[I] | Broadcast<A[I]> };

/** What a function receives for the arguments `A`. */
export type Received<A extends unknown[]> = { [I in keyof A]: A[I] extends Broadcast<infer T> ? T : A[I] };
