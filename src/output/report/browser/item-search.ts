// The search box, the items that are pinned, and the commonest ones to pin next.
import { formatCount, plural } from '../../../model/text.js';
import { button, dropDown, element } from './dom.js';
import type { Side } from './rule-set.js';
import { SEARCH_HINT } from './search.js';
import type { Query, Selection } from './selection.js';
import { SIDE_LABELS } from './wording.js';

const MOST_OFFERED = 5;
const SIDES = Object.entries(SIDE_LABELS) as [Side, string][];

/** Among the selected rules, on the side that is searched. While there is a search, only items that match it. */
function commonestItems({ rules, selected, query, matches }: Selection): [item: number, rules: number][] {
  const counts = new Uint32Array(rules.names.length);
  for (let place = 0; place < selected.length; place++) {
    const end = rules.end(selected[place], query.side);
    for (let at = rules.start(selected[place], query.side); at < end; at++) counts[rules.items[at]]++;
  }
  return [...counts.keys()]
    .filter((item) => counts[item] > 0 && !query.pinned.has(item) && (matches.at(-1)?.[item] ?? true))
    .sort((a, b) => counts[b] - counts[a])
    .slice(0, MOST_OFFERED)
    .map((item) => [item, counts[item]]);
}

const nameOf = (name: string): HTMLElement => element('bdi', { title: name }, name);

function pinnedItems(selection: Selection, box: HTMLElement): HTMLElement {
  const list = element('ul', { class: 'pinned', 'aria-label': 'Pinned items' });
  const entry = ([item, side]: [number, Side]): HTMLElement => {
    const name = selection.rules.names[item];
    const remove = ({ detail: clicks }: MouseEvent): void => {
      selection.pin(item, undefined);
      if (clicks === 0) box.focus();
    };
    const sides = dropDown(`Side of ${name}`, SIDES, (chosen) => selection.pin(item, chosen));
    sides.value = SIDE_LABELS[side];
    return element(
      'li',
      {},
      nameOf(name),
      selection.rules.noun === 'rule' ? sides : '',
      button({ 'aria-label': `Remove ${name}` }, remove, '×'),
    );
  };
  let listed: Query['pinned'] | undefined;
  selection.watch(() => {
    const { pinned } = selection.query;
    if (pinned === listed) return;
    listed = pinned;
    const focused = [...list.querySelectorAll('select')].indexOf(document.activeElement as HTMLSelectElement);
    list.replaceChildren(...[...pinned].map(entry));
    list.querySelectorAll('select')[focused]?.focus();
  });
  return list;
}

function offeredItems(selection: Selection, box: HTMLElement): HTMLElement {
  const list = element('ul', { class: 'offered', 'aria-label': 'Commonest items' });
  const entry = ([item, count]: [number, number]): HTMLElement => {
    const name = selection.rules.names[item];
    const pin = ({ detail: clicks }: MouseEvent): void => {
      const { side, text } = selection.query;
      selection.pin(item, side, { text: text.replace(/[^,]*[,\s]*$/, '') });
      // After a key, not after a tap: on a phone the focus would bring up the keyboard.
      if (clicks === 0) box.focus();
    };
    const attributes = {
      'aria-label': `Pin ${name}, in ${plural(count, selection.rules.noun)}`,
      style: `--share: ${(100 * count) / selection.selected.length}%`,
    };
    return element('li', {}, button(attributes, pin, nameOf(name), element('small', {}, formatCount(count))));
  };
  selection.watch(() => list.replaceChildren(...commonestItems(selection).map(entry)));
  return list;
}

export function itemSearch(selection: Selection): HTMLElement {
  const box = element('input', { type: 'search', placeholder: 'Search items', 'aria-label': 'Search items' });
  box.addEventListener('input', () => selection.change({ text: box.value }));
  const sides = SIDES.map(([side, label]) => {
    const radio = element('input', { type: 'radio', name: 'side' });
    radio.addEventListener('change', () => selection.change({ side }));
    selection.watch(() => {
      radio.checked = selection.query.side === side;
    });
    return element('label', {}, radio, label);
  });
  selection.watch(() => {
    if (box.value !== selection.query.text) box.value = selection.query.text;
  });
  return element(
    'div',
    { class: 'item-search' },
    box,
    element('small', {}, SEARCH_HINT),
    selection.rules.noun === 'rule'
      ? element('div', { class: 'sides', role: 'radiogroup', 'aria-label': 'Side to search' }, ...sides)
      : '',
    pinnedItems(selection, box),
    offeredItems(selection, box),
  );
}
