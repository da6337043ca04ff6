// Spark takes tens of milliseconds of a slot to run a task, so many small ones travel as one.

/** A batch starts no further task after this long. What is left of it goes into the next round. */
export const BATCH_SECONDS = 5;
/** Up to this many tasks a slot go singly. */
const BATCHES_PER_SLOT = 4;

/**
 * Cuts tasks into runs. Until some have been timed all may be small, so there are few runs. After that, a run is what
 * should take half the time allowed.
 */
export function intoBatches<T>(tasks: T[], slots: number, meanSeconds: number | undefined): T[][] {
  const evenShare = Math.ceil(tasks.length / (BATCHES_PER_SLOT * slots));
  const size = Math.max(1, Math.min(evenShare, Math.floor(BATCH_SECONDS / 2 / (meanSeconds ?? 0))));
  return Array.from({ length: Math.ceil(tasks.length / size) }, (_, batch) =>
    tasks.slice(batch * size, (batch + 1) * size),
  );
}
