import type { Tally } from '../scheduling/task.js';

let countersMade = 0;

/**
 * Named sums that tasks add to. Pass them after a step's function, which then receives them. What a step adds for
 * one partition counts once, however often that partition is computed.
 */
export class Counters {
  /** @internal */
  readonly id: number = countersMade++;
  private readonly sums = new Map<string, number>();
  private readonly bySite = new Map<string, Tally>();
  private additions = 0;

  add(name: string, amount = 1): void {
    this.additions++;
    this.sums.set(name, this.get(name) + amount);
  }

  /** On the driver, the sum over the tasks that have finished. */
  get(name: string): number {
    return this.sums.get(name) ?? 0;
  }

  [Symbol.iterator](): IterableIterator<[name: string, sum: number]> {
    return this.sums.entries();
  }

  /** @internal */
  toTally(): Tally {
    return { sums: this.sums, additions: this.additions };
  }

  /** @internal An action such as `take` reads only part of a partition, so the run that got furthest stands. */
  record(site: string, tally: Tally): void {
    const before = this.bySite.get(site);
    if (before && before.additions >= tally.additions) return;
    this.bySite.set(site, tally);
    for (const [name, sum] of before?.sums ?? []) this.add(name, -sum);
    for (const [name, sum] of tally.sums) this.add(name, sum);
  }
}
