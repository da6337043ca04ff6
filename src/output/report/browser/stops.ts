// Bounds that a pointer sets are round, so the box beside a slider shows exactly the one that applies.
import type { Column } from './rule-set.js';

const STEPS = 100;

/** The shortest number that lies within half a step of this place on the scale. */
export function roundValueAt({ scale }: Column, place: number): number {
  const exact = scale.valueAt(place);
  if (scale.isWhole) return Math.round(exact);
  for (let digits = 1; digits < 10; digits++) {
    const round = Number(exact.toPrecision(digits));
    const isInside = round > scale.least && round < scale.greatest;
    if (isInside && Math.abs(scale.place(round) - scale.place(exact)) < 0.5 / STEPS) return round;
  }
  return Number(exact.toPrecision(10));
}

/** The values at which a thumb rests, in ascending order. */
export function stopsOf(column: Column): number[] {
  const { least, greatest } = column.scale;
  const inner = Array.from({ length: STEPS - 1 }, (_, step) => roundValueAt(column, (step + 1) / STEPS));
  const between = inner.filter((value) => value > least && value < greatest).sort((a, b) => a - b);
  return [...new Set([least, ...between, greatest])];
}
