// Markup is only ever made by the `html` tag, which escapes whatever is not markup already.
import { printable } from '../../model/text.js';

export class Markup {
  constructor(readonly source: string) {}
}

/** `false` and `undefined` leave nothing, so that a part can be conditional. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (content === false || content === undefined) return '';
  // Unlike `join`, adding copies nothing, and a page may hold megabytes of data.
  if (typeof content === 'object') return content.reduce<string>((source, part) => source + render(part), '');
  return printable(String(content)).replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
}

export function html(literals: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(literals.reduce((source, literal, index) => source + render(values[index - 1]) + literal));
}

/** A value for a page's script to read. With no `<` in it, no text can end the element. */
export function jsonScript(value: unknown): Markup {
  return new Markup(`<script type="application/json">${JSON.stringify(value).replaceAll('<', '\\u003c')}</script>`);
}
