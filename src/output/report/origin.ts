// The part of every page that says what made it. It follows the table of options, so a new one appears by itself.

import { partsOf } from '../../model/options/describe.js';
import { optionsOf } from '../../model/options/lookup.js';
import type { Command, Option } from '../../model/options/rows.js';
import { boundOption, optionList, type Settings, servesPython } from '../../model/options/spelling.js';
import { OPTION_GROUPS } from '../../model/options/table.js';
import { redactUrl, redactUrlsIn } from '../../model/urls.js';
import { html, type Markup } from './html.js';

export interface Origin {
  command: Command;
  /** What the input is called. */
  title: string;
  /** As they were given. */
  options: Settings;
}

/** They do not change the result, and Spark's settings may hold keys. */
const UNTOLD = new Set([...OPTION_GROUPS.Output, ...OPTION_GROUPS.Running]);

/** The command takes `A,B` both as one value and as two, and lists all three. */
const asTyped = (values: unknown[]): unknown[] =>
  values.filter(
    (value, at) =>
      !values.slice(0, at).some((earlier) =>
        String(earlier)
          .split(',')
          .includes(value as string),
      ),
  );

function withoutSecrets(value: unknown): unknown {
  if (typeof value === 'string') return redactUrlsIn(redactUrl(value));
  if (Array.isArray(value)) return asTyped(value).map(withoutSecrets);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, withoutSecrets(each)]));
}

function spelled(row: Option, value: unknown): string {
  if (value === undefined || (value === false && !row.default && !row.otherwise)) return '';
  if (row.kind !== 'bounds' || servesPython()) return optionList({ [row.name]: withoutSecrets(value) });
  const bounds = Object.entries(value as object).filter(([, bound]) => bound !== undefined);
  return bounds.map(([measure, bound]) => `${boundOption(row.name, measure)} ${bound}`).join(' ');
}

/** Its help, less the examples and advice that are for whoever types it. */
const meaningOf = (row: Option): string =>
  partsOf(servesPython() ? 'python' : 'flags', row).help.replace(/`|(,? such as|, as in|\. ).*/g, '');

/** `notes` are further lines, such as what was assumed about the input. */
export function madeFrom({ command, title, options }: Origin, notes: string[] = []): Markup {
  const settings = [...optionsOf(command).values()].flatMap((row) => {
    const words = UNTOLD.has(row) ? '' : spelled(row, options[row.name as keyof Settings]);
    return words ? html`<li><code>${words}</code> ${meaningOf(row)}</li>` : [];
  });
  const day = new Date().toISOString().slice(0, 10);
  return html`<section class="origin"><h2>Made from <bdi>${title}</bdi> on <time>${day}</time></h2>
<ul>${settings}${notes.map((note) => html`<li>${redactUrlsIn(note)}</li>`)}</ul></section>\n`;
}
