// Rules as lines of bytes, through a kernel. An infinite measure is `null` in JSON and `inf` elsewhere.

import type { Measure } from '../model/results/measures.js';
import type { Rule } from '../model/results/results.js';
import type { Rules } from '../model/results/rules.js';
import { LARGE_MEASURE, MEASURE_WIDTH } from '../wasm/kernels.generated.js';
import { type RuleLineStyle, ruleLines, type Texts } from '../wasm/write/format.js';
import { type Basis, countColumns, countFields, type Format, setMarks, spellItem, tableHead } from './formats.js';

export interface RuleStyle extends Basis {
  format: Format;
  /** The columns of every format that has them all, from the support on. */
  measures: Measure[];
  /** Those of a table, after the support. */
  tableMeasures: Measure[];
}

/** A longer name has its column to itself, and the figures keep their width within it. */
const paddingOf = (measure: Measure | undefined): string =>
  ' '.repeat(Math.max(0, (measure?.length ?? 0) - MEASURE_WIDTH));

export function ruleHeader(style: RuleStyle): string {
  const { format, approximate, measures, tableMeasures } = style;
  if (format === 'csv')
    return `antecedent,consequent,count,${measures.join(',')}${approximate ? ',approximate' : ''}\n`;
  if (format !== 'table') return '';
  return tableHead([...tableMeasures.map((measure) => measure.padStart(MEASURE_WIDTH)), 'rule'], style);
}

/** The support follows from the count, and is written with it. `before` gives the text before each other measure. */
function everyMeasure({ measures }: RuleStyle, before: (measure: Measure) => string, end: string): [Measure, string][] {
  return measures.slice(1).map((measure, index) => [measure, measures[index + 2] ? before(measures[index + 2]) : end]);
}

function shapeOf(style: RuleStyle): Pick<RuleLineStyle, 'aroundItems' | 'betweenSides' | 'measures'> {
  const { format, approximate, tableMeasures } = style;
  const [open, , close] = setMarks(format);
  switch (format) {
    case 'fimi':
      return {
        aroundItems: ({ count }) => ['', ` (${count}, `],
        betweenSides: ' ==> ',
        measures: [['confidence', ')\n']],
      };
    case 'spmf':
      return {
        aroundItems: ({ count }) => ['', ` #SUP: ${count} #CONF: `],
        betweenSides: ' ==> ',
        measures: [
          ['confidence', ' #LIFT: '],
          ['lift', '\n'],
        ],
      };
    case 'table':
      return {
        aroundItems: ({ columns }) => [columns, '\n'],
        betweenSides: ' => ',
        measures: tableMeasures.map((measure, index) => [measure, `  ${paddingOf(tableMeasures[index + 1])}`]),
      };
    case 'csv':
      return {
        aroundItems: ({ count, support }) => [open, `${close},${count},${support},`],
        betweenSides: `${close},${open}`,
        measures: everyMeasure(style, () => ',', approximate ? ',true\n' : '\n'),
      };
    default:
      return {
        aroundItems: ({ count, support }) => [
          '{"antecedent":[',
          `],"count":${count},"support":${support},"confidence":`,
        ],
        betweenSides: '],"consequent":[',
        measures: everyMeasure(style, (measure) => `,"${measure}":`, approximate ? ',"approximate":true}\n' : '}\n'),
      };
  }
}

/** Calls with the same `items` object must have the same style. */
export function formatRules(blocks: Iterable<Rules>, items: Texts, style: RuleStyle): Iterable<Uint8Array> {
  const { format, baskets } = style;
  return ruleLines(blocks, items, {
    ...shapeOf(style),
    separator: setMarks(format)[1],
    columnsOf: (count) => countColumns(count, baskets),
    baskets,
    isTable: format === 'table',
    infinite: format === 'jsonl' || format === 'saved' ? 'null' : 'inf',
  });
}

/** As a table shows it. */
export function roundedMeasure(measure: Measure, value: number): string {
  if (!Number.isFinite(value)) return 'inf';
  if (measure === 'p' && value === 0) return '0';
  return measure === 'p' || value >= LARGE_MEASURE ? value.toExponential(2) : value.toFixed(3);
}

/** One line of the table without the kernel, for the few that a terminal shows. */
export function ruleTableLine(rule: Rule, style: RuleStyle): string {
  const { aroundItems, betweenSides, measures } = shapeOf(style);
  const figures = measures.map(
    ([name, after]) => roundedMeasure(name, rule[name] as number).padStart(MEASURE_WIDTH) + after,
  );
  const sides = [rule.antecedent, rule.consequent].map((items) =>
    items.map((item) => spellItem(item, 'table')).join(', '),
  );
  return aroundItems(countFields(rule.count, style.baskets)).join(figures.join('') + sides.join(betweenSides));
}
