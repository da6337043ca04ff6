// Buckets and web servers as a store. In a bucket, a folder is whatever keys begin with its path and a slash.
import { errorCode, UsageError } from '../../model/errors.js';
import { isBucketUrl, redactUrl } from '../../model/urls.js';
import { callService, type Pending } from './line.js';
import { keepHead, remoteReader } from './read-ahead.js';
import type { Listing } from './service/protocol.js';
import type { Child, Entry, Store } from './store.js';

const doubledSlash = (folder: string): UsageError =>
  new UsageError(
    `Some keys begin with ${folder}//, and no folder holds those. Name ${folder}// or the objects to read, or rename them.`,
  );

/** Walking a tree asks about each name several times. The answers hold until the program next awaits something. */
class Findings {
  readonly entries = new Map<string, Entry>();
  readonly children = new Map<string, Child[]>();
  readonly asked = new Map<string, Pending<Listing>>();
  /** The folders of which all is known, at any depth. */
  readonly trees = new Set<string>();

  isInTree(folder: string): boolean {
    for (let end = folder.length; end > 0; end = folder.lastIndexOf('/', end - 1))
      if (this.trees.has(folder.slice(0, end))) return true;
    return false;
  }

  /** Returns the children of `folder`. Keys may lie deeper than those. */
  add(folder: string, { files, folders }: Listing): Child[] {
    const found = new Map<string, Map<string, boolean>>();
    const note = (key: string): void => {
      const names = key.split('/');
      let parent = folder;
      for (const [depth, name] of names.entries()) {
        const isFolder = depth < names.length - 1;
        // A key that ends in a slash only marks a folder. Hadoop has a mark of its own.
        if (!isFolder && (name === '' || name.endsWith('_$folder$'))) return;
        if (name === '') throw doubledSlash(parent);
        const siblings = found.get(parent) ?? new Map<string, boolean>();
        found.set(parent, siblings.set(name, isFolder || (siblings.get(name) ?? false)));
        parent += `/${name}`;
        if (isFolder) this.addFolder(parent);
      }
    };
    for (const { key, size, version } of files) this.entries.set(`${folder}/${key}`, { kind: 'file', size, version });
    for (const { key, size } of files) if (size > 0 || !/(^|\/)\/+$/.test(key)) note(key);
    for (const key of folders) note(key);
    const sorted = (parent: string): Child[] =>
      Array.from(found.get(parent) ?? [], ([name, isFolder]) => ({ name, isFolder })).sort((a, b) =>
        a.name < b.name ? -1 : 1,
      );
    for (const parent of found.keys()) if (parent !== folder) this.children.set(parent, sorted(parent));
    return sorted(folder);
  }

  private addFolder(path: string): void {
    const entry = this.entries.get(path);
    if (entry?.kind === 'file' && entry.size > 0)
      throw new UsageError(`${path} is both an object and a folder. Rename one, or name the objects to read.`);
    this.entries.set(path, { kind: 'folder' });
  }
}

let current: Findings | undefined;

function findings(): Findings {
  if (!current) {
    queueMicrotask(() => {
      current = undefined;
    });
  }
  current ??= new Findings();
  return current;
}

const withoutSlash = (folder: string): string => folder.replace(/\/$/, '');

const missing = (path: string): UsageError =>
  new UsageError(`Cannot read ${redactUrl(path)}: the bucket has no such key or prefix. Check the path.`, 'ENOENT');

function askForObject(path: string): Entry | undefined {
  const { entry, head } = callService('look', path).wait() ?? {};
  if (entry?.kind === 'file' && head) keepHead(path, entry.version, head);
  return entry;
}

function askInBucket(path: string): Entry {
  const isRoot = path.lastIndexOf('/') === path.indexOf('/') + 1;
  let [object, refusal]: [Entry | undefined, unknown] = [undefined, undefined];
  try {
    if (!isRoot && !path.endsWith('/')) object = askForObject(path);
  } catch (error) {
    // A right to all that is in a folder is none to its own name.
    if (errorCode(error) !== 'EACCES') throw error;
    refusal = error;
  }
  // Some programs mark a folder with an empty object of its name.
  if (object?.kind === 'file' && object.size > 0) return object;
  try {
    if (callService('hasKeys', `${withoutSlash(path)}/`).wait() || isRoot) return { kind: 'folder' };
  } catch (error) {
    if (!object) throw refusal ?? error;
  }
  if (object) return object;
  throw refusal ?? missing(path);
}

export const REMOTE: Store = {
  look(path) {
    const known = findings();
    const inBucket = isBucketUrl(path);
    let entry = known.entries.get(inBucket ? withoutSlash(path) : path);
    if (!entry && inBucket && known.isInTree(path)) throw missing(path);
    entry ??= inBucket ? askInBucket(path) : (askForObject(path) as Entry);
    known.entries.set(inBucket ? withoutSlash(path) : path, entry);
    return entry;
  },

  list(given, start = '') {
    const [known, folder] = [findings(), withoutSlash(given)];
    const children = known.children.get(folder);
    if (children || known.isInTree(folder) || !isBucketUrl(folder)) return children ?? [];
    const listing = known.asked.get(folder) ?? callService('list', `${folder}/`, { start });
    const listed = known.add(folder, listing.wait());
    if (start === '') known.children.set(folder, listed);
    return listed;
  },

  open: remoteReader,

  remove: (path) => void callService('remove', path),
};

/** Says that all below a folder is about to be listed, which a bucket does in one request for a thousand keys. */
export function expectWalk(given: string): void {
  if (!isBucketUrl(given)) return;
  const [known, folder] = [findings(), withoutSlash(given)];
  if (known.isInTree(folder)) return;
  known.children.set(folder, known.add(folder, callService('list', `${folder}/`, { isDeep: true }).wait()));
  known.trees.add(folder);
}

/** Says that these folders are about to be listed, so that the requests need not wait for each other. */
export function expectLists(folders: string[]): void {
  for (const folder of folders.filter(isBucketUrl)) {
    const known = findings();
    if (!known.isInTree(folder) && !known.asked.has(folder))
      known.asked.set(folder, callService('list', `${folder}/`, {}));
  }
}

/** The bytes of a web page that is a stream. */
export async function* download(url: string, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  const id = await callService('openStream', url).result(signal);
  const next = () => callService('readStream', id).result(signal);
  try {
    for (let chunk = await next(); chunk; chunk = await next()) yield chunk;
  } finally {
    callService('closeStream', id);
  }
}
