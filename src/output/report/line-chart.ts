// A chart of lines that holds its own legend, so that it is whole when it is saved from the page.

import type { Markish, SymbolName } from '@observablehq/plot';
import { formatCount, printable } from '../../model/text.js';
import { atTwoWidths, chart, GREY, labelWidth, type Plot, shorten } from './chart.js';
import type { Markup } from './html.js';
import { figure } from './page.js';

export interface Point {
  x: number | string;
  y: number;
  /** For a whisker. */
  range?: [number, number];
  title: string;
  isRinged: boolean;
  isHollow: boolean;
}

export interface Line {
  /** The legend may break between these. */
  label: string[];
  colour: string;
  /** Lines of one colour differ by this index of `STYLES`. */
  style: number;
  points: Point[];
}

export interface LineChart {
  heading: string;
  /** On a `point` scale the values are texts, in the order in which they come. */
  x: { label: string; type: 'log' | 'linear' | 'point' };
  y: { label: string; format: (value: number) => string; canBeLog?: boolean };
  lines: Line[];
  /** What the legend says of such points, if there are any. */
  ringed: string;
  hollow: string;
  /** The value that perfect scaling would give at `x`, from the least x. */
  ideal?: (x: number, least: number) => number;
}

export const STYLES: [SymbolName, dashes?: string][] = [
  ['circle'],
  ['square', '6 4'],
  ['triangle', '1 4'],
  ['diamond', '9 4 1 4'],
  ['cross', '12 5'],
  ['star', '3 3'],
];

const INK = '#1c2430';
const RING = { r: 8, stroke: INK, strokeWidth: 1.5 };
const hollow = (colour: string) => ({ r: 4, fill: 'white', stroke: colour, strokeWidth: 1.5 });
const strokeOf = ({ colour, style }: Line) => ({ stroke: colour, strokeWidth: 2, strokeDasharray: STYLES[style][1] });
const IDEAL = { stroke: GREY, strokeWidth: 1, strokeDasharray: '4 4' };

const FRAME_HEIGHT = 240;
const LINE_HEIGHT = 18;
const SAMPLE_WIDTH = 36;
/** Above this, a linear scale would flatten all values but the largest. */
const LEAST_FOR_LOG = 1000;

interface LegendEntry {
  label: string[];
  stroke?: object;
  dot?: object;
}

function legendOf(spec: LineChart, points: Point[]): LegendEntry[] {
  const entries = [
    ...spec.lines.map((line) => ({
      label: line.label,
      stroke: strokeOf(line),
      dot: { r: 3.5, fill: line.colour, symbol: STYLES[line.style][0] },
    })),
    spec.ideal !== undefined && { label: ['perfect scaling'], stroke: IDEAL },
    points.some(({ isRinged }) => isRinged) && { label: [spec.ringed], dot: { ...RING, r: 6 } },
    points.some(({ isHollow }) => isHollow) && { label: [spec.hollow], dot: hollow(GREY) },
  ];
  return entries.filter((entry) => entry !== false);
}

/** An entry for each line of text, of which only the first has the sample. */
function wrapped({ label, ...sample }: LegendEntry, width: number): LegendEntry[] {
  const most = Math.floor(width / labelWidth(['n']));
  const lines: string[] = [];
  for (const part of label) {
    const joined = `${lines.at(-1)}, ${printable(part)}`;
    if (lines.length > 0 && joined.length <= most) lines[lines.length - 1] = joined;
    else lines.push(shorten(part, most));
  }
  return lines.map((line, index) => ({ label: [line], ...(index === 0 && sample) }));
}

/** `left` and `top` are from the lower left corner of the frame. */
function legendMarks(plot: Plot, entries: LegendEntry[], left: number, top: number): Markish[] {
  const dash = {
    draw(path: { moveTo(x: number, y: number): void; lineTo(x: number, y: number): void }) {
      path.moveTo(-SAMPLE_WIDTH / 2, 0);
      path.lineTo(SAMPLE_WIDTH / 2, 0);
    },
  };
  return entries.map(({ label, stroke, dot }, index) => {
    const at = { frameAnchor: 'bottom-left', dx: left + SAMPLE_WIDTH / 2, dy: top + index * LINE_HEIGHT } as const;
    return [
      stroke && plot.vector([0], { ...at, ...stroke, shape: dash, anchor: 'start' }),
      dot && plot.dot([0], { ...at, ...dot }),
      plot.text(label, { ...at, dx: left + SAMPLE_WIDTH + 8, lineAnchor: 'middle' }),
    ];
  });
}

