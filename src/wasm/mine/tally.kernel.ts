// Counting items, and counting the itemsets that rows with optional items stand for.
import { Ints } from '../common/memory.kernel';

export function countItems(offsets: Ints, items: Ints, rows: i32, counts: Ints): void {
  for (let i = 0, end = offsets[rows]; i < end; i++) counts.increment(items[i]);
}

export function longestRow(offsets: Ints, rows: i32): i32 {
  let longest = 0;
  for (let row = 0; row < rows; row++) longest = max(longest, offsets[row + 1] - offsets[row]);
  return longest;
}

/** Rows with fewer fixed and optional items than this are counted by their shape first. */
const SHAPES = 32;
const BY_SHAPE = memory.data(4 * SHAPES * SHAPES, 16);

/** Adds the number of itemsets of each size in the range to the float at index `size` of `bySize`. */
export function countSizes(offsets: Ints, optional: Ints, rows: i32, minSize: i32, maxSize: i32, bySize: usize): void {
  const byShape = changetype<Ints>(BY_SHAPE);
  for (let row = 0; row < rows; row++) {
    const free = optional[row];
    const fixed = offsets[row + 1] - offsets[row] - free;
    if ((free | fixed) < SHAPES) byShape.increment(free * SHAPES + fixed);
    else addChoices(1, fixed, free, minSize, maxSize, bySize);
  }
  for (let shape = 0; shape < SHAPES * SHAPES; shape++) {
    if (byShape[shape] > 0) addChoices(byShape[shape], shape % SHAPES, shape / SHAPES, minSize, maxSize, bySize);
    byShape[shape] = 0;
  }
}

function addChoices(rows: f64, fixed: i32, free: i32, minSize: i32, maxSize: i32, bySize: usize): void {
  const least = max(0, minSize - fixed);
  const most = min(free, maxSize - fixed);
  let ways: f64 = 1;
  for (let i = 0; i < min(least, free - least); i++) ways = nearest((ways * (free - i)) / (i + 1));
  for (let chosen = least; chosen <= most; chosen++) {
    const slot = bySize + (usize(fixed + chosen) << 3);
    store<f64>(slot, load<f64>(slot) + rows * ways);
    if (chosen < most) ways = nearest((ways * (free - chosen)) / (chosen + 1));
  }
}

const STEPS = 16;
const WAYS = memory.data(STEPS * 4, 16);

/**
 * How many itemsets items with these counts among `baskets` make, if they are independent. On a log scale each item
 * takes a step down from all the baskets, and this counts the choices of items whose steps stay above the threshold.
 */
export function expectedItemsets(counts: Ints, items: i32, baskets: i32, minCount: i32): f32 {
  const stepsPerHalving = f32(STEPS) / Mathf.log2(f32(baskets) / f32(minCount));
  memory.fill(WAYS, 0, STEPS * 4);
  store<f32>(WAYS, 1);
  let total: f32 = 1;
  for (let i = 0; i < items; i++) {
    const steps = max(0, i32(nearest(stepsPerHalving * Mathf.log2(f32(baskets) / f32(counts[i])))));
    for (let to = STEPS - 1; to >= steps; to--) {
      const more = load<f32>(WAYS + 4 * (to - steps));
      store<f32>(WAYS + 4 * to, load<f32>(WAYS + 4 * to) + more);
      total += more;
    }
  }
  return total;
}
