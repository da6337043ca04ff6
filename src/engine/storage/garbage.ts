let collect: ((...how: object[]) => void) | undefined;

/** With `all`, V8 also shrinks its heap and drops compiled code. */
const EXTENTS = { young: { type: 'minor' }, all: { type: 'major', execution: 'sync', flavor: 'last-resort' } };

/** Collects this thread's garbage, in the only way open to a program that was started without --expose-gc. */
export function collectGarbage(extent?: keyof typeof EXTENTS): void {
  // The flag is the whole process's, so another thread may clear it meanwhile.
  for (let tries = 0; !collect && tries < 10; tries++) {
    const { setFlagsFromString } = process.getBuiltinModule('node:v8');
    setFlagsFromString('--expose-gc');
    collect = process.getBuiltinModule('node:vm').runInNewContext('globalThis.gc');
    // With other flags than it was made with, every later thread would reject the code cache.
    if (!globalThis.gc) setFlagsFromString('--no-expose-gc');
  }
  collect?.(...(extent ? [EXTENTS[extent]] : []));
}

const LEAST_GARBAGE = 6 << 20;
const GARBAGE_SHARE = 1 / 48;
/** Up to here only young objects are collected, which frees most dead buffers in a tenth of the time. */
const slightExcess = (budget: number): number => Math.min(budget / 3, 96 << 20);

/**
 * V8 lets each thread pile up about 64 MB of dead buffers, which a small budget cannot afford. So a thread collects
 * them whenever one context has left it a share of that context's budget.
 */
export class GarbageMeter {
  private uncollected = 0;

  constructor(private readonly budget: number) {}

  /** Call after handling about this many bytes of short-lived buffers. */
  add(bytes: number): void {
    this.uncollected += bytes;
    if (this.uncollected < Math.max(LEAST_GARBAGE, this.budget * GARBAGE_SHARE)) return;
    this.uncollected = 0;
    // If the whole process is within the budget, so is this context.
    const excess = process.memoryUsage.rss() - this.budget;
    if (excess > 0) collectGarbage(excess < slightExcess(this.budget) ? 'young' : undefined);
  }
}

const WORTH_RETURNING = 16 << 20;
/** Collecting a larger heap would stall the program for longer than the memory is worth. */
const LARGEST_HEAP = 128 << 20;

const LOOK_MILLISECONDS = 30;

let isLookDue = false;
let leastExternal = 0;
let droppedShared = 0;

/**
 * Has the buffers of closed contexts collected once they add up. V8 would wait for 64 MB more, for ever in an idle
 * program, and does not count the `sharedBytes` that other threads made. A process that is ending does not wait for it.
 */
export function collectAfterClose(sharedBytes: number): void {
  droppedShared += sharedBytes;
  if (isLookDue) return;
  isLookDue = true;
  setTimeout(() => {
    isLookDue = false;
    const { external, heapUsed } = process.memoryUsage();
    leastExternal = Math.min(leastExternal, external);
    if (external - leastExternal + droppedShared < WORTH_RETURNING || heapUsed > LARGEST_HEAP) return;
    collectGarbage();
    // Buffers are freed behind the collector, so the next look finds the new level.
    leastExternal = Number.POSITIVE_INFINITY;
    droppedShared = 0;
  }, LOOK_MILLISECONDS).unref();
}
