// What to tell someone who names an option that a command lacks.
import { optionsOf } from '../../model/options/lookup.js';
import type { Command, FrontEnd, Option } from '../../model/options/rows.js';
import { boundOption, option, servesPython, snakeCase } from '../../model/options/spelling.js';
import type { OptionName } from '../../model/options/types.generated.js';
import { MEASURES } from '../../model/results/measures.js';

const squeezed = (name: string): string =>
  name.toLowerCase().replace(/[-_]/g, '').replace(/(.)\1/g, '$1').replace(/s$/, '');

/** The option that a misspelt or foreign name stands for, as `support` for `min_support`, with a bound's measure. */
function meantAmong(options: Map<string, Option>, name: string): [Option, measure?: string] | undefined {
  const named = (wanted: string): Option | undefined =>
    [...options.values()].find((row) =>
      [row.name, row.flag ?? '', ...(row.elsewhere ?? [])].some((each) => each && squeezed(each) === wanted),
    );
  const found = named(squeezed(name)) ?? named(squeezed(name).replace(/^min/, ''));
  if (found) return [found];
  const [, side = 'min', rest] = /^(min|max)?(.*)$/s.exec(squeezed(name)) as string[];
  const measure = MEASURES.find((each) => squeezed(each) === rest);
  return measure && options.has(side) ? [options.get(side) as Option, measure] : undefined;
}

function suggestion(frontEnd: FrontEnd, { name, kind }: Option, measure?: string): string {
  if (frontEnd === 'cli')
    return `Did you mean ${kind === 'bounds' ? boundOption(name, measure ?? 'lift') : option(name as OptionName)}?`;
  if (measure === undefined) return `Did you mean ${servesPython() ? snakeCase(name) : name}?`;
  return servesPython() ? `Write ${name}={"${snakeCase(measure)}": ...}.` : `Write ${name}: { ${measure}: ... }.`;
}

export function cureForUnknown(name: string, command: Command, frontEnd: FrontEnd): string {
  const meant = meantAmong(optionsOf(command, frontEnd), name);
  if (meant) return suggestion(frontEnd, ...meant);
  const isForWriting = optionsOf(command, 'writer').has(name);
  if (isForWriting && frontEnd === 'library') return 'It belongs to writeItemsets, writeRules and the like.';
  if (isForWriting && frontEnd === 'python') return 'The result is a data frame, which can write itself.';
  if (command === 'mine' && meantAmong(optionsOf('rules', frontEnd), name))
    return `It belongs to ${frontEnd === 'cli' ? 'basketmill ' : ''}rules.`;
  if (frontEnd === 'cli') return `See basketmill ${command} --help.`;
  return frontEnd === 'python' ? `See help(basketmill.${command}).` : 'See docs/options.md.';
}
