// Which measures bound, order and describe the rules of a request.
import { CORRECTIONS, type Significance } from '../../../jobs/significance.js';
import { listOf } from '../../input/options.js';
import { oneOf, UsageError } from '../../model/errors.js';
import { approximately } from '../../model/fraction.js';
import {
  FURTHER_MEASURES,
  MEASURES,
  type Measure,
  measureNamed,
  USUAL_MEASURES,
} from '../../model/results/measures.js';
import type { RuleStyle } from '../../output/rule-lines.js';
import type { RuleFilter } from '../../wasm/rules/rule-search.js';
import { checkShare } from '../itemsets/mining-options.js';
import type { RuleOptions } from '../options/option-types.js';

export interface MeasureRequest extends Pick<RuleStyle, 'measures' | 'tableMeasures'> {
  bounds: RuleFilter['bounds'];
  sortBy: Measure;
  significance: Significance | undefined;
}

export const dashed = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

function checkBounds({ min = {}, max = {} }: RuleOptions): RuleFilter['bounds'] {
  return [...new Set([...Object.keys(min), ...Object.keys(max)])].map((name) => {
    const measure = oneOf('A bound', name, MEASURES);
    const [least, most] = [min[measure] ?? Number.NEGATIVE_INFINITY, max[measure] ?? Number.POSITIVE_INFINITY];
    if (!(least <= most))
      throw new UsageError(
        `--min-${dashed(measure)} and --max-${dashed(measure)} take plain numbers such as 0.5, the first no higher than the second.`,
      );
    return { measure, least, most };
  });
}

function checkSignificance({ significance, correction }: RuleOptions): Significance | undefined {
  if (significance === undefined) {
    if (correction !== undefined) throw new UsageError('--correction needs a level, as in --significance 0.01.');
    return undefined;
  }
  return {
    level: approximately(checkShare('--significance', significance)),
    correction: oneOf('--correction', correction ?? 'holm', CORRECTIONS),
  };
}

function namedMeasures({ measures }: RuleOptions): Measure[] {
  const names = listOf(measures).flatMap((list) => list.split(',').map((name) => measureNamed(name.trim())));
  const named = names.map((name) => oneOf('--measures', name, [...MEASURES, 'all']));
  return MEASURES.filter((measure) => named.includes(measure) || named.includes('all'));
}

export function checkMeasures(options: RuleOptions): MeasureRequest {
  const bounds = checkBounds(options);
  const sortBy = oneOf('--sort-by', measureNamed(options.sortBy ?? 'support'), MEASURES);
  const significance = checkSignificance(options);
  const filtering = [...bounds.map(({ measure }) => measure), ...(significance ? ['p'] : [])];
  const shown = new Set([
    ...(['confidence', 'lift', sortBy] as const),
    ...namedMeasures(options),
    ...FURTHER_MEASURES.filter((measure) => filtering.includes(measure)),
  ]);
  return {
    ...{ bounds, sortBy, significance },
    measures: [...USUAL_MEASURES, ...FURTHER_MEASURES.filter((measure) => shown.has(measure))],
    tableMeasures: MEASURES.filter((measure) => measure !== 'support' && shown.has(measure)),
  };
}
