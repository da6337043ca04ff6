import { Context, type ContextOptions, Runtime, registerFunctions } from '../../engine/index.js';
import { MODULES } from '../modules.generated.js';

let isRegistered = false;

/** Lets every function that the package's modules export run in a task. The driver and each worker call this. */
export function registerPackageFunctions(): void {
  if (!isRegistered) registerFunctions(MODULES);
  isRegistered = true;
}

/** Runs `work` on a runtime, and closes that whatever happens. */
export async function closingAfter<T>(runtime: Runtime, work: (runtime: Runtime) => Promise<T>): Promise<T> {
  try {
    return await work(runtime);
  } catch (error) {
    // What fails because of an abort, such as a write to the removed folder, is not the news.
    throw runtime.interruption ?? error;
  } finally {
    await runtime.close();
  }
}

export async function withRuntime<T>(options: ContextOptions, work: (runtime: Runtime) => Promise<T>): Promise<T> {
  return closingAfter(await Runtime.start(options), work);
}

/** For the package's own jobs. */
export function withContext<T>(
  options: ContextOptions,
  job: (context: Context, runtime: Runtime) => Promise<T>,
): Promise<T> {
  registerPackageFunctions();
  return withRuntime(options, (runtime) => job(new Context(runtime), runtime));
}
