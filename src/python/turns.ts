// Calls take turns, since each has the whole memory budget, and a process has one directory and one environment.

import { parse } from 'node:path';
import { collectGarbage } from '../engine/index.js';
import { Kernel } from '../wasm/kernel.js';

const IDLE_MILLISECONDS = 1000;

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

function giveMemoryBack(): void {
  Kernel.trimIdle(0);
  collectGarbage();
}

export class Turns {
  private last: Promise<unknown> = Promise.resolve();
  private idle: NodeJS.Timeout | undefined;

  /** A call that is aborted while it waits ends at once. */
  take<T>(work: () => Promise<T>, signal?: AbortSignal, surroundings?: Surroundings): Promise<T> {
    const before = this.last;
    const turn = new Promise((resolve) => {
      signal?.addEventListener('abort', resolve);
      void before.then(resolve);
    });
    const result = turn.then(async () => {
      signal?.throwIfAborted();
      clearTimeout(this.idle);
      try {
        if (surroundings) enter(surroundings);
        return await work();
      } finally {
        // A directory that is in use cannot be unmounted, nor on Windows removed.
        process.chdir(parse(process.execPath).root);
        this.idle = setTimeout(giveMemoryBack, IDLE_MILLISECONDS);
      }
    });
    this.last = Promise.allSettled([before, result]).then(() => {});
    return result;
  }
}
