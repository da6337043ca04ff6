// Dragging a box over the scatter sets the bounds of its two measures.

import { element } from '../dom.js';
import type { Column } from '../rule-set.js';
import type { Bounds, Selection } from '../selection.js';
import { roundValueAt } from '../stops.js';
import type { Axes } from './axes.js';

/** In pixels. Anything smaller was a click. */
const LEAST_SIDE = 5;

/** An edge beyond the last rule sets no bound. */
function boundsOf(column: Column, places: number[]): Bounds {
  const [from, to] = [Math.min(...places), Math.max(...places)];
  const { least, greatest, place } = column.scale;
  return {
    least: from > place(least) ? roundValueAt(column, from) : undefined,
    greatest: to < place(greatest) ? roundValueAt(column, to) : undefined,
  };
}

/** Gives the box, to be laid over the canvas. A finger does not draw one, as it has to scroll the page. */
export function brush(selection: Selection, canvas: HTMLElement, currentAxes: () => Axes | undefined): HTMLElement {
  const box = element('div', { class: 'brush', hidden: true });
  let start: { x: number; y: number } | undefined;
  canvas.addEventListener('pointerdown', ({ pointerType, pointerId, button, offsetX: x, offsetY: y }) => {
    if (pointerType === 'touch' || button !== 0) return;
    start = { x, y };
    canvas.setPointerCapture(pointerId);
  });
  canvas.addEventListener('pointermove', ({ offsetX: x, offsetY: y }) => {
    if (!start) return;
    const [width, height] = [Math.abs(x - start.x), Math.abs(y - start.y)];
    box.hidden = Math.min(width, height) < LEAST_SIDE;
    box.style.translate = `${Math.min(x, start.x)}px ${Math.min(y, start.y)}px`;
    Object.assign(box.style, { width: `${width}px`, height: `${height}px` });
  });
  canvas.addEventListener('pointerup', ({ offsetX: x, offsetY: y }) => {
    const axes = currentAxes();
    if (!start || !axes || box.hidden) return;
    selection.limit(axes.across, boundsOf(axes.across, [axes.placeAcross(start.x), axes.placeAcross(x)]));
    selection.limit(axes.up, boundsOf(axes.up, [axes.placeUp(start.y), axes.placeUp(y)]));
  });
  canvas.addEventListener('lostpointercapture', () => {
    start = undefined;
    box.hidden = true;
  });
  return box;
}
