// Statistics of repeated runs.

export interface Timing {
  median: number;
  least: number;
  most: number;
  /** The median absolute deviation. One run has none. */
  spread: number | null;
  /** Half the width of the mean's 95% confidence interval. One run has none. */
  margin: number | null;
}

/** tinybench runs a task's repeats back to back, so the runs are interleaved elsewhere and replayed to it here. */
export async function timingOf(times: number[]): Promise<Timing> {
  const { Bench } = await import('tinybench');
  const bench = new Bench({ iterations: times.length, time: 0, warmup: false, throws: true });
  let next = 0;
  // Left to find out whether the function is asynchronous, tinybench would call it and use up a time.
  bench.add('replay', () => ({ overriddenDuration: times[next++] }), { async: false });
  const [{ result }] = bench.runSync();
  if (result.state !== 'completed') throw new Error(`tinybench left its task ${result.state}.`);
  const { p50, min, max, mad, moe } = result.latency;
  const repeated = times.length > 1;
  return { median: p50, least: min, most: max, spread: repeated ? mad : null, margin: repeated ? moe : null };
}

/** The gap between two timings that chance alone could explain. It is unknown if either has a single run. */
export function noiseBetween(a: number | null, b: number | null): number | null {
  return a === null || b === null ? null : Math.hypot(a, b);
}
