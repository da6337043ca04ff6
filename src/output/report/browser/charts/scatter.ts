// Any measure against any other. The axes span all rules, so they hold still while the selection changes.
import { plural } from '../../../../model/text.js';
import { dropDown, element, svgElement } from '../dom.js';
import type { Column } from '../rule-set.js';
import type { Selection } from '../selection.js';
import { describeRule, labelOf } from '../wording.js';
import { Axes } from './axes.js';
import { brush } from './brush.js';
import { Dots } from './dots.js';
import type { LiftColours } from './lift-colours.js';

const HEIGHT = 290;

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
  return element(
    'section',
    { class: 'scatter' },
    element('header', {}, element('h2', {}, 'Scatter'), element('div', { class: 'choosers' }, ...choosers)),
    element('p', {}, `A dot is a rule, grey if not selected. ${hint}`),
    plot,
    lifts.legend(),
  );
}
