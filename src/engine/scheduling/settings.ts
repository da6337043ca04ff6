// The options of a run, with defaults that follow from the machine.

import { readFileSync } from 'node:fs';
import { availableParallelism, tmpdir, totalmem } from 'node:os';
import { UsageError, wholeNumber } from '../../model/errors.js';
import { MAX_PARTITIONS, MAX_WORKERS } from '../../model/limits.js';
import { withDefaults } from '../../model/options/lookup.js';
import { option } from '../../model/options/spelling.js';
import type { ContextOptions } from '../../model/options/types.generated.js';
import { formatBytes } from '../../model/text.js';

export type { ContextOptions };

export type Settings = ReturnType<typeof checkSettings>;

export const checkPartitions = (count: number): number => wholeNumber('partitions', count, 1, MAX_PARTITIONS);
const LEAST_MEMORY = 16 << 20;
/** By default no more workers start than can each have this much of the budget. */
const MEMORY_PER_WORKER = 32 << 20;
const STORAGE_SHARE = 0.3;
const WORKING_SHARE = 0.5;

function readNumbers(path: string): number[] {
  try {
    return readFileSync(path, 'utf8').trim().split(' ').map(Number);
  } catch {
    return [];
  }
}

/** The cores that this process may use. Node 20 sees the affinity mask but not a container's quota. */
export function usableCores(cgroup = '/sys/fs/cgroup'): number {
  const [quota, period] = [
    ...readNumbers(`${cgroup}/cpu.max`),
    ...readNumbers(`${cgroup}/cpu/cpu.cfs_quota_us`),
    ...readNumbers(`${cgroup}/cpu/cpu.cfs_period_us`),
  ];
  return Math.min(availableParallelism(), quota > 0 && period > 0 ? Math.ceil(quota / period) : MAX_WORKERS);
}

export function usableMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
}

function parseMemory(memory: number | string): number {
  const match = /^(\d+(?:\.\d+)?)\s*(?:([kmgt])i?)?b?$/i.exec(String(memory).trim());
  const bytes = match ? Number(match[1]) * 1024 ** (match[2] ? 'kmgt'.indexOf(match[2].toLowerCase()) + 1 : 0) : 0;
  if (bytes >= LEAST_MEMORY) return Math.floor(bytes);
  throw new UsageError(`${option('memory')} takes a size of at least 16M, such as 512M or 4G, not "${memory}".`);
}

export function checkSettings(options: ContextOptions) {
  const { partitions, taskTimeout, retries } = withDefaults('run', options);
  const memory = parseMemory(options.memory ?? usableMemory() / 2);
  const fittingWorkers = Math.max(1, Math.floor(memory / MEMORY_PER_WORKER));
  return {
    workers: options.workers ?? Math.min(usableCores(), fittingWorkers),
    partitions,
    memory,
    /** The part of the budget that holds cached and shuffled blocks. */
    storageMemory: memory * STORAGE_SHARE,
    workDir: options.workDir ?? tmpdir(),
    taskTimeout,
    retries,
  };
}

/** What a thread takes before it does any work, and how much of that any budget may overlook. */
const THREAD_BYTES = 16 << 20;
const OVERLOOKED_BYTES = 64 << 20;

export function aboutThreads({ workers, memory }: Settings): string[] {
  const fitting = Math.floor(Math.max(memory, OVERLOOKED_BYTES) / THREAD_BYTES);
  if (workers <= fitting) return [];
  const cure = `Use ${option('workers', fitting)} or fewer, or raise ${option('memory')}.`;
  return [
    `${workers} threads need about ${formatBytes(workers * THREAD_BYTES)} beside the budget, which is more than the budget itself. ${cure}`,
  ];
}

/** What one of `slots` tasks running side by side may use. The rest of the budget is the driver's. */
export function taskMemory({ memory }: Settings, slots: number): number {
  return Math.floor((memory * WORKING_SHARE) / slots);
}

/** A partition a worker, and up to four once they are large enough for uneven loads to outweigh their cost. */
export function partitionsFor(bytes: number, slots: number): number {
  const mebibytes = bytes / 2 ** 20;
  const wanted = Math.max(1, Math.min(slots, mebibytes), Math.min(4 * slots, mebibytes / 16), mebibytes / 64);
  return wanted <= slots ? Math.ceil(wanted) : Math.min(MAX_PARTITIONS, Math.ceil(wanted / slots) * slots);
}
