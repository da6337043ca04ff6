// Rules as lines of bytes, through a kernel. An infinite conviction is `null` in JSON and `inf` elsewhere.
import { MEASURES, type Measure } from '../model/measures.js';
import type { Rule } from '../model/results.js';
import type { Rules } from '../model/rules.js';
import { type RuleLineStyle, ruleLines, type Texts } from '../wasm/format.js';
import { MEASURE_WIDTH } from '../wasm/kernels.generated.js';
import { countColumns, countFields, type Format, setMarks, spellItem, tableHead } from './formats.js';

export interface RuleStyle {
  format: Format;
  baskets: number;
  approximate: boolean;
  /** A measure that the table shows besides its usual ones. */
  extra: Measure;
}

function tableMeasures({ extra }: RuleStyle): Measure[] {
  return ['support', 'confidence', 'lift'].includes(extra) ? ['confidence', 'lift'] : ['confidence', 'lift', extra];
}

export function ruleHeader(style: RuleStyle): string {
  const { format, approximate } = style;
  if (format === 'csv')
    return `antecedent,consequent,count,${MEASURES.join(',')}${approximate ? ',approximate' : ''}\n`;
  if (format !== 'table') return '';
  const measures = tableMeasures(style).map((measure) => measure.padStart(MEASURE_WIDTH));
  return tableHead([...measures, 'rule'], style);
}

/** The support follows from the count, and is written with it. `before` gives the text before each other measure. */
function everyMeasure(before: (measure: Measure) => string, end: string): [Measure, string][] {
  return MEASURES.slice(1).map((measure, index) => [measure, MEASURES[index + 2] ? before(MEASURES[index + 2]) : end]);
}

function shapeOf(style: RuleStyle): Pick<RuleLineStyle, 'aroundItems' | 'betweenSides' | 'measures'> {
  const { format, approximate } = style;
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
        measures: tableMeasures(style).map((measure) => [measure, '  ']),
      };
    case 'csv':
      return {
        aroundItems: ({ count, support }) => [open, `${close},${count},${support},`],
        betweenSides: `${close},${open}`,
        measures: everyMeasure(() => ',', approximate ? ',true\n' : '\n'),
      };
    default:
      return {
        aroundItems: ({ count, support }) => [
          '{"antecedent":[',
          `],"count":${count},"support":${support},"confidence":`,
        ],
        betweenSides: '],"consequent":[',
        measures: everyMeasure((measure) => `,"${measure}":`, approximate ? ',"approximate":true}\n' : '}\n'),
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

/** One line of the table without the kernel, for the few that a terminal shows. */
export function ruleTableLine(rule: Rule, style: RuleStyle): string {
  const { aroundItems, betweenSides, measures } = shapeOf(style);
  const figures = measures.map(
    ([name, after]) => (Number.isFinite(rule[name]) ? rule[name].toFixed(3) : 'inf').padStart(MEASURE_WIDTH) + after,
  );
  const sides = [rule.antecedent, rule.consequent].map((items) =>
    items.map((item) => spellItem(item, 'table')).join(', '),
  );
  return aroundItems(countFields(rule.count, style.baskets)).join(figures.join('') + sides.join(betweenSides));
}
