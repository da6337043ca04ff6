// Bars whose labels stand above them, so that long ones fit a phone. Each has its figure, so there is no axis.
import type { Markish } from '@observablehq/plot';
import { printable } from '../../model/text.js';
import { atTwoWidths, chart, type Plot, shorten } from './chart.js';
import type { Markup } from './html.js';
import { figure } from './page.js';

export interface Bar {
  label: string;
  /** NaN gives neither a bar nor a figure. */
  value: number;
  colour: string;
  title: string;
  /** For a whisker. */
  range?: [number, number];
}

/** With a label of one line. */
const ROW_HEIGHT = 34;
const LINE_HEIGHT = 14;
const MOST_LINES = 4;
/** Products are often named in capitals. */
const CAPITAL_WIDTH = 8.2;
const MARGIN = { marginTop: 4, marginRight: 52, marginBottom: 2, marginLeft: 2 };
/** Text stays legible where the baseline crosses it. */
const HALO = { textAnchor: 'start', stroke: 'white', fill: 'currentColor' } as const;

/** Breaks after a space where it can. Patterns often differ only in their last item, so they are cut short late. */
function linesOf(label: string, length: number): string[] {
  const lines = printable(label).match(new RegExp(`.{1,${length}}(?: +|$)|.{1,${length}}`, 'gsu')) ?? [''];
  if (lines.length <= MOST_LINES) return lines;
  return [...lines.slice(0, MOST_LINES - 1), shorten(lines.slice(MOST_LINES - 1).join(''), length)];
}

/** A dashed line marks the `baseline`. */
export async function barChart(
  heading: string,
  given: Bar[],
  format: (value: number) => string,
  baseline?: number,
): Promise<Markup> {
  const end = ({ range, value }: Bar): number => range?.[1] ?? value;
  function draw(width: number): Promise<Markup> {
    let height = 0;
    // Each `middle` is that of a bar, in pixels from the top.
    const bars = given.map((bar) => {
      const lines = linesOf(bar.label, Math.floor(width / CAPITAL_WIDTH));
      height += ROW_HEIGHT + LINE_HEIGHT * (lines.length - 1);
      return { ...bar, label: lines.join('\n'), middle: height - 9.5 };
    });
    const marks = (plot: Plot): Markish[] => [
      plot.rect(bars, {
        ...{ x1: 0, x2: 'value', fill: 'colour', title: 'title' },
        ...{ y1: ({ middle }) => middle - 6.5, y2: ({ middle }) => middle + 6.5 },
      }),
      baseline === undefined ? null : plot.ruleX([baseline], { strokeDasharray: '3 3', strokeOpacity: 0.6 }),
      plot.ruleY(bars, { y: 'middle', x1: ({ range }) => range?.[0], x2: end, strokeWidth: 1.5 }),
      plot.text(bars, { x: end, y: 'middle', text: ({ value }) => format(value), dx: 5, ...HALO }),
      plot.text(bars, {
        ...{ y: 'middle', text: 'label', frameAnchor: 'left', ...HALO },
        ...{ lineAnchor: 'bottom', lineHeight: LINE_HEIGHT / 12, dy: -11.5 },
      }),
    ];
    return chart(heading, (plot) => ({
      ...{ width, height: MARGIN.marginTop + height + MARGIN.marginBottom, ...MARGIN },
      x: { domain: [0, Math.max(...bars.map((bar) => end(bar) || 0)) || 1], axis: null },
      y: { domain: [height, 0], axis: null },
      color: { type: 'identity' },
      marks: marks(plot),
    }));
  }
  return figure(await atTwoWidths(draw));
}
