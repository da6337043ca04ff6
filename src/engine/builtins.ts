import { registerBuiltins } from './function-registry.js';
import * as keyed from './keyed-operators.js';
import * as operators from './operators.js';
import * as sorting from './sort-operators.js';
import * as textLines from './text-lines.js';

registerBuiltins({ operators, keyed, sorting, textLines });
