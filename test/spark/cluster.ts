// Starts a standalone master and two workers on loopback, for all the Spark tests.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { installSpark } from '../../scripts/install-spark.mjs';
import { quickJvmOptions } from './quick-jvm.js';

const FREE_PORTS = ['--port', '0', '--webui-port', '0'];
// Spark runs a speculative copy only on another host, and takes these two names for two hosts.
const WORKER_HOSTS = ['127.0.0.1', 'localhost'];

export default async function startCluster({ provide }) {
  const sparkEnv = installSpark();
  const folder = mkdtempSync(join(tmpdir(), 'basketmill-cluster-'));
  const env = {
    ...process.env,
    ...sparkEnv,
    SPARK_LOCAL_IP: '127.0.0.1',
    SPARK_LOCAL_DIRS: folder,
  };
  const quick = quickJvmOptions(env, folder);
  env.SPARK_DAEMON_JAVA_OPTS = `${quick} -Dspark.master.rest.enabled=false`;
  sparkEnv.SPARK_SUBMIT_OPTS = `${quick} "-Dspark.executor.defaultJavaOptions=${quick}"`;
  const daemons = [];

  function startDaemon(className, args, ready) {
    const command = join(sparkEnv.SPARK_HOME, 'bin', 'spark-class');
    const child = spawn(command, [`org.apache.spark.deploy.${className}`, ...FREE_PORTS, ...args], {
      env,
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    daemons.push({ child, exited: once(child, 'exit') });
    let log = '';
    return new Promise((resolve, reject) => {
      child.on('exit', () => reject(new Error(`Spark's ${className} ended:\n${log}`)));
      child.stderr.on('data', (text) => {
        log = (log + text).slice(-20_000);
        const match = ready.exec(log);
        if (match) resolve(match[1]);
      });
    });
  }

  async function stop() {
    for (const { child } of daemons) child.kill();
    await Promise.all(daemons.map(({ exited }) => exited));
    rmSync(folder, { recursive: true, force: true });
  }

  try {
    const master = await startDaemon(
      'master.Master',
      ['--host', '127.0.0.1'],
      /Starting Spark master at (spark:\S+)\s/,
    );
    const startWorker = (host) =>
      startDaemon(
        'worker.Worker',
        ['--host', host, '--cores', '1', '--memory', '1g', '--work-dir', join(folder, host), master],
        /(Successfully registered) with master/,
      );
    await Promise.all(WORKER_HOSTS.map(startWorker));
    provide('cluster', { master, sparkEnv, workerPids: daemons.slice(1).map(({ child }) => child.pid) });
  } catch (error) {
    await stop();
    throw error;
  }
  return stop;
}
