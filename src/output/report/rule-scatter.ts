import type { Rule } from '../../model/results.js';
import { formatCount, formatPercent, printable } from '../../model/text.js';
import { chart, legend, WIDTHS } from './chart.js';
import type { Markup } from './html.js';
import { section } from './page.js';

const LIFT_COLOURS = ['#f2c94c', '#7bc47f', '#2a9d9f', '#3565c0', '#3b1f74'];

const twoDigits = (value: number): number => Number(value.toPrecision(value < 10 ? 3 : 2));

export function describeRule({ antecedent, consequent, support, confidence, lift }: Rule): string {
  const measures = `support ${formatPercent(support)}, confidence ${formatPercent(confidence)}, lift ${lift.toFixed(2)}`;
  return `${printable(`${antecedent.join(', ')} → ${consequent.join(', ')}`)}\n${measures}`;
}

/** Cuts at quantiles, because a few huge lifts would leave an even scale with one colour for all the rest. */
function liftCuts(ascending: number[]): number[] {
  const quantile = (band: number): number => ascending[Math.floor((ascending.length * band) / LIFT_COLOURS.length)];
  const cuts = new Set(LIFT_COLOURS.map((_, band) => twoDigits(quantile(band))).slice(1));
  return [...cuts].filter((cut) => cut > ascending[0] && cut <= ascending[ascending.length - 1]);
}

export async function ruleScatter(shown: Rule[], total: number): Promise<Markup> {
  const rules = shown.toSorted((a, b) => a.lift - b.lift);
  const cuts = liftCuts(rules.map(({ lift }) => lift));
  const colours = LIFT_COLOURS.slice(-cuts.length - 1);
  const bounds = [twoDigits(rules[0].lift), ...cuts, twoDigits(rules[rules.length - 1].lift)];
  const supports = rules.map(({ support }) => support);
  // Most rules lie just above the threshold, and would be one smear beside a few common ones.
  const logarithmic = Math.max(...supports) > 10 * Math.min(...supports);
  const svg = await chart('Support against confidence', (plot) => ({
    width: WIDTHS.full,
    height: 360,
    marginTop: 28,
    marginLeft: 56,
    marginRight: 30,
    marginBottom: 42,
    inset: 8,
    grid: true,
    x: {
      type: logarithmic ? 'log' : 'linear',
      label: logarithmic ? 'Support (log scale)' : 'Support',
      tickFormat: formatPercent,
    },
    y: { label: 'Confidence', tickFormat: formatPercent, ticks: 6, nice: true },
    color: { type: 'identity' },
    marks: [
      plot.dot(rules, {
        x: 'support',
        y: 'confidence',
        r: rules.length > 300 ? 3 : 5,
        fill: ({ lift }) => colours[cuts.filter((cut) => lift >= cut).length],
        fillOpacity: 0.8,
        title: describeRule,
      }),
    ],
  }));
  const scope =
    total > rules.length ? `the first ${formatCount(rules.length)} of ${formatCount(total)} rules` : 'every rule';
  return section(
    'full',
    'Support against confidence',
    `A dot for ${scope}, coloured by lift. Point at one to read it.`,
    [legend(colours.map((colour, band) => [`lift ${bounds[band]} to ${bounds[band + 1]}`, colour])), svg],
  );
}
