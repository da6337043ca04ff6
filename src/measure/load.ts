// Processor time and the machine's load during a run. The system's load average is too slow: it remembers a minute.

import { cpus } from 'node:os';
import { usableCores } from '../engine/index.js';
import { sumOf } from '../model/arrays.js';

export interface Load {
  /** Of this process, over all its threads. */
  cpuMs: number;
  /** The mean number of cores at work, on this run or on anything else. Some sandboxes do not say. */
  load: number | null;
  /** Whether other processes took cores that the workers needed. */
  busy: boolean | null;
}

/** In milliseconds: the clock, this process's time, and the sums over the machine's cores. */
type Clocks = ReturnType<typeof readClocks>;

/** The system counts a core's time in steps of this many milliseconds. */
const TICK = 10;
/** A run that is left this share of the cores it needs counts as undisturbed. */
const ENOUGH = 0.8;

export function readClocks() {
  const times = cpus().map((core) => core.times);
  const { user, system } = process.cpuUsage();
  return {
    cores: times.length,
    wall: performance.now(),
    own: (user + system) / 1000,
    working: sumOf(times.map(({ user, nice, sys, irq }) => user + nice + sys + irq)),
    idle: sumOf(times.map(({ idle }) => idle)),
  };
}

export function loadBetween(before: Clocks, after: Clocks, workers: number): Load {
  const [wall, cpuMs, working, idle] = (['wall', 'own', 'working', 'idle'] as const).map(
    (clock) => after[clock] - before[clock],
  );
  if (working + idle <= 0) return { cpuMs, load: null, busy: null };
  const { cores } = after;
  const load = (cores * working) / (working + idle);
  const others = load - (cpuMs + cores * TICK) / wall;
  return { cpuMs, load, busy: cores - others < ENOUGH * Math.min(workers, usableCores()) };
}

/** Whether the median of these runs may have been slowed. */
export function mostlyBusy(runs: Load[]): boolean | null {
  if (!runs.some(({ busy }) => typeof busy === 'boolean')) return null;
  return 2 * runs.filter(({ busy }) => busy).length >= runs.length;
}

export const TOO_BUSY = 'The machine was too busy to trust the times';
