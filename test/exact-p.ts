// Fisher's one-sided test in big integers.

function binomial(n, k) {
  let ways = 1n;
  for (let i = 1; i <= k; i++) ways = (ways * BigInt(n - k + i)) / BigInt(i);
  return ways;
}

/** As a numerator and a denominator. It takes time by the square of `left`. */
export function exactP(both, left, right, all) {
  let ways = 0n;
  for (let shared = Math.max(both, left + right - all); shared <= Math.min(left, right); shared++)
    ways += binomial(right, shared) * binomial(all - right, left - shared);
  return [ways, binomial(all, left)];
}

/** For large sides: each chance as a multiple of that of `both`, to 100 bits. */
export function preciseP(both, left, right, all) {
  const [l, r, rest] = [left, right, all - left - right].map(BigInt);
  let [upper, lower] = [0n, 0n];
  for (let k = BigInt(both), term = 1n << 128n; term > 0n; k++) {
    upper += term;
    term = (term * (l - k) * (r - k)) / ((k + 1n) * (rest + k + 1n));
  }
  for (let k = BigInt(both), term = 1n << 128n; term > lower >> 100n; k--) {
    term = (term * k * (rest + k)) / ((l - k + 1n) * (r - k + 1n));
    lower += term;
  }
  return [upper, upper + lower];
}

export function toDouble([numerator, denominator]) {
  const shift = denominator.toString(2).length - numerator.toString(2).length;
  return (Number((numerator << BigInt(shift + 64)) / denominator) / 2 ** 64) * 2 ** -shift;
}
