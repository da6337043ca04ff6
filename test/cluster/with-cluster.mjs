// Runs a command beside the cluster of setup/cluster.mjs, with SPARK_URL, the AWS_* variables and an empty s3://lake.
//   node test/cluster/with-cluster.mjs COMMAND...                The workers have pyspark alone.
//   node test/cluster/with-cluster.mjs --wheel COMMAND...        They have the wheel too, as has the PATH, with pytest.
//   node test/cluster/with-cluster.mjs --python PATH COMMAND...  They have what this Python has.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { installSpark, installSparkWithWheel, sparkOf } from '../../scripts/install-spark.mjs';
import { startCluster } from './setup/cluster.mjs';

const words = process.argv.slice(2);
const SPARKS = { '--wheel': installSparkWithWheel, '--python': () => sparkOf(resolve(words.shift())) };
const { env, stop } = await startCluster(Object.hasOwn(SPARKS, words[0]) ? SPARKS[words.shift()]() : installSpark());
try {
  const command = spawn(words[0], words.slice(1), { env, stdio: 'inherit' });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => command.kill(signal));
  process.exitCode = (await once(command, 'exit'))[0] ?? 1;
} finally {
  await stop();
}
