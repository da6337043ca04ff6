// The frame of the scatter: where a value lies in it, and its grid and labels.
import { svgElement } from '../dom.js';
import type { Column } from '../rule-set.js';
import { roundText } from '../wording.js';

const MARGIN = { top: 8, right: 20, bottom: 30, left: 56 };
/** The grid runs on by this much, so that no dot lies on a label. */
const OVERHANG = 7;

export class Axes {
  constructor(
    readonly across: Column,
    readonly up: Column,
    readonly width: number,
    readonly height: number,
  ) {}

  x(value: number): number {
    return Math.round(MARGIN.left + this.across.scale.place(value) * (this.width - MARGIN.left - MARGIN.right));
  }

  y(value: number): number {
    return Math.round(MARGIN.top + (1 - this.up.scale.place(value)) * (this.height - MARGIN.top - MARGIN.bottom));
  }

  placeAcross(x: number): number {
    return (x - MARGIN.left) / (this.width - MARGIN.left - MARGIN.right);
  }

  placeUp(y: number): number {
    return 1 - (y - MARGIN.top) / (this.height - MARGIN.top - MARGIN.bottom);
  }

  marks(): SVGElement[] {
    const [left, right] = [MARGIN.left - OVERHANG, this.width - MARGIN.right + OVERHANG];
    const [top, bottom] = [MARGIN.top - OVERHANG, this.height - MARGIN.bottom + OVERHANG];
    return [
      ...spacedTicks(this.across, (value) => this.x(value), this.width / 80, 46).flatMap(([x, text]) => [
        svgElement('line', { x1: x, x2: x, y1: top, y2: bottom }),
        svgElement('text', { x, y: bottom + 15, 'text-anchor': 'middle' }, text),
      ]),
      ...spacedTicks(this.up, (value) => this.y(value), this.height / 50, 20).flatMap(([y, text]) => [
        svgElement('line', { x1: left, x2: right, y1: y, y2: y }),
        svgElement('text', { x: left - 4, y: y + 4, 'text-anchor': 'end' }, text),
      ]),
    ];
  }
}

function spacedTicks(
  column: Column,
  pixelOf: (value: number) => number,
  wanted: number,
  leastGap: number,
): [pixel: number, text: string][] {
  const ticks: [number, string][] = [];
  for (const value of column.scale.ticks(Math.round(wanted))) {
    const pixel = pixelOf(value);
    if (ticks.every(([other]) => Math.abs(other - pixel) >= leastGap)) ticks.push([pixel, roundText(column, value)]);
  }
  return ticks;
}
