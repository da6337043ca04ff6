// A measure's least and greatest value: two thumbs on one track, and a box for each to type in.
import { element } from './dom.js';
import { labelOf, meaningOf } from './meanings.js';
import type { Column } from './rule-set.js';
import type { Bounds, Selection } from './selection.js';
import { stopsOf } from './stops.js';
import { cellText, parseValue, roundText } from './wording.js';

function control(selection: Selection, column: Column, stops: number[], end: keyof Bounds): HTMLInputElement[] {
  const isLeast = end === 'least';
  const last = stops.length - 1;
  const open = isLeast ? 0 : last;
  const label = `${labelOf(column)} ${isLeast ? 'from' : 'to'}`;
  const placeholder = cellText(column, stops[open]);
  const thumb = element('input', { type: 'range', max: last, disabled: last === 0, 'aria-label': label });
  const box = element('input', { type: 'text', placeholder, 'aria-label': label, autocomplete: 'off' });
  const bounds = (): Bounds => selection.query.bounds.get(column) ?? {};
  const typed = (): number | undefined => (box.value.trim() === '' ? undefined : parseValue(column, box.value));
  const spellOut = (): void => {
    const bound = bounds()[end];
    box.value = bound === undefined ? '' : roundText(column, bound);
  };

  thumb.addEventListener('input', () => {
    const other = bounds()[isLeast ? 'greatest' : 'least'];
    const stop = stops[thumb.valueAsNumber];
    const value = other !== undefined && (isLeast ? stop > other : stop < other) ? other : stop;
    selection.limit([column, { [end]: thumb.valueAsNumber === open ? undefined : value }]);
  });
  // It applies as it is typed. Were that left until the box is left, the page would change under the click that leaves.
  box.addEventListener('input', () => selection.limit([column, { [end]: typed() }]));
  box.addEventListener('change', () => Number.isNaN(typed()) || spellOut());
  selection.watch(() => {
    const bound = bounds()[end];
    const stop = bound === undefined || Number.isNaN(bound) ? open : stops.findLastIndex((value) => value <= bound);
    thumb.valueAsNumber = Math.max(0, stop);
    // Where the thumbs meet, the one that has room to move lies on top.
    if (isLeast) thumb.style.zIndex = stop > last / 2 ? '1' : '';
    if (!Object.is(typed(), bound)) spellOut();
    box.setCustomValidity(Number.isNaN(bound) ? `Type a number, such as ${placeholder}.` : '');
    thumb.ariaValueText = box.value || placeholder;
  });
  return [thumb, box];
}

export function slider(selection: Selection, column: Column): HTMLElement {
  const stops = stopsOf(column);
  const [lowThumb, lowBox] = control(selection, column, stops, 'least');
  const [highThumb, highBox] = control(selection, column, stops, 'greatest');
  const track = element('div', { class: 'track' }, lowThumb, highThumb);
  const [label, meaning] = [element('span', {}, labelOf(column)), element('small', {}, meaningOf(column) ?? '')];
  const whole = element('div', { class: 'slider' }, label, lowBox, '–', highBox, track, meaning);
  selection.watch(() => {
    const percent = ({ valueAsNumber }: HTMLInputElement): string =>
      `${(100 * valueAsNumber) / Math.max(1, stops.length - 1)}%`;
    track.style.setProperty('--from', percent(lowThumb));
    track.style.setProperty('--to', percent(highThumb));
    whole.classList.toggle('limited', selection.query.bounds.has(column));
  });
  return whole;
}
