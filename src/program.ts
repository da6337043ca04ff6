// The command and the worker thread are one bundle, so that one code cache serves both.
export { runThread } from '../workers/thread.js';
export { runCommandLine } from './cli/main.js';
