// A standalone Spark master and its workers, on loopback and on free ports.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { quickJvmOptions } from './quick-jvm.mjs';

const FREE_PORTS = ['--port', '0', '--webui-port', '0'];

const besideTheDriver = ({ command, env, folder }) => ({ command, env: { ...env, SPARK_WORKER_DIR: folder } });

/**
 * Starts a worker with one core for each of `hosts`. `place` may change its command and its environment, and is given
 * a `folder` of the worker's own and the `classes` that its JVMs read. The result's `sparkEnv` is for a driver.
 */
export async function startStandalone(sparkEnv, hosts, place = besideTheDriver) {
  const folder = mkdtempSync(join(tmpdir(), 'basketmill-cluster-'));
  const env = { ...process.env, ...sparkEnv, SPARK_LOCAL_IP: '127.0.0.1', SPARK_LOCAL_DIRS: folder };
  const classes = join(folder, 'classes');
  mkdirSync(classes);
  const quick = quickJvmOptions(env, classes);
  env.SPARK_DAEMON_JAVA_OPTS = `${quick} -Dspark.master.rest.enabled=false`;
  const daemons = [];

  const sparkClass = (name, ...args) => [
    join(sparkEnv.SPARK_HOME, 'bin', 'spark-class'),
    `org.apache.spark.deploy.${name}`,
    ...FREE_PORTS,
    ...args,
  ];

  function startDaemon({ command: [program, ...args], env }, ready) {
    const child = spawn(program, args, { env, stdio: ['ignore', 'ignore', 'pipe'] });
    daemons.push({ child, exited: once(child, 'exit') });
    let log = '';
    return new Promise((resolve, reject) => {
      child.on('exit', () => reject(new Error(`A daemon of Spark's ended:\n${log}`)));
      child.stderr.on('data', (text) => {
        log = (log + text).slice(-20_000);
        const match = ready.exec(log);
        if (match) resolve({ pid: child.pid, found: match[1] });
      });
    });
  }

  async function stop() {
    for (const { child } of daemons) child.kill();
    await Promise.all(daemons.map(({ exited }) => exited));
    rmSync(folder, { recursive: true, force: true });
  }

  try {
    const { found: master } = await startDaemon(
      { command: sparkClass('master.Master', '--host', '127.0.0.1'), env },
      /Starting Spark master at (spark:\S+)\s/,
    );
    async function startWorker(host) {
      const command = sparkClass('worker.Worker', '--host', host, '--cores', '1', '--memory', '1g', master);
      const own = join(folder, host);
      const { pid } = await startDaemon(place({ command, env, host, folder: own, classes }), /Successfully registered/);
      return { pid, folder: own };
    }
    const workers = await Promise.all(hosts.map(startWorker));
    const SPARK_SUBMIT_OPTS = `${quick} "-Dspark.executor.defaultJavaOptions=${quick}"`;
    return { master, workers, sparkEnv: { ...sparkEnv, SPARK_SUBMIT_OPTS }, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
