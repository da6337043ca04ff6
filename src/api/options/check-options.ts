// Every front end passes the user's options through here, so that none is ignored or misread in silence.
import { UsageError } from '../../model/errors.js';
import { optionsOf } from '../../model/options/lookup.js';
import type { Command, FrontEnd } from '../../model/options/rows.js';
import { snakeCase } from '../../model/options/spelling.js';
import { checkValue, isObject } from './check-values.js';
import { cureForUnknown } from './unknown-names.js';

/** Returns those that have a value, under JavaScript's names. `caller` is the function that they were given to. */
export function checkOptions<T>(given: T, command: Command, frontEnd: FrontEnd, caller: string = command): T {
  if (given !== undefined && !isObject(given)) throw new UsageError(`The options of ${caller} must be an object.`);
  const rows = [...optionsOf(command, frontEnd).values()];
  const checked: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(given ?? {})) {
    if (value === undefined) continue;
    const row = rows.find((each) => name === (frontEnd === 'python' ? snakeCase(each.name) : each.name));
    if (!row) throw new UsageError(`${caller} has no option ${name}. ${cureForUnknown(name, command, frontEnd)}`);
    if (value === null) continue;
    checkValue(row, value, `The option ${name} of ${caller}`);
    checked[row.name] = value;
  }
  return checked as T;
}
