// Faults at seeded moments: threads are killed, tasks are timed out and spill files are deleted, mostly in mid-task.
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { vi } from 'vitest';

/** No task takes this long. Its timer is made to go off early. */
const TASK_TIMEOUT = 77_777;
const realSetTimeout = setTimeout;

export const pick = (next, choices) => choices[Math.floor(next() * choices.length)];

/** Calls `run` with options under which it meets faults, and counts in `struck` those that hit something. */
export async function inChaos(next, workDir, struck, run) {
  const threads = new Set();
  const deadlines = new Map();
  const timers = [];
  const track = (thread) => threads.add(thread.once('exit', () => threads.delete(thread)));
  const spy = vi.spyOn(globalThis, 'setTimeout').mockImplementation((callback, delay, ...args) => {
    const timer = realSetTimeout(callback, delay, ...args);
    if (delay === 1000 * TASK_TIMEOUT) deadlines.set(timer, callback);
    return timer;
  });
  const realClearTimeout = clearTimeout;
  const clearSpy = vi.spyOn(globalThis, 'clearTimeout').mockImplementation((timer) => {
    deadlines.delete(timer);
    realClearTimeout(timer);
  });

  const spillFiles = () => readdirSync(workDir, { recursive: true }).filter((name) => name.endsWith('.blocks'));
  const remove = (name) => rmSync(join(workDir, name), { force: true });
  const FAULTS = {
    kill: () => [[...threads], (thread) => thread.terminate()],
    timeout: () => [[...deadlines.values()], (expire) => expire()],
    delete: () => [spillFiles(), remove],
  };
  const strike = (kind, choice) => {
    const [targets, hit] = FAULTS[kind]();
    const victims = choice < 0.2 ? targets : targets.slice(Math.floor(choice * 1e6) % targets.length).slice(0, 1);
    for (const victim of victims) hit(victim);
    struck[kind] += victims.length;
  };

  // Each stage starts tasks, and each task that ends is followed by another, so a short delay falls inside one.
  const rate = pick(next, [0.05, 0.12, 0.3]);
  let left = 2 + Math.floor(next() * 7);
  const onProgress = () => {
    if (next() > rate || left-- <= 0) return;
    const [kind, choice, delay] = [
      pick(next, ['kill', 'timeout', 'delete', 'delete']),
      next(),
      pick(next, [0, 1, 2, 4, 9]),
    ];
    if (delay === 0) strike(kind, choice);
    else timers.push(realSetTimeout(strike, delay, kind, choice));
  };

  process.on('worker', track);
  try {
    return await run({ workDir, onProgress, taskTimeout: TASK_TIMEOUT, retries: pick(next, [1, 3, 3, 9]) });
  } finally {
    process.off('worker', track);
    for (const timer of timers) realClearTimeout(timer);
    spy.mockRestore();
    clearSpy.mockRestore();
  }
}