/** The measured values, less those whose labels would run into that of a larger one. */
function ticksAmong(values: number[], isLog: boolean, width: number): number[] {
  const scaled = isLog ? Math.log : Number;
  const pixels = width / (scaled(Math.max(...values)) - scaled(values[0]));
  const ticks = values.slice(-1);
  for (const value of values.toReversed()) {
    const last = ticks.at(-1) as number;
    const needed = 5 + labelWidth([formatCount(last) + formatCount(value)]) / 2;
    if ((scaled(last) - scaled(value)) * pixels >= needed) ticks.push(value);
  }
  return ticks.reverse();
}

function draw(spec: LineChart, width: number): Promise<Markup> {
  const { x, y, lines, ideal } = spec;
  const points = lines.flatMap((line) => line.points);
  const most = Math.max(...points.map((point) => point.range?.[1] ?? point.y));
  const powers = y.canBeLog && most > LEAST_FOR_LOG ? Math.ceil(Math.log10(most)) : 0;
  const yTicks = [0, ...Array.from({ length: powers }, (_, power) => 10 ** (power + 1))];
  const marginLeft = 14 + labelWidth([y.format(powers > 0 ? 10 ** powers : 2 * most || 1), y.format(0.75 * most)]);
  const room = width - marginLeft - 48;

  const values = [...new Set(points.map((point) => point.x))];
  const numbers = values.map(Number).sort((a, b) => a - b);
  const textOf = (value: unknown): string => shorten(String(value), 16);
  const textWidth = labelWidth(values.map(textOf));
  const isUpright = x.type === 'point' && textWidth * values.length > room + 24;
  const axisHeight = isUpright ? 32 + textWidth : 40;
  const legend = legendOf(spec, points).flatMap((entry) => wrapped(entry, width - SAMPLE_WIDTH - 12));
  const marginBottom = axisHeight + 10 + LINE_HEIGHT * legend.length;

  return chart(spec.heading, (plot) => ({
    ...{ width, height: 34 + FRAME_HEIGHT + marginBottom, marginTop: 34, marginRight: 24, marginBottom, marginLeft },
    style: { fontSize: '12px', color: INK, background: 'white' },
    grid: true,
    x: {
      ...{ label: x.label, type: x.type, labelOffset: axisHeight - 4, labelAnchor: 'center', labelArrow: 'none' },
      ...(x.type === 'point'
        ? { domain: values, tickFormat: textOf, tickRotate: isUpright ? -90 : 0 }
        : { ticks: ticksAmong(numbers, x.type === 'log', room), tickFormat: formatCount, inset: 12 }),
      // The same as a log scale from 1 on, but that would leave 8 and 64 without their labels.
      ...(x.type === 'log' && { type: 'symlog', constant: 1e-6 }),
    },
    y: {
      ...{ label: powers > 0 ? `${y.label} (log scale)` : y.label, tickFormat: y.format, labelArrow: 'none' },
      ...(powers > 0
        ? { type: 'symlog', domain: [0, 10 ** powers], ticks: yTicks }
        : {
            domain: most > 0 ? undefined : [0, 1],
            zero: true,
            nice: true,
            ticks: y.canBeLog ? Math.min(6, most || 1) : 6,
          }),
    },
    marks: [
      plot.ruleY([0]),
      ideal && plot.line(numbers, { x: (at) => at, y: (at) => ideal(at, numbers[0]), ...IDEAL }),
      lines.map(({ points, ...line }) => {
        const dots = { x: 'x', y: 'y', symbol: STYLES[line.style][0], title: ({ title }: Point) => printable(title) };
        const whiskers = { x: 'x', y1: ({ range }: Point) => range?.[0], y2: ({ range }: Point) => range?.[1] };
        return [
          plot.ruleX(points, { ...whiskers, stroke: line.colour }),
          plot.line(points, { x: 'x', y: 'y', ...strokeOf({ ...line, points }) }),
          plot.dot(points, { ...dots, filter: 'isHollow', ...hollow(line.colour) }),
          plot.dot(points, { ...dots, filter: (point) => !point.isHollow, r: 3.5, fill: line.colour }),
        ];
      }),
      plot.dot(points, { x: 'x', y: 'y', filter: 'isRinged', ...RING }),
      legendMarks(plot, legend, 4 - marginLeft, axisHeight + 16),
    ],
  }));
}

export const lineChart = async (spec: LineChart): Promise<Markup> =>
  figure(await atTwoWidths((width) => draw(spec, width)));
