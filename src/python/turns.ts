// Calls take turns, since each has the whole memory budget, and a process has one directory and one environment.

import { parse } from 'node:path';
import { whileBusy } from './idle.js';

/** Python's, at the time of a call. */
export interface Surroundings {
  cwd: string;
  env: Record<string, string>;
}

function enter({ cwd, env }: Surroundings): void {
  process.chdir(cwd);
  for (const name of Object.keys(process.env)) if (!Object.hasOwn(env, name)) delete process.env[name];
  Object.assign(process.env, env);
}

export class Turns {
  private last: Promise<unknown> = Promise.resolve();

  /** A call that is aborted while it waits ends at once. */
  take<T>(work: () => Promise<T>, signal?: AbortSignal, surroundings?: Surroundings): Promise<T> {
    const before = this.last;
    const turn = new Promise((resolve) => {
      signal?.addEventListener('abort', resolve);
      void before.then(resolve);
    });
    const result = turn.then(async () => {
      signal?.throwIfAborted();
      try {
        if (surroundings) enter(surroundings);
        return await whileBusy(work);
      } finally {
        // A directory that is in use cannot be unmounted, nor on Windows removed.
        process.chdir(parse(process.execPath).root);
      }
    });
    this.last = Promise.allSettled([before, result]).then(() => {});
    return result;
  }
}
