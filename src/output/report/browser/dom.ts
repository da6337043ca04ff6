// Elements are made from text nodes and attributes, never from markup, so an item cannot become any.
import { labelOf, meaningOf } from './meanings.js';

type Attributes = Record<string, string | number | boolean>;
type Child = Node | string;

function filled<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes))
    if (value !== false) element.setAttribute(name, value === true ? '' : String(value));
  element.append(...children);
  return element;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return filled(document.createElement(tag), attributes, children);
}

export function svgElement(tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return filled(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export function button(
  attributes: Attributes,
  onClick: (event: MouseEvent) => void,
  ...children: Child[]
): HTMLButtonElement {
  const made = element('button', { type: 'button', ...attributes }, ...children);
  made.addEventListener('click', onClick);
  return made;
}

export function download(name: string, type: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: `${type};charset=utf-8` }));
  element('a', { href, download: name }).click();
  // Some browsers read it only after they have asked where to save it.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function dropDown<T>(
  label: string,
  options: [value: T, text: string][],
  onChange: (value: T) => void,
): HTMLSelectElement {
  const choices = options.map(([, text]) => element('option', {}, text));
  const select = element('select', { 'aria-label': label }, ...choices);
  select.addEventListener('change', () => onChange(options[select.selectedIndex][0]));
  return select;
}

/** What these columns mean. */
export function glossary(columns: { name: string }[]): HTMLElement[] {
  return [...new Set(columns)].flatMap((column) => {
    const meaning = meaningOf(column);
    return meaning ? element('li', {}, element('strong', {}, labelOf(column)), `: ${meaning}`) : [];
  });
}

/** A click redraws what it changes, so the second of a double click may land on another button. That one is dropped. */
export function dropStrayClicks(root: HTMLElement): void {
  let first: Element | null = null;
  const check = (event: MouseEvent): void => {
    const target = (event.target as Element).closest('button');
    if (event.detail <= 1) first = target;
    else if (target !== first) {
      event.stopPropagation();
      event.preventDefault();
    }
  };
  root.addEventListener('click', check, { capture: true });
}

/** A part of the explorer. The `tools` stand beside its heading. */
export function panel(heading: string, tools: Child[], ...body: Child[]): HTMLElement {
  const header = element('header', {}, element('h2', {}, heading), ...tools);
  return element('section', { class: heading.toLowerCase() }, header, ...body);
}
