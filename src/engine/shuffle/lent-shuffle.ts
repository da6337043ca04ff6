// A shuffle for the host's own bulk data, which saves the copies that keep a job's records apart from the stored ones.
import type { Dataset } from '../dataset/dataset.js';
import { readInPlace, routeAtOnce } from '../dataset/steps/routing.js';

/**
 * Sends each value to the partition that its key numbers. A value need be good only until the next is asked for, and
 * those who receive it must not change it.
 */
export function shuffleLent<T>(pairs: Dataset<[number, T]>, partitions: number): Dataset<T> {
  return pairs.step('', routeAtOnce, [partitions]).shuffle(partitions).step('', readInPlace, []);
}
