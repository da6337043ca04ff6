import { plural } from '../../../../model/text.js';
import { button, dropDown, element, glossary, panel, svgElement } from '../dom.js';
import { labelOf } from '../meanings.js';
import type { Column } from '../rule-set.js';
import { type Bounds, isWithin, type Selection } from '../selection.js';
import { roundValueAt } from '../stops.js';
import { asShown, describeRule } from '../wording.js';
import { Axes } from './axes.js';
import { Dots, NONE } from './dots.js';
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
function brush(selection: Selection, canvas: HTMLElement, currentAxes: () => Axes | undefined): HTMLElement {
  const box = element('div', { class: 'brush', hidden: true });
  let start: { x: number; y: number } | undefined;
  let wasDragged = false;
  // The end of a drag is no click on a dot.
  canvas.addEventListener('click', (event) => wasDragged && event.stopImmediatePropagation());
  canvas.addEventListener('pointerdown', ({ pointerType, pointerId, button, offsetX: x, offsetY: y }) => {
    wasDragged = false;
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
    wasDragged = true;
    selection.limit(
      [axes.across, boundsOf(axes.across, [axes.placeAcross(start.x), axes.placeAcross(x)])],
      [axes.up, boundsOf(axes.up, [axes.placeUp(start.y), axes.placeUp(y)])],
    );
  });
  canvas.addEventListener('lostpointercapture', () => {
    start = undefined;
    box.hidden = true;
  });
  return box;
}

/** The bounds, in the table's figures, of the `rules` on one spot. */
function boundsAround(column: Column, rules: Uint32Array): [Column, Bounds] {
  const values = Float64Array.from(rules, (rule) => column.values[rule]).sort();
  return [column, { least: asShown(column, values[0]), greatest: asShown(column, values[values.length - 1]) }];
}

export function scatter(selection: Selection, lifts: LiftColours): HTMLElement {
  const { rules } = selection;
  const chosen = (): Record<'across' | 'up', Column> => {
    const { across = rules.column('support'), up = rules.column('confidence') } = selection.query;
    return { across, up };
  };
  const grid = svgElement('svg', { 'aria-hidden': 'true', preserveAspectRatio: 'none' });
  const canvas = element('canvas', { role: 'img' });
  const ring = element('div', { class: 'ring', hidden: true });
  const tip = element('div', { class: 'tip', role: 'tooltip', hidden: true });
  const box = brush(selection, canvas, () => drawn?.axes);
  const plot = element('div', { class: 'plot', style: `height: ${HEIGHT}px` }, grid, canvas, box, ring, tip);
  const meanings = element('ul', { class: 'glossary' });
  const toTable = button({ class: 'to-table' }, () => document.querySelector('.rules')?.scrollIntoView());
  let drawn: { axes: Axes; dots: Dots } | undefined;
  /** The rules that can be pointed at. A click replaces the bounds of the axes, so it may go from dot to dot. */
  let reachable: Uint32Array | undefined;

  /** Shows the dot under the pointer, and gives the bounds that select its rules. */
  function point(at?: MouseEvent): [Column, Bounds][] | undefined {
    ring.hidden = tip.hidden = true;
    if (!at || !drawn || !box.hidden) return undefined;
    const { axes, dots } = drawn;
    const columns = [axes.across, axes.up];
    reachable ??= selection.select(columns);
    const rule = dots.nearest(at.offsetX, at.offsetY, reachable);
    if (rule === undefined) return undefined;
    const onSpot = reachable.filter((other) => dots.spots[other] === dots.spots[rule]);
    const limits = columns.map((column) => boundsAround(column, onSpot));
    const others = limits.reduce((left, limit) => left.filter(isWithin(...limit)), reachable).length - 1;
    const more = others > 0 ? `\nand ${plural(others, 'more rule')} on this spot` : '';
    const [x, y] = [axes.x(axes.across.values[rule]), axes.y(axes.up.values[rule])];
    ring.hidden = tip.hidden = false;
    ring.style.translate = `${x}px ${y}px`;
    tip.textContent = describeRule(rules, rule, columns) + more;
    const left = Math.max(0, Math.min(x - tip.offsetWidth / 2, axes.width - tip.offsetWidth));
    tip.style.translate = `${left}px ${y > HEIGHT / 2 ? y - tip.offsetHeight - 12 : y + 12}px`;
    return limits;
  }

  function layOut(across: Column, up: Column, width: number): void {
    const axes = new Axes(across, up, width, HEIGHT);
    const spots = new Int32Array(rules.size).map((_, rule) => {
      const [x, y] = [across.values[rule], up.values[rule]];
      return Number.isNaN(x) || Number.isNaN(y) ? NONE : axes.y(y) * width + axes.x(x);
    });
    drawn = { axes, dots: new Dots(canvas, width, HEIGHT, spots, lifts) };
    grid.setAttribute('viewBox', `0 0 ${width} ${HEIGHT}`);
    grid.replaceChildren(...axes.marks());
    meanings.replaceChildren(...glossary([up, across, rules.column('lift')]));
  }

  function draw(width = drawn?.axes.width): void {
    const { across, up } = chosen();
    if (width && (drawn?.axes.across !== across || drawn.axes.up !== up || drawn.axes.width !== width))
      layOut(across, up, width);
    reachable = undefined;
    point();
    drawn?.dots.draw(selection.selected);
    const selected = plural(selection.selected.length, 'rule');
    canvas.ariaLabel = `${labelOf(up)} against ${labelOf(across)} for ${selected}`;
    toTable.textContent = `Go to the table of ${selected} ↓`;
  }

  const options = rules.columns.map((column): [Column, string] => [
    column,
    labelOf(column) + (column.scale.isLogarithmic ? ' (log)' : ''),
  ]);
  const chooser = (axis: 'across' | 'up', label: string): HTMLElement => {
    const select = dropDown(label, options, (column) => selection.change({ [axis]: column }));
    selection.watch(() => {
      select.selectedIndex = rules.columns.indexOf(chosen()[axis]);
    });
    return select;
  };
  canvas.addEventListener('pointermove', point);
  canvas.addEventListener('click', (at) => {
    const limits = point(at);
    if (limits) selection.limit(...limits);
    point(at);
  });
  // A finger leaves as soon as it has tapped.
  canvas.addEventListener('pointerleave', ({ pointerType }) => pointerType === 'touch' || point());
  new ResizeObserver(() => draw(plot.clientWidth)).observe(plot);
  selection.watch(draw);

  const hint = matchMedia('(pointer: coarse)').matches ? 'Tap one to select it.' : 'Click one, or drag a box.';
  const choosers = [chooser('up', 'Vertical axis'), 'against', chooser('across', 'Horizontal axis')];
  const caption = element('p', {}, `A dot is one or more rules, grey if not selected. ${hint}`);
  const parts = [caption, plot, lifts.legend(), toTable, meanings];
  return panel('Scatter', [element('div', { class: 'choosers' }, ...choosers)], ...parts);
}
