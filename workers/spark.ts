// The entry of the Node process that workers/spark_task.py starts on an executor.
import { registerPackageFunctions } from '../src/api/run/context.js';
import { serveSpark } from '../src/engine/index.js';

registerPackageFunctions();
void serveSpark(Number(process.argv[2]));
