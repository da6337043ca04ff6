// Turns the options of a run into a spark-submit command.

import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { UsageError } from '../../../model/errors.js';
import { CALLER, option, servesPython } from '../../../model/options/spelling.js';
import { uniqueName } from '../../../model/unique-name.js';
import type { ContextOptions, Settings } from '../../scheduling/settings.js';
import type { WorkDir } from '../../storage/work-dir.js';
import { packageFile } from '../package-files.js';
import { isOnThisMachine, type Master } from './master.js';

export type Launch = ReturnType<typeof planLaunch>;

export const START_TIMEOUT = 'spark.basketmill.startTimeout';
export const VERBOSE = 'spark.basketmill.verbose';
const DEFAULT_START_SECONDS = 60;
/** A socket's path holds 103 bytes, and the names in the private folder take up to 43 of them. */
const LONGEST_PRIVATE_FOLDER = 60;
const LOOPBACK = '127.0.0.1';
/** The JVMs only pass messages on, so their optimising compiler would take cores from the tasks for nothing. */
const QUICK_JVM = '-XX:TieredStopAtLevel=1';

export function planLaunch(master: Master, options: ContextOptions, settings: Settings, workDir: WorkDir) {
  const conf = checkConf(options.sparkConf ?? {});
  const startSeconds = Number(conf[START_TIMEOUT] ?? DEFAULT_START_SECONDS);
  if (!(startSeconds > 0 && startSeconds <= 2e6)) {
    throw new UsageError(`${START_TIMEOUT} takes a number of seconds, not "${conf[START_TIMEOUT]}".`);
  }
  if (options.workers !== undefined && master.kind === 'managed') {
    throw new UsageError(
      `${option('workers')} does not size ${master.url}. Use ${option('sparkConf', { 'spark.executor.instances': 'N' })}.`,
    );
  }
  const attempts = String(settings.retries + 1);
  // A flag that was given outranks spark-defaults.conf, and --conf outranks both.
  const chosen = {
    ...(options.retries !== undefined && { 'spark.task.maxFailures': attempts }),
    ...(options.workers !== undefined && { 'spark.cores.max': String(options.workers) }),
    ...conf,
  };
  // A local master ignores spark.task.maxFailures, and retries nothing unless its URL says so.
  const url =
    master.kind === 'local'
      ? `local[${options.workers ?? master.threads},${master.attempts ?? chosen['spark.task.maxFailures'] ?? attempts}]`
      : master.url;
  const loopback = isOnThisMachine(master) && !conf['spark.driver.host'];
  const spawnsExecutors = master.kind === 'local' || master.kind === 'local-cluster';
  const privateFolder = choosePrivateFolder();
  // Over TCP, every task waits 40 ms for a delayed acknowledgement between the JVM and Python. Spark asks for no secret
  // on a Unix socket, so they are used only where they can lie in a private folder.
  const sockets = {
    'spark.python.unix.domain.socket.enabled': 'true',
    'spark.python.unix.domain.socket.dir': privateFolder,
  };
  const { SPARK_HOME, SPARK_SUBMIT_OPTS = '', SPARK_LAUNCHER_OPTS = '' } = process.env;
  return {
    command: SPARK_HOME ? join(SPARK_HOME, 'bin', 'spark-submit') : 'spark-submit',
    args: [
      ...['--master', url, '--deploy-mode', 'client'],
      ...Object.entries(chosen).flatMap(([key, value]) => ['--conf', `${key}=${value}`]),
      pathToFileURL(packageFile('workers/spark_bridge.py')).href,
    ],
    env: {
      ...(loopback && { SPARK_LOCAL_IP: LOOPBACK }),
      ...withKeysRenamed(process.env),
      SPARK_SUBMIT_OPTS: `${QUICK_JVM} ${SPARK_SUBMIT_OPTS}`,
      SPARK_LAUNCHER_OPTS: `${QUICK_JVM} ${SPARK_LAUNCHER_OPTS}`,
    },
    /** What workers/spark_bridge.py is told when it connects. */
    setup: {
      /** Spark settings that apply unless --conf or spark-defaults.conf has them. */
      defaults: { ...defaultConf(master), ...(spawnsExecutors && sockets) },
      /** Whether the executors descend from this process, and so see its files. */
      spawnsExecutors,
      /** A folder on this machine for sockets, and for files that Spark ships. */
      privateFolder,
      workerBundle: packageFile('dist/spark-worker.cjs'),
      /** What speaks to buckets and web servers. */
      remoteBundle: packageFile('dist/remote.cjs'),
      workDir: workDir.path,
      bucketDir: workDir.bucketDir ?? null,
      driverNode: process.execPath,
      /** Where it is linked for Spark to ship, if an executor needs it. */
      shippedNode: join(privateFolder, 'basketmill-node'),
      heapMegabytes: Math.max(256, Math.floor(settings.memory / 2 ** 20)),
      taskTimeout: settings.taskTimeout ?? null,
    },
    startSeconds,
    /** Whether Spark's log is copied to standard error. */
    verbose: conf[VERBOSE] === 'true',
  };
}

/**
 * Spark copies these variables into its Hadoop settings, which its UI shows and YARN hands to executors.
 * workers/spark_task.py gives them their names back, in the processes of this machine.
 */
function withKeysRenamed(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const rename = (name: string): string =>
    name.replace(/^AWS_(ACCESS_KEY_ID|SECRET_ACCESS_KEY|SESSION_TOKEN)$/, 'BASKETMILL_$&');
  return Object.fromEntries(Object.entries(env).map(([name, value]) => [rename(name), value]));
}

function choosePrivateFolder(): string {
  const name = `basketmill-${uniqueName()}`;
  const usual = resolve(tmpdir(), name);
  return Buffer.byteLength(usual) <= LONGEST_PRIVATE_FOLDER ? usual : join('/tmp', name);
}

function checkConf(conf: Record<string, string>): Record<string, string> {
  for (const key of Object.keys(conf)) {
    // spark-submit would drop it, with a warning in a log that is not shown.
    if (!/^spark\.[^=]+$/.test(key)) {
      throw new UsageError(
        `${option('sparkConf')} takes Spark settings, whose names begin with "spark.", not "${key}".`,
      );
    }
  }
  if (conf['spark.submit.deployMode'] === 'cluster') {
    throw new UsageError('The driver is this process, so it runs in client mode. Remove spark.submit.deployMode.');
  }
  return conf;
}

function defaultConf(master: Master): Record<string, string> {
  return {
    'spark.executor.extraJavaOptions': QUICK_JVM,
    ...(servesPython() && { [`spark.executorEnv.${CALLER}`]: 'python' }),
    'spark.ui.showConsoleProgress': 'false',
    // Outcomes are passed on as they come, so their sum need not fit anywhere.
    'spark.driver.maxResultSize': '0',
    // A task of `parallelize` carries its records.
    'spark.rpc.message.maxSize': '1024',
    // A cancelled task is deep in Node, and will not stop by itself.
    'spark.python.task.killTimeout': '100ms',
    ...(master.kind === 'local-cluster' && {
      'spark.cores.max': String(master.cores),
      'spark.scheduler.minRegisteredResourcesRatio': '1',
    }),
  };
}
