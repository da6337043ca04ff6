// The command, the worker thread and the Python client's end are one bundle, so that one code cache serves them all.
export { serveThread } from '../workers/thread.js';
export { runCommandLine } from './cli/main.js';

export const servePython = async (): Promise<void> => (await import('./python/serve.js')).serve();
