// A measure's least and greatest value: two thumbs on one track, and a box for each to type in.
import { element } from './dom.js';
import type { Column } from './rule-set.js';
import type { Bounds, Selection } from './selection.js';
import { stopsOf } from './stops.js';
import { labelOf, parseValue, roundText } from './wording.js';

function control(selection: Selection, column: Column, stops: number[], end: keyof Bounds): HTMLInputElement[] {
  const isLeast = end === 'least';
  const last = stops.length - 1;
  const open = isLeast ? 0 : last;
  const label = `${labelOf(column)} ${isLeast ? 'from' : 'to'}`;
  const extreme = stops[open] >= 1000 ? Math.round(stops[open]) : Number(stops[open].toPrecision(3));
  const placeholder = roundText(column, extreme);
  const thumb = element('input', { type: 'range', max: last, disabled: last === 0, 'aria-label': label });
  const box = element('input', { type: 'text', placeholder, 'aria-label': label, autocomplete: 'off' });
  const bounds = (): Bounds => selection.query.bounds.get(column) ?? {};

  thumb.addEventListener('input', () => {
    const { least = -Infinity, greatest = Infinity } = bounds();
    const stop = stops[thumb.valueAsNumber];
    const value = isLeast ? Math.min(stop, greatest) : Math.max(stop, least);
    selection.limit(column, { [end]: thumb.valueAsNumber === open ? undefined : value });
  });
  box.addEventListener('change', () => {
    const text = box.value.trim();
    const value = text === '' ? extreme : parseValue(column, text);
    // The end of the scale is shown rounded, and typing that must lose no rule.
    if (!Number.isNaN(value)) return selection.limit(column, { [end]: value === extreme ? undefined : value });
    box.setCustomValidity(`Type a number, such as ${placeholder}.`);
    box.reportValidity();
  });
  selection.watch(() => {
    const bound = bounds()[end];
    const stop = bound === undefined ? open : stops.findLastIndex((value) => value <= bound);
    thumb.valueAsNumber = Math.max(0, stop);
    // Where the thumbs meet, the one that has room to move lies on top.
    if (isLeast) thumb.style.zIndex = stop > last / 2 ? '1' : '';
    box.value = bound === undefined ? '' : roundText(column, bound);
    box.setCustomValidity('');
    thumb.ariaValueText = box.value || placeholder;
  });
  return [thumb, box];
}

export function slider(selection: Selection, column: Column): HTMLElement {
  const stops = stopsOf(column);
  const [lowThumb, lowBox] = control(selection, column, stops, 'least');
  const [highThumb, highBox] = control(selection, column, stops, 'greatest');
  const track = element('div', { class: 'track' }, lowThumb, highThumb);
  const whole = element('div', { class: 'slider' }, element('span', {}, labelOf(column)), lowBox, '–', highBox, track);
  selection.watch(() => {
    const percent = ({ valueAsNumber }: HTMLInputElement): string =>
      `${(100 * valueAsNumber) / Math.max(1, stops.length - 1)}%`;
    track.style.setProperty('--from', percent(lowThumb));
    track.style.setProperty('--to', percent(highThumb));
    whole.classList.toggle('limited', selection.query.bounds.has(column));
  });
  return whole;
}
