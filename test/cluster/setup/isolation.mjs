// Gives a Spark worker a root folder of its own, as if it were another machine with Java and Python but no Node.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';

const SYSTEM = ['/usr', '/bin', '/sbin', '/lib', '/lib64', '/etc'];
const SYSTEM_PATH = ['/usr/bin', '/bin'];

/** Its arguments: the new root, the folders to show there, --, the programs to hide, --, and the command. */
const ENTER = `
  root=$1; shift
  for folder in /dev /proc /sys; do mkdir "$root$folder"; mount --rbind $folder "$root$folder"; done
  mount -t tmpfs tmpfs "$root/dev/shm"
  while [ "$1" != -- ]; do mkdir -p "$root$1"; mount --rbind -o ro "$1" "$root$1"; shift; done; shift
  while [ "$1" != -- ]; do [ ! -e "$root$1" ] || mount --bind /dev/null "$root$1"; shift; done; shift
  exec unshare --root "$root" "$@"`;

const onPath = (name, folders) => folders.map((folder) => join(folder, name)).filter(existsSync);

/** For `startStandalone`. The worker sees the system, Java, Python and Spark, all read-only, and its own /tmp. */
export function isolate({ command, env, host, folder, classes }) {
  const { SPARK_HOME, PYSPARK_PYTHON, SPARK_DAEMON_JAVA_OPTS } = env;
  const path = env.PATH.split(delimiter);
  const JAVA_HOME = env.JAVA_HOME ?? dirname(dirname(realpathSync(onPath('java', path)[0])));
  const findPython = 'import sys; print(sys.base_prefix, sys.prefix, sep="\\n", end="")';
  const pythons = execFileSync(PYSPARK_PYTHON, ['-c', findPython], { encoding: 'utf8' }).split('\n');
  const shown = [...SYSTEM, JAVA_HOME, ...pythons, classes].filter(existsSync);
  const nodes = [process.execPath, ...onPath('node', [...path, ...SYSTEM_PATH])];
  const hidden = new Set([...nodes, ...nodes.map((node) => realpathSync(node))]);
  mkdirSync(join(folder, 'tmp'), { recursive: true });
  const unshare = ['unshare', '--mount', ...(process.getuid() === 0 ? [] : ['--map-root-user'])];
  return {
    command: [...unshare, 'sh', '-ec', ENTER, 'sh', folder, ...shown, '--', ...hidden, '--', ...command],
    env: {
      ...{ JAVA_HOME, SPARK_HOME, PYSPARK_PYTHON, SPARK_DAEMON_JAVA_OPTS },
      PATH: [dirname(PYSPARK_PYTHON), ...SYSTEM_PATH].join(delimiter),
      HOME: '/tmp',
      SPARK_LOCAL_IP: host,
      SPARK_LOCAL_HOSTNAME: host,
      SPARK_WORKER_DIR: '/work',
    },
  };
}
