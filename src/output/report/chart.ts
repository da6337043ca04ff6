// Draws Observable Plot charts to SVG markup, with no browser.
import type * as PlotModule from '@observablehq/plot';
import { printable } from '../../model/text.js';
import { html, Markup } from './html.js';

export type Plot = typeof PlotModule;

export const WIDTHS = { narrow: 310, half: 520, full: 1080 };
export const BLUE = '#3565c0';
/** Kept for what is wrong, so it is not in the palette. */
export const RED = '#d1352b';
export const GREY = '#8a93a3';
export const GOLD = '#e8a317';
const PALETTE = [BLUE, GOLD, '#3ca951', '#a463f2', '#4cb8c4', '#ff8ab7', '#9c6b4e', '#97bbf5', '#566172', '#b5c93a'];

export const seriesColour = (index: number): string => PALETTE[index % PALETTE.length];

export async function chart(description: string, describe: (plot: Plot) => PlotModule.PlotOptions): Promise<Markup> {
  const [plot, { parseHTML }] = await Promise.all([import('@observablehq/plot'), import('linkedom')]);
  const svg = plot.plot({
    document: parseHTML('<!doctype html><html></html>').document,
    width: WIDTHS.half,
    ariaLabel: description,
    style: { fontSize: '12px' },
    ...describe(plot),
  });
  return new Markup(svg.outerHTML);
}

/** Its text would shrink with it, so a chart is drawn twice. browser/styles/page.css shows the one that fits. */
export async function atTwoWidths(draw: (width: number) => Promise<Markup>): Promise<Markup> {
  const [wide, narrow] = await Promise.all([draw(WIDTHS.half), draw(WIDTHS.narrow)]);
  return html`<div class="wide">${wide}</div><div class="narrow">${narrow}</div>`;
}

export function legend(entries: [label: string, colour: string][]): Markup {
  const swatches = entries.map(([label, colour]) => html`<li><i style="background: ${colour}"></i>${label}</li>`);
  return html`<ul class="legend">${swatches}</ul>`;
}

/** An item as a label of at most `length` characters. */
export function shorten(text: string, length: number): string {
  const characters = Array.from(printable(text));
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : characters.join('');
}

/** Room for labels, whose true width only a browser knows. */
export const labelWidth = (labels: string[]): number => 7.2 * Math.max(0, ...labels.map(({ length }) => length));
