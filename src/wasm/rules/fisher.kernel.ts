// Fisher's exact test, one-sided: the upper tail of the hypergeometric distribution.
//
// Log-factorials of billions would cancel to a few digits. So ln n! is split into n ln n − n and a small remainder, as
// in Loader's "Fast and accurate computation of binomial probabilities" (2000). The large parts then sum to each cell's
// deviance from its expected count, which follows from the exact difference of the two.

const TWO_PI = 2 * Math.PI;
const NEGLIGIBLE = 1e-17;

/** ln n! − (n ln n − n) */
function remainder(n: f64): f64 {
  if (n < 16) {
    let ratio: f64 = 1;
    for (let factor: f64 = 1; factor <= n; factor++) ratio *= factor / n;
    return n + Math.log(ratio);
  }
  const t = 1 / (n * n);
  const stirling = 1.0 / 12 - t * (1.0 / 360 - t * (1.0 / 1260 - t * (1.0 / 1680 - t / 1188)));
  return Math.log(TWO_PI * n) / 2 + stirling / n;
}

/** count ln(count / expected) − surplus, where `surplus` is count − expected. */
function deviance(count: f64, expected: f64, surplus: f64): f64 {
  if (count === 0) return expected;
  const ratio = surplus / (count + expected);
  if (abs(ratio) > 0.3) return count * Math.log(count / expected) - surplus;
  let sum = surplus * ratio;
  let power = 2 * count * ratio;
  for (let odd: f64 = 3; abs(power) > NEGLIGIBLE * sum; odd += 2) {
    power *= ratio * ratio;
    sum += power / odd;
  }
  return sum;
}

function cellTerm(count: f64, row: f64, column: f64, all: f64, surplus: f64): f64 {
  return remainder(count) + deviance(count, (row * column) / all, surplus);
}

/** `all` times the number by which `both` passes what independence would give. */
export function exactExcess(both: f64, left: f64, right: f64, all: f64): f64 {
  return f64(i64(both) * i64(all) - i64(left) * i64(right));
}

/** The logarithm of the chance that exactly `both` baskets hold the two sides. */
function logChance(both: f64, left: f64, right: f64, all: f64): f64 {
  const surplus = exactExcess(both, left, right, all) / all;
  const margins = remainder(left) + remainder(all - left) + remainder(right) + remainder(all - right) - remainder(all);
  return (
    margins -
    cellTerm(both, left, right, all, surplus) -
    cellTerm(left - both, left, all - right, all, -surplus) -
    cellTerm(right - both, all - left, right, all, -surplus) -
    cellTerm(all - left - right + both, all - left, all - right, all, surplus)
  );
}

/** For a `both` above the mean, from which the terms only fall. */
function upperTail(both: f64, left: f64, right: f64, all: f64): f64 {
  let sum: f64 = 1;
  for (let shared = both, term: f64 = 1; term > NEGLIGIBLE * sum; shared++) {
    term *= ((left - shared) * (right - shared)) / ((shared + 1) * (all - left - right + shared + 1));
    sum += term;
  }
  return Math.exp(logChance(both, left, right, all) + Math.log(sum));
}

/** To 13 digits, so that a p of exactly 1/20 is 0.05. A smaller one is too far from any such threshold to matter. */
function rounded(p: f64): f64 {
  if (p < 1e-10) return p;
  let scale = 1e13;
  while (p * scale < 1e12) scale *= 10;
  return nearest(p * scale) / scale;
}

/** The chance that independent sides would share `both` baskets or more. It is the same for the mirrored rule. */
export function fisher(both: f64, oneSide: f64, otherSide: f64, all: f64): f64 {
  const left = min(oneSide, otherSide);
  const right = max(oneSide, otherSide);
  if (both <= max(0, left + right - all)) return 1;
  if (exactExcess(both, left, right, all) > 0) return rounded(upperTail(both, left, right, all));
  // Fewer than `both` with the right side are more than `left - both` without it.
  return rounded(1 - upperTail(left - both + 1, left, all - right, all));
}
