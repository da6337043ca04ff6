// Bars whose labels stand above them, so that long ones fit a phone. Each has its figure, so there is no axis.
import type { Markish } from '@observablehq/plot';
import { atTwoWidths, chart, type Plot, shorten } from './chart.js';
import type { Markup } from './html.js';
import { figure } from './page.js';

export interface Bar {
  label: string;
  value: number;
  colour: string;
  title: string;
  /** For a whisker. */
  range?: [number, number];
}

const ROW_HEIGHT = 34;
/** Products are often named in capitals. */
const CAPITAL_WIDTH = 8.2;
const MARGIN = { marginTop: 4, marginRight: 52, marginBottom: 2, marginLeft: 2 };
/** Text stays legible where the baseline crosses it. */
const HALO = { textAnchor: 'start', stroke: 'white', fill: 'currentColor' } as const;

/** A dashed line marks the `baseline`. */
export async function barChart(
  heading: string,
  given: Bar[],
  format: (value: number) => string,
  baseline?: number,
): Promise<Markup> {
  // Placed by number, since two can have the same label.
  const bars = given.map((bar, place) => ({ ...bar, place }));
  const end = ({ range, value }: Bar): number => range?.[1] ?? value;
  const marks = (plot: Plot, width: number): Markish[] => [
    plot.barX(bars, { x: 'value', y: 'place', fill: 'colour', title: 'title', insetTop: 18, insetBottom: 3 }),
    baseline === undefined ? null : plot.ruleX([baseline], { strokeDasharray: '3 3', strokeOpacity: 0.6 }),
    plot.ruleY(bars, { y: 'place', x1: ({ range }) => range?.[0], x2: end, dy: 7.5, strokeWidth: 1.5 }),
    plot.text(bars, { x: end, y: 'place', text: ({ value }) => format(value), dx: 5, dy: 7.5, ...HALO }),
    plot.text(bars, {
      ...{ y: 'place', frameAnchor: 'left', dy: -8, ...HALO },
      text: ({ label }) => shorten(label, Math.floor(width / CAPITAL_WIDTH)),
    }),
  ];
  const draw = (width: number): Promise<Markup> =>
    chart(heading, (plot) => ({
      ...{ width, height: MARGIN.marginTop + ROW_HEIGHT * bars.length + MARGIN.marginBottom, ...MARGIN },
      x: { domain: [0, Math.max(...bars.map(end)) || 1], axis: null },
      y: { type: 'band', axis: null, padding: 0 },
      color: { type: 'identity' },
      marks: marks(plot, width),
    }));
  return figure(await atTwoWidths(draw));
}
