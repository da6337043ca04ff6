// The tests start about a hundred JVMs, each of which would spend much of its life loading Spark's classes.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const FIRST_APPLICATION = fileURLToPath(new URL('jobs/start-and-stop.py', import.meta.url));
const SHORT_LIVED = '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData';

/** The options under which a JVM maps those classes from an archive, which a first application leaves in `folder`. */
export function quickJvmOptions(env, folder) {
  const archive = join(folder, 'classes.jsa');
  spawnSync(join(env.SPARK_HOME, 'bin', 'spark-submit'), [FIRST_APPLICATION], {
    env: { ...env, SPARK_SUBMIT_OPTS: `${SHORT_LIVED} -XX:ArchiveClassesAtExit=${archive}` },
    stdio: 'ignore',
  });
  // Not every JVM can write one.
  return existsSync(archive) ? `${SHORT_LIVED} -XX:SharedArchiveFile=${archive}` : SHORT_LIVED;
}
