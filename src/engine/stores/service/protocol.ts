// What a thread may ask of the one that speaks to servers. All of it names things by URL.
import type { MessagePort } from 'node:worker_threads';
import type { Entry } from '../store.js';

/** What lies below a folder, by the rest of its key. */
export interface Listing {
  files: { key: string; size: number; version: string }[];
  /** Each ends in a slash. */
  folders: string[];
}

export interface Found {
  entry: Entry;
  head?: Uint8Array;
}

export interface Operations {
  /** Nothing if a bucket has no such object. */
  look(url: string): Promise<Found | undefined>;
  /** Fails with the code CHANGED if the object has another version than this, or too few bytes. */
  read(url: string, start: number, end: number, version?: string): Promise<Uint8Array>;
  /** For a web page that is a stream. Gives the number by which to read it, a chunk at a time, and to close it. */
  openStream(url: string): Promise<number>;
  readStream(id: number): Promise<Uint8Array | undefined>;
  closeStream(id: number): Promise<void>;
  hasKeys(folder: string): Promise<boolean>;
  list(folder: string, extent: { start?: string; isDeep?: boolean }): Promise<Listing>;
  /** Refuses an object that could not be written, and leaves it as it is. */
  checkWritable(url: string): Promise<void>;
  /** The object appears whole, or not at all. Gives its version. */
  upload(url: string, file: string): Promise<string>;
  /** Ends the uploads of this process to an object or into a folder, and returns when nothing is half done. */
  stopUploads(url: string): Promise<void>;
  remove(url: string): Promise<void>;
  /** With the unfinished uploads to it, of any process. */
  removeFolder(folder: string): Promise<void>;
}

export interface LineEnd {
  port: MessagePort;
  /** Counts the replies, for a caller that waits in place. */
  bell: Int32Array;
}

export interface Call {
  id: number;
  name: keyof Operations;
  args: unknown[];
}

export interface Reply {
  id: number;
  value?: unknown;
  failure?: { isRefusal: boolean; message: string; code: string | undefined };
}
