// The modules whose exported functions run inside tasks. The driver and every worker import this list.
import '../src/engine/builtins.js';
