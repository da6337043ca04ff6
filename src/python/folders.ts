// Python makes a folder for each call. What outlasts its call, such as prepared baskets, goes by that folder's name.

import { sep } from 'node:path';
import { markTemporary, removeTemporary } from '../engine/index.js';
import { UsageError } from '../model/errors.js';

interface Held {
  close?(): Promise<void>;
}

const folders = new Map<string, Held | undefined>();

/** It is removed even if Python dies. */
export function openFolder(folder: string): void {
  folders.set(folder, undefined);
  markTemporary(folder);
}

export const openFolders = (): number => folders.size;

export function hold<T extends object>(folder: string, held: T): T {
  folders.set(folder, held);
  return held;
}

export function heldIn<T>(folder: string): T {
  if (!folders.has(folder)) throw new UsageError('Another thread has closed what this call was given.');
  return folders.get(folder) as T;
}

export async function closeFolder(folder: string): Promise<void> {
  const held = folders.get(folder);
  folders.delete(folder);
  try {
    await held?.close?.();
  } finally {
    removeTemporary(folder);
  }
}

export const closeAll = (): Promise<unknown> => Promise.allSettled(Array.from(folders.keys(), closeFolder));

/** The files in these folders are named for what they stand for, such as `the data`. */
export function withoutFolders(message: string): string {
  let named = message;
  for (const folder of folders.keys()) named = named.replaceAll(folder + sep, '');
  const startsWithFile = [...folders.keys()].some((folder) => message.startsWith(folder));
  return startsWithFile ? named[0].toUpperCase() + named.slice(1) : named;
}
