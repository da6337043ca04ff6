// The filter of a column of text, such as the group.
import { timesOfEach } from '../../../model/arrays.js';
import { formatCount, plural } from '../../../model/text.js';
import { dropDown, element } from './dom.js';
import { labelOf, meaningOf } from './meanings.js';
import type { TextColumn } from './rule-set.js';
import type { Selection } from './selection.js';

/** Nobody finds a value in a longer list. */
const MOST_LISTED = 300;

function list(selection: Selection, column: TextColumn): HTMLElement {
  const rows = timesOfEach(column.values);
  const options = column.texts.map((text, place): [string | undefined, string] => [
    text,
    `${text || '(empty)'} (${plural(rows.get(place) as number, selection.rules.noun)})`,
  ]);
  const select = dropDown(labelOf(column), [[undefined, 'All'], ...options], (text) => selection.want(column, text));
  selection.watch(() => {
    select.selectedIndex = 1 + column.texts.indexOf(selection.query.wanted.get(column) as string);
  });
  return select;
}

function searchBox(selection: Selection, column: TextColumn): HTMLElement {
  const placeholder = `Search ${formatCount(column.texts.length)} values`;
  const box = element('input', { type: 'search', placeholder, 'aria-label': labelOf(column) });
  box.addEventListener('input', () => selection.want(column, box.value || undefined));
  selection.watch(() => {
    const text = selection.query.wanted.get(column) ?? '';
    if (box.value !== text) box.value = text;
  });
  return box;
}

export function textFilter(selection: Selection, column: TextColumn): HTMLElement {
  const control = (column.texts.length <= MOST_LISTED ? list : searchBox)(selection, column);
  const [label, meaning] = [element('span', {}, labelOf(column)), element('small', {}, meaningOf(column) ?? '')];
  return element('div', { class: 'text-filter' }, label, control, meaning);
}
