// An S3 server, and a Spark cluster whose two workers share no folder with this process or each other. It needs Linux.
import { startStandalone } from '../../spark/standalone.mjs';
import { isolate } from './isolation.mjs';
import { awsEnv, startS3 } from './s3.mjs';

const WORKER_HOSTS = ['127.0.0.2', '127.0.0.3'];

/**
 * The workers have the Python of `sparkEnv`, and an identity at the server that is not the driver's. The result has
 * the `master`, the server's `endpoint`, the `workers` with their root folders, and the whole `env` for a driver.
 */
export async function startCluster(sparkEnv) {
  const { endpoint, stop: stopS3 } = await startS3();
  try {
    const spark = await startStandalone(sparkEnv, WORKER_HOSTS, (worker) => {
      const { command, env } = isolate(worker);
      return { command, env: awsEnv(endpoint, 'executor', env) };
    });
    const env = { ...awsEnv(endpoint), ...spark.sparkEnv, SPARK_LOCAL_IP: '127.0.0.1', SPARK_URL: spark.master };
    return { ...spark, endpoint, env, stop: () => Promise.all([spark.stop(), stopS3()]) };
  } catch (error) {
    await stopS3();
    throw error;
  }
}
