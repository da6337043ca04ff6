let countersMade = 0;

/**
 * Named sums that tasks add to. Pass them after a step's function, which then receives them. What a step adds for
 * one partition counts once, however often that partition is computed.
 */
export class Counters {
  /** @internal */
  readonly id: number = countersMade++;
  private readonly sums = new Map<string, number>();
  private readonly bySite = new Map<string, Map<string, number>>();

  add(name: string, amount = 1): void {
    this.sums.set(name, this.get(name) + amount);
  }

  /** On the driver, the sum over the tasks that have finished. */
  get(name: string): number {
    return this.sums.get(name) ?? 0;
  }

  [Symbol.iterator](): IterableIterator<[name: string, sum: number]> {
    return this.sums.entries();
  }

  /** @internal An action such as `take` reads only part of a partition, so the run that counted most stands. */
  record(site: string, sums: Map<string, number>): void {
    const known = this.bySite.get(site) ?? new Map<string, number>();
    this.bySite.set(site, known);
    for (const [name, sum] of sums) {
      const before = known.get(name) ?? 0;
      if (Math.abs(sum) < Math.abs(before)) continue;
      known.set(name, sum);
      this.add(name, sum - before);
    }
  }
}
