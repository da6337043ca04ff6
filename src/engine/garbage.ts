let collect: (() => void) | undefined;

/** Collects this thread's garbage, in the only way open to a program that was started without --expose-gc. */
export function collectGarbage(): void {
  if (!collect) {
    process.getBuiltinModule('node:v8').setFlagsFromString('--expose-gc');
    collect = process.getBuiltinModule('node:vm').runInNewContext('gc');
  }
  collect?.();
}

const LEAST_GARBAGE = 6 << 20;
const GARBAGE_SHARE = 1 / 48;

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
    if (process.memoryUsage.rss() > this.budget) collectGarbage();
  }
}
