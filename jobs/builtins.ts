// The modules whose exported functions run inside tasks. The driver and every worker import this list.
import '../src/engine/builtins.js';
import { registerBuiltins } from '../src/engine/function-registry.js';
import { formatTasks } from '../src/input/formats/index.js';

registerBuiltins(formatTasks);
