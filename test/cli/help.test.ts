import { expect, test } from 'vitest';
import { COMMANDS } from '../../src/cli/commands.js';
import { OPENINGS } from '../../src/cli/openings.js';
import { parseFlags } from '../../src/cli/parse-flags.js';
import { cli } from '../helpers.js';

test.each(Object.keys(COMMANDS))('the help of %s opens with examples that parse, and the main flags', async (name) => {
  const { examples, main } = OPENINGS[name];
  const { command } = await COMMANDS[name][1]();
  const { stdout } = cli([name, '--help']);
  const [opening, rest] = stdout.split('Most runs need only:\n');
  for (const [, line] of examples) {
    const [first, ...args] = line.split(' ');
    expect([first, opening]).toEqual([name, expect.stringContaining(`\nbasketmill ${line}\n`)]);
    expect(() => parseFlags(name, args.includes('--job') ? command.withJob : command, args)).not.toThrow();
  }
  expect([examples.length > 1, opening]).toEqual([true, expect.not.stringMatching(/^ +--/m)]);
  expect(rest.split('\n\n')[0].match(/(?<=^ +--)[\w-]+/gm)).toEqual(main);
  expect(Object.keys(command.flags)).toEqual(expect.arrayContaining(main));
});
