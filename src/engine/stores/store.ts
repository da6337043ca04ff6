// The one seam for bytes. The disk is one kind of store, and buckets and web servers are another.
/// <reference lib="esnext.disposable" preserve="true" />

export interface FileVersion {
  /** Absolute, or a URL. */
  path: string;
  /** What messages call the file. */
  name: string;
  size: number;
  /** Changes when the file does: the time on disk, and on a server its tag. */
  version: number | string;
  /** Whether it is the start of a stream, and goes on after `size`. */
  isPartial?: boolean;
}

/** A stream can be read only once, and from its start: a pipe, or a page whose server gives no ranges. */
export type Entry = ({ kind: 'file' } & Pick<FileVersion, 'size' | 'version'>) | { kind: 'folder' | 'stream' };

export interface Child {
  name: string;
  /** A link to a folder is none. */
  isFolder: boolean;
}

/** Reads a file by position, and fails rather than return bytes of another version of it. */
export interface FileReader {
  readonly file: FileVersion;
  /** Returns how many bytes it read, which is less than `into.length` only at the end of the file. */
  read(into: Uint8Array, position: number): number;
  [Symbol.dispose](): void;
}

/** What is missing is an error with the code ENOENT. */
export interface Store {
  look(path: string): Entry;
  /** By name. Those that do not begin with `start` may be left out. */
  list(folder: string, start?: string): Child[];
  open(file: FileVersion): FileReader;
  /** Removes a file of the work folder, perhaps later. */
  remove(path: string): void;
}
