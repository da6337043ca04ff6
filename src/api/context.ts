import { type Context, openContext } from '../engine/context.js';
import type { ContextOptions } from '../engine/settings.js';
import { CONTEXT_OPTIONS, checkOptionNames } from './option-names.js';

/** A context for jobs of your own. Close it when they are done. */
export async function createContext(options: ContextOptions = {}): Promise<Context> {
  checkOptionNames('createContext', options, CONTEXT_OPTIONS);
  return openContext(options);
}
