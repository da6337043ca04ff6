import { plural } from '../../../../model/text.js';
import { dropDown, element, panel, svgElement } from '../dom.js';
import type { Column } from '../rule-set.js';
import type { Bounds, Selection } from '../selection.js';
import { roundValueAt } from '../stops.js';
import { describeRule, labelOf } from '../wording.js';
import { Axes } from './axes.js';
import { Dots } from './dots.js';
import type { LiftColours } from './lift-colours.js';

// Any measure against any other. The axes span all rules, so they hold still while the selection changes.

const HEIGHT = 290;

// Dragging a box over the scatter sets the bounds of its two measures.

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

export function scatter(selection: Selection, lifts: LiftColours): HTMLElement {
  const { rules } = selection;
  const chosen = { across: rules.column('support'), up: rules.column('confidence') };
  const grid = svgElement('svg', { 'aria-hidden': 'true', preserveAspectRatio: 'none' });
  const canvas = element('canvas', { role: 'img' });
  const ring = element('div', { class: 'ring', hidden: true });
  const tip = element('div', { class: 'tip', role: 'tooltip', hidden: true });
  const box = brush(selection, canvas, () => drawn?.axes);
  const plot = element('div', { class: 'plot', style: `height: ${HEIGHT}px` }, grid, canvas, box, ring, tip);
  let drawn: { axes: Axes; dots: Dots } | undefined;

  function point(rule: number | undefined): void {
    ring.hidden = tip.hidden = rule === undefined || !box.hidden;
    if (rule === undefined || !drawn) return;
    const { axes, dots } = drawn;
    const [x, y] = [axes.x(axes.across.values[rule]), axes.y(axes.up.values[rule])];
    ring.style.translate = `${x}px ${y}px`;
    const covered = selection.selected.filter((other) => dots.spots[other] === dots.spots[rule]).length - 1;
    const more = covered > 0 ? `\nand ${plural(covered, 'more rule')} on this spot` : '';
    tip.textContent = describeRule(rules, rule, [axes.across, axes.up]) + more;
    const left = Math.max(0, Math.min(x - tip.offsetWidth / 2, axes.width - tip.offsetWidth));
    tip.style.translate = `${left}px ${y > HEIGHT / 2 ? y - tip.offsetHeight - 12 : y + 12}px`;
  }

  function draw(): void {
    point(undefined);
    drawn?.dots.draw(selection.selected);
    const subject = `${labelOf(chosen.up)} against ${labelOf(chosen.across)}`;
    canvas.ariaLabel = `${subject} for ${plural(selection.selected.length, 'rule')}`;
  }

  function layOut(): void {
    if (plot.clientWidth === 0) return;
    const axes = new Axes(chosen.across, chosen.up, plot.clientWidth, HEIGHT);
    const spotOf = (rule: number): number =>
      axes.y(axes.up.values[rule]) * axes.width + axes.x(axes.across.values[rule]);
    const spots = new Uint32Array(rules.size).map((_, rule) => spotOf(rule));
    drawn = { axes, dots: new Dots(canvas, axes.width, HEIGHT, spots, lifts) };
    grid.setAttribute('viewBox', `0 0 ${axes.width} ${HEIGHT}`);
    grid.replaceChildren(...axes.marks());
    draw();
  }

  const options = rules.columns.map((column): [Column, string] => [
    column,
    labelOf(column) + (column.scale.isLogarithmic ? ' (log)' : ''),
  ]);
  const chooser = (axis: keyof typeof chosen, label: string): HTMLElement =>
    dropDown(label, options, chosen[axis], (column) => {
      chosen[axis] = column;
      layOut();
    });
  for (const type of ['pointermove', 'pointerdown'] as const)
    canvas.addEventListener(type, (at) => point(drawn?.dots.nearest(Math.round(at.offsetX), Math.round(at.offsetY))));
  // A finger leaves as soon as it has tapped.
  canvas.addEventListener('pointerleave', ({ pointerType }) => pointerType === 'touch' || point(undefined));
  new ResizeObserver(layOut).observe(plot);
  selection.watch(draw);

  const hint = matchMedia('(pointer: coarse)').matches ? 'Tap one to read it.' : 'Point at one, or drag a box.';
  const choosers = [chooser('up', 'Vertical axis'), 'against', chooser('across', 'Horizontal axis')];
  const caption = element('p', {}, `A dot is a rule, grey if not selected. ${hint}`);
  return panel('Scatter', [element('div', { class: 'choosers' }, ...choosers)], caption, plot, lifts.legend());
}
