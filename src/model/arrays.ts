export const indexes = (length: number): number[] => Array.from({ length }, (_, index) => index);

export function sumOf(numbers: Iterable<number>): number {
  let sum = 0;
  for (const number of numbers) sum += number;
  return sum;
}

export const meanOf = (values: number[]): number => sumOf(values) / values.length;

export function groupBy<T>(values: T[], keyOf: (value: T) => unknown): T[][] {
  const groups = new Map<string, T[]>();
  for (const value of values) {
    const key = JSON.stringify(keyOf(value));
    groups.set(key, [...(groups.get(key) ?? []), value]);
  }
  return [...groups.values()];
}

/** How often each value comes. */
export function timesOfEach<T>(values: Iterable<T>): Map<T, number> {
  const counts = new Map<T, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return counts;
}

export function concatNumbers<T extends Uint32Array | Float64Array>(
  Type: new (length: number) => T,
  parts: readonly ArrayLike<number>[],
): T {
  const all = new Type(sumOf(parts.map(({ length }) => length)));
  let filled = 0;
  for (const part of parts) {
    all.set(part, filled);
    filled += part.length;
  }
  return all;
}
