#!/usr/bin/env node
import yargs from 'yargs';
import '../../jobs/builtins.js';
import { UsageError } from '../engine/errors.js';
import { commands } from './commands.js';
import { reportFailure, stopOnSignals } from './exit.js';

declare const BASKETMILL_VERSION: string;

async function main(): Promise<void> {
  const parser = yargs(process.argv.slice(2))
    .scriptName('basketmill')
    .locale('en')
    .parserConfiguration({ 'greedy-arrays': false, 'dot-notation': false, 'parse-positional-numbers': false })
    .alias('help', 'h')
    .version(BASKETMILL_VERSION)
    .demandCommand(1, 'Name a command, as in: basketmill mine baskets.csv --support 1%')
    .recommendCommands()
    .strictCommands()
    .exitProcess(false)
    .fail((message, error) => {
      throw error && error.name !== 'YError' ? error : new UsageError(`${message}\nSee basketmill --help.`);
    });
  for (const register of commands) register(parser, stopOnSignals());
  await parser.parseAsync();
}

main().catch(reportFailure);
