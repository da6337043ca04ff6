// Seeded random numbers. A seed gives the same samples and the same synthetic files in every release, so neither of
// the two sequences here can stand in for the other.
import { hashScalar, mix32 } from './hash.js';

/** The numbers in [0, 1) that samples are drawn by. Each `stream` of a seed is another sequence. */
export function seededRandom(seed: number, stream = 0): () => number {
  let state = mix32(hashScalar(seed) + mix32(stream + 1));
  return () => {
    state = (state + 0x9e3779b9) | 0;
    return mix32(state) / 2 ** 32;
  };
}

/** The generator of synthetic files (Doty-Humphrey's sfc32), with the distributions that the shapes draw from. */
export class Random {
  private a: number;
  private b: number;
  private c: number;
  private counter = 1;

  /** Each `stream` of a seed is a sequence of its own. The state is wide enough that streams never overlap. */
  constructor(seed: number, stream: number) {
    this.a = seed | 0;
    this.b = stream | 0;
    this.c = (seed / 2 ** 32) | 0;
    for (let round = 0; round < 16; round++) this.uniform();
  }

  /** From 0 up to, but not including, 1. */
  uniform(): number {
    const result = (this.a + this.b + this.counter) | 0;
    this.counter = (this.counter + 1) | 0;
    this.a = this.b ^ (this.b >>> 9);
    this.b = (this.c + (this.c << 3)) | 0;
    this.c = (((this.c << 21) | (this.c >>> 11)) + result) | 0;
    return (result >>> 0) / 2 ** 32;
  }

  chance(probability: number): boolean {
    return this.uniform() < probability;
  }

  /** A whole number, both bounds included. */
  between(least: number, most: number): number {
    return least + Math.floor(this.uniform() * (most - least + 1));
  }

  exponential(mean: number): number {
    return -mean * Math.log(1 - this.uniform());
  }

  normal(mean: number, variance: number): number {
    return mean + Math.sqrt(variance * this.exponential(2)) * Math.cos(2 * Math.PI * this.uniform());
  }

  /** Inverts the distribution term by term, which holds until exp(-mean) underflows at a mean of about 700. */
  poisson(mean: number): number {
    let count = 0;
    let term = Math.exp(-mean);
    for (let rest = this.uniform() - term; rest > 0 && term > 0; rest -= term) term *= mean / ++count;
    return count;
  }

  /** Puts `values` in a random order, in place. */
  shuffle(values: number[]): number[] {
    for (let last = values.length - 1; last > 0; last--) {
      const other = this.between(0, last);
      [values[last], values[other]] = [values[other], values[last]];
    }
    return values;
  }
}

export type Distribution = (random: Random) => number;

/** Ranks from 0 to `size` - 1 by Zipf and Mandelbrot's law. The larger `flatness`, the less the first ranks lead. */
export function zipf(size: number, flatness: number): Distribution {
  const span = Math.log(1 + size / flatness);
  return (random) => Math.floor(flatness * (Math.exp(span * random.uniform()) - 1));
}

/** Indexes into `weights`, each as likely as its weight. */
export function weighted(weights: number[]): Distribution {
  let total = 0;
  const reach = weights.map((weight) => {
    total += weight;
    return total;
  });
  return (random) => {
    const point = random.uniform() * total;
    let low = 0;
    for (let high = reach.length - 1; low < high; ) {
      const middle = (low + high) >>> 1;
      if (reach[middle] > point) high = middle;
      else low = middle + 1;
    }
    return low;
  };
}
