import { registerFunctions } from '../../engine/index.js';
import { MODULES } from '../modules.generated.js';

let isRegistered = false;

/** Lets every function that the package's modules export run in a task. The driver and each worker call this. */
export function registerPackageFunctions(): void {
  if (!isRegistered) registerFunctions(MODULES);
  isRegistered = true;
}
