// Where a measure's values lie along a slider or an axis.

export type Scale = ReturnType<typeof scaleOf>;

interface Warp {
  to(value: number): number;
  from(warped: number): number;
  ticks(low: number, high: number, wanted: number): number[];
}

/** The room at an end for values that no scale reaches: the infinities, and 0 among logarithms. */
const OFF_SCALE = 0.08;
const SKEWED = /^(count|support|lift|conviction|chi2|oddsRatio|value|ratio|restSupport|\w+Count)$/;

const clamped = (share: number): number => Math.min(1, Math.max(0, share));
const integers = (from: number, to: number): number[] => Array.from({ length: to - from + 1 }, (_, at) => from + at);

const LINEAR: Warp = {
  to: (value) => value,
  from: (warped) => warped,
  ticks(low, high, wanted) {
    const rough = (high - low) / wanted;
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = power * ([1, 2, 5].find((digit) => digit * power >= 0.7 * rough) ?? 10);
    const first = Math.floor(low / step);
    return integers(0, 2 * wanted + 1).map((steps) => Number(((first + steps) * step).toPrecision(12)));
  },
};

const LOGARITHMIC: Warp = {
  to: Math.log10,
  from: (warped) => 10 ** warped,
  ticks(low, high) {
    const powers = integers(Math.floor(Math.log10(low)), Math.ceil(Math.log10(high)));
    return [1, 5, 2].flatMap((digit) => powers.map((power) => Number(`${digit}e${power}`)));
  },
};

/** The logarithm of p's logarithm. On a plain one that reaches 1e-300, 0.05 and 0.001 would be the same pixel. */
const P_VALUES: Warp = {
  to: (p) => -Math.log1p(-Math.log10(p)),
  from: (warped) => 10 ** -Math.expm1(-warped),
  ticks(low, high) {
    const usual = [1, 0.01, 1e-5, 1e-10, 1e-30, 1e-100, 1e-300, 0.1, 1e-3, 1e-20, 1e-50, 1e-200];
    return usual.filter((p) => p >= low && p <= high).length > 2 ? usual : LOGARITHMIC.ticks(low, high, 0);
  },
};

export function scaleOf(name: string, values: Float64Array) {
  let [least, greatest, leastPositive, greatestFinite] = [Infinity, -Infinity, Infinity, -Infinity];
  let [leastFinite, isWhole] = [Infinity, true];
  for (let rule = 0; rule < values.length; rule++) {
    const value = values[rule];
    if (value < least) least = value;
    if (value > greatest) greatest = value;
    if (value > 0 && value < leastPositive) leastPositive = value;
    if (value < Infinity && value > greatestFinite) greatestFinite = value;
    if (value > -Infinity && value < leastFinite) leastFinite = value;
    if (value % 1) isWhole = false;
  }
  const isWide = least >= 0 && greatestFinite > 10 * leastPositive;
  const warp = isWide && name === 'p' ? P_VALUES : isWide && SKEWED.test(name) ? LOGARITHMIC : LINEAR;
  const [low, high] = [warp === LINEAR ? leastFinite : leastPositive, greatestFinite];
  const [start, end] = [least < low ? OFF_SCALE : 0, greatest > high ? 1 - OFF_SCALE : 1];
  const [origin, span] = [warp.to(low), warp.to(high) - warp.to(low)];
  return {
    least,
    greatest,
    isWhole,
    /** How far from 0 the finite values go. */
    reach: Math.max(-leastFinite, greatestFinite),
    isLogarithmic: warp !== LINEAR,
    /** From 0 to 1. */
    place(value: number): number {
      if (value === Infinity) return 1;
      if (value === -Infinity || (value === 0 && warp !== LINEAR)) return 0;
      return span > 0 ? start + (end - start) * clamped((warp.to(value) - origin) / span) : 0.5;
    },
    /** The inverse of `place`. */
    valueAt(place: number): number {
      if (start > 0 && place < start / 2) return least;
      if (end < 1 && place > (1 + end) / 2) return greatest;
      return span > 0 ? warp.from(origin + span * clamped((place - start) / (end - start))) : low;
    },
    /** Round values, the roundest first, for an axis with room for about so many. */
    ticks(wanted: number): number[] {
      if (!(span > 0)) return [least, greatest].map((value) => Number(value.toPrecision(3)));
      const offScale = [least, greatest].filter((value) => value < low || value > high);
      return [...offScale, ...warp.ticks(low, high, wanted).filter((tick) => tick >= low && tick <= high)];
    },
  };
}
