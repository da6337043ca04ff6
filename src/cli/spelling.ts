// Refuses the flags that yargs would misread in silence, or reject without a cure.
import { UsageError } from '../engine/errors.js';
import type { Flags } from './flags.js';

const squeezed = (name: string): string =>
  name.toLowerCase().replace(/[-_]/g, '').replace(/(.)\1/g, '$1').replace(/s$/, '');

export function checkSpelling(args: string[], flags: Flags, command: string): void {
  for (const arg of args.includes('--') ? args.slice(0, args.indexOf('--')) : args) {
    const [, name, value] = /^--([^=]+)(?:=(.*))?$/s.exec(arg) ?? [];
    if (name === undefined || name === 'help' || name === 'version') continue;
    if (Object.hasOwn(flags, name) || flags[name.replace(/^no-/, '')]?.type === 'boolean') {
      if (flags[name]?.type !== 'boolean' || [undefined, 'true', 'false'].includes(value)) continue;
      throw new UsageError(`--${name} takes no value. Write --${name}, or leave it out.`);
    }
    const near = Object.keys(flags).find((flag) =>
      [squeezed(name), squeezed(name).replace(/^min/, '')].includes(squeezed(flag)),
    );
    const isForRules = /confidence|lift/.test(name) && command === 'mine';
    const cure = near
      ? `Did you mean --${near}?`
      : isForRules
        ? 'It belongs to basketmill rules.'
        : `See basketmill ${command} --help.`;
    throw new UsageError(`${command} has no flag --${name}. ${cure}`);
  }
}
