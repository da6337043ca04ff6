// What piscina loads in a worker thread.
import { registerPackageFunctions } from '../src/api/run/context.js';
import { threadHandlers } from '../src/engine/index.js';

export const serveThread: typeof threadHandlers = (moving) => {
  registerPackageFunctions();
  return threadHandlers(moving);
};
