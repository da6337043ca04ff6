// A rule's measures. Each is one division of whole numbers, so a value that equals a bound is not rounded past it.

/** In the order of `MEASURES` in src/model/measures.ts. */
enum Measure {
  Support,
  Confidence,
  Lift,
  Interest,
  Leverage,
  Conviction,
  Jaccard,
  Kulczynski,
  Certainty,
  Zhang,
}

function zhang(both: f64, left: f64, right: f64, all: f64): f64 {
  const scale = max(both * (all - left), left * (right - both));
  return scale === 0 ? 0 : (both * all - left * right) / scale;
}

/** From the baskets that hold both sides, the antecedent and the consequent, and the number of all baskets. */
export function measureOf(measure: Measure, both: f64, left: f64, right: f64, all: f64): f64 {
  const excess = both * all - left * right;
  switch (measure) {
    case Measure.Support:
      return both / all;
    case Measure.Confidence:
      return both / left;
    case Measure.Lift:
      return (both * all) / (left * right);
    case Measure.Interest:
      return excess / (left * all);
    case Measure.Leverage:
      return excess / (all * all);
    case Measure.Conviction:
      return both === left ? f64.POSITIVE_INFINITY : ((all - right) * left) / (all * (left - both));
    case Measure.Jaccard:
      return both / (left + right - both);
    case Measure.Kulczynski:
      return (both * (left + right)) / (2 * left * right);
    case Measure.Certainty:
      return right === all ? 0 : excess / (left * (all - right));
    case Measure.Zhang:
      return zhang(both, left, right, all);
    default:
      return unreachable();
  }
}

export function needsRight(measure: Measure): bool {
  return measure > Measure.Confidence;
}
