// Statistics of repeated runs.

import { meanOf, sumOf } from '../model/arrays.js';

function medianOf(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Student's t for 95%. From 4 degrees of freedom on, by Abramowitz and Stegun's series 26.7.5. */
const criticalT = (n: number): number =>
  [12.706, 4.303, 3.182][n - 1] ?? 1.96 + 2.372 / n + 2.823 / n ** 2 + 2.556 / n ** 3 + 1.59 / n ** 4;

/** The spread is the median absolute deviation, and the margin half the width of the mean's 95% confidence interval. */
export function timingOf(times: number[]) {
  const [median, mean, freedom] = [medianOf(times), meanOf(times), times.length - 1];
  const variance = sumOf(times.map((time) => (time - mean) ** 2)) / freedom;
  return {
    median,
    least: Math.min(...times),
    most: Math.max(...times),
    spread: freedom > 0 ? medianOf(times.map((time) => Math.abs(time - median))) : null,
    margin: freedom > 0 ? criticalT(freedom) * Math.sqrt(variance / times.length) : null,
  };
}

/** The gap between two timings that chance alone could explain. It is unknown if either has a single run. */
export function noiseBetween(a: number | null, b: number | null): number | null {
  return a === null || b === null ? null : Math.hypot(a, b);
}
