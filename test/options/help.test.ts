import { expect, test } from 'vitest';
import { COMMANDS } from '../../src/cli/commands.js';
import { flagsOf } from '../../src/cli/flags.js';
import { OPENINGS } from '../../src/cli/openings.js';
import { parseFlags } from '../../src/cli/parse-flags.js';
import { cli } from '../helpers.js';

test.each(Object.keys(COMMANDS))('the help of %s opens with examples that parse, and the main flags', (name) => {
  const { examples, main } = OPENINGS[name];
  const { stdout } = cli([name, '--help']);
  const [opening, rest] = stdout.split('Most runs need only:\n');
  for (const line of Object.values(examples)) {
    const [first, ...args] = line.replaceAll('"', '').split(' ');
    expect([first, opening]).toEqual([name, expect.stringContaining(`\nbasketmill ${line}\n`)]);
    expect(() => parseFlags(args.includes('--job') ? `${name}Job` : name, args)).not.toThrow();
  }
  expect([Object.keys(examples).length > 1, opening]).toEqual([true, expect.not.stringMatching(/^ +--/m)]);
  expect(rest.split('\n\n')[0].match(/(?<=^ +--)[\w-]+/gm)).toEqual(main);
  expect([...flagsOf(name).keys()]).toEqual(expect.arrayContaining(main));
});
