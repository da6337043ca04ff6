// The items of the table and of the graph, which show their rules on a click.
import { button } from './dom.js';
import type { Selection } from './selection.js';

const STEPS: Record<string, number> = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 };

export function itemButton(selection: Selection, item: number): HTMLButtonElement {
  const name = selection.rules.names[item];
  const attributes = { class: selection.isSought(item) ? 'item sought' : 'item', 'data-item': item, tabindex: -1 };
  const show = ({ shiftKey }: MouseEvent): void => {
    if (shiftKey) selection.pin(item, 'any');
    else selection.change({ text: '', pinned: new Map([[item, 'any']]) });
  };
  return button({ ...attributes, title: name, dir: 'auto' }, show, name);
}

const itemsIn = (parent: Element): HTMLElement[] => [...parent.querySelectorAll<HTMLElement>('.item')];

/** Holds many items, and is one stop for Tab. The arrow keys move among them. */
export class ItemGroup {
  constructor(private readonly parent: HTMLElement) {
    parent.addEventListener('keydown', (event) => this.move(event));
  }

  /** An item that had the focus keeps it. */
  replaceChildren(children: Node[]): void {
    const focused = itemsIn(this.parent).find((item) => item === document.activeElement);
    this.parent.replaceChildren(...children);
    const items = itemsIn(this.parent);
    const stop = items.find(({ dataset }) => dataset.item === focused?.dataset.item) ?? items[0];
    if (stop) stop.tabIndex = 0;
    if (focused) stop?.focus({ preventScroll: true });
  }

  private move(event: KeyboardEvent): void {
    const [current, step] = [event.target as HTMLElement, STEPS[event.key]];
    if (!step || event.altKey) return;
    event.preventDefault();
    const items = itemsIn(this.parent);
    const row = /Up|Down/.test(event.key) && current.closest('tr');
    const nextRow = row && (step > 0 ? row.nextElementSibling : row.previousElementSibling);
    const next = row ? nextRow && itemsIn(nextRow)[0] : items[items.indexOf(current) + step];
    if (!next) return;
    [current.tabIndex, next.tabIndex] = [-1, 0];
    next.focus();
  }
}
