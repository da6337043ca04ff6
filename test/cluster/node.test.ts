import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { condaProgram } from '../../scripts/conda-program.mjs';
import { installSparkWithWheel } from '../../scripts/install-spark.mjs';
import { CLI, jsonLines } from '../helpers.js';
import { LINES_TEXT } from '../spark/baskets.js';
import { eventually, executors, start } from '../spark/helpers.js';
import {
  env,
  expectRefusal,
  expectSameFile,
  locally,
  master,
  printed,
  put,
  scratch,
  startOnCluster,
  WORK_DIR,
  workers,
} from './helpers.js';

const lines = await put('baskets.txt', LINES_TEXT);
const MINE = ['mine', lines, '--separator', ',', '--min-count', '30'];
const NODES = ['run', 'test/cluster/jobs/nodes.mjs'];

/** Has `write` make /tmp/bin/NAME on each worker, and returns what removes it. */
function install(name, write) {
  const folders = workers.map(({ folder }) => join(folder, 'tmp', 'bin'));
  for (const folder of folders) {
    mkdirSync(folder);
    write(join(folder, name));
  }
  const remove = () => folders.map((folder) => rmSync(folder, { recursive: true, force: true }));
  onTestFinished(remove);
  return remove;
}

/** The copies of Node that the workers have fetched, each with the time at which it was written. */
const fetchedNodes = () =>
  workers.flatMap(({ folder }) =>
    readdirSync(join(folder, 'work'), { recursive: true })
      .filter((name) => basename(name) === 'basketmill-node')
      .map((name) => `${name} ${statSync(join(folder, 'work', name)).mtimeMs}`),
  );

test('Node is shipped only when an executor lacks it, and once to each, also to one that joins later', async () => {
  const before = fetchedNodes();
  const fetched = () => fetchedNodes().filter((node) => !before.includes(node));
  const uninstall = install('node', (path) => copyFileSync(process.execPath, path));
  const run = startOnCluster(NODES, { conf: { 'spark.executorEnv.PATH': '/tmp/bin:/usr/bin:/bin' } });
  let reports = 0;
  async function nextReport() {
    if (reports++ > 0) run.child.stdin.write('\n');
    await eventually(() => expect(jsonLines(run.stdout), run.stderr).toHaveLength(reports));
    return jsonLines(run.stdout).at(-1);
  }
  /** Spark starts another executor in place of one that is killed. */
  async function replace({ pid }, shipped) {
    process.kill(pid, 'SIGKILL');
    await eventually(async () => expect(await nextReport()).toEqual(shipped));
  }
  const shippedTo = (executor) => expect.stringMatching(`^/work/app-[\\d-]+/${executor}/basketmill-node$`);

  expect([await nextReport(), fetched()]).toEqual([['/tmp/bin/node'], []]);
  uninstall();
  await eventually(() => expect(executors()).toHaveLength(2));
  const [first, second] = executors();
  await replace(first, ['/tmp/bin/node', shippedTo(2)]);
  await replace(second, [shippedTo(2), shippedTo(3)]);
  const copies = fetched();
  await nextReport();
  run.child.stdin.end();
  await printed(run);
  expect(fetched()).toEqual(copies);
});

test('it is shipped from the npm package', async () => {
  const pack = ['pack', '--silent', '--ignore-scripts', '--pack-destination', scratch.folder];
  const archive = execFileSync('npm', pack, { encoding: 'utf8' }).trim();
  execFileSync('tar', ['-xf', archive], { cwd: scratch.folder });
  await expectSameFile(MINE, 'itemsets.csv', { program: [process.execPath, scratch.path('package/dist/cli.cjs')] });
});

test('it is shipped from the wheel', async () => {
  const program = `import basketmill, sys
_, lines, master, work_dir = sys.argv
print(basketmill.mine(lines, separator=",", min_count=30, master=master, work_dir=work_dir)["count"].tolist())`;
  const run = start([installSparkWithWheel().PYSPARK_PYTHON, '-c', program, lines, master, WORK_DIR], env);
  const expected = jsonLines(locally([...MINE, '--format', 'jsonl'])).map(({ count }) => count);
  expect(JSON.parse(await printed(run))).toEqual(expected);
}, 900_000);

test('a Node that needs libraries which the executors lack is refused, with a cure that works', async () => {
  const program = [condaProgram('nodejs', '22.22.3', 'node'), CLI];
  const refused = startOnCluster(MINE, { program });
  await expectRefusal(refused, /has no Node .* does not run there: .*libnode\.so.* a build for Linux \w+ with glibc/);

  // As nodejs.org packs it.
  const name = scratch.path('node-linux');
  mkdirSync(join(name, 'bin'), { recursive: true });
  copyFileSync(process.execPath, join(name, 'bin', 'node'));
  execFileSync('tar', ['-cf', `${name}.tar.gz`, '-I', 'gzip -1', basename(name)], { cwd: scratch.folder });
  const [, archives, node] = /--conf 'spark\.archives=(\S+)' --conf spark\.basketmill\.node=(\S+)\.$/m.exec(
    refused.stderr,
  );
  const conf = {
    'spark.archives': archives.replace('NAME', name),
    'spark.basketmill.node': node.replace('NAME', basename(name)),
  };
  await expectSameFile(MINE, 'itemsets.csv', { program, conf });
});

test('a Node for another C library is refused', async () => {
  // The loader that a program names lies near its start.
  const foreign = execFileSync('sed', ['0,/\\/ld-linux/s//\\/ld-other/', process.execPath], { maxBuffer: 2 ** 30 });
  const path = scratch.path('foreign-node');
  writeFileSync(path, foreign, { mode: 0o755 });
  const posing = scratch.write(`process.execPath = ${JSON.stringify(path)};`, 'posing.cjs');
  const run = startOnCluster(MINE, { program: [process.execPath, '--require', posing, CLI] });
  await expectRefusal(run, /does not run there: it is built for another C library\. Install Node there, or download/);
});

test('executors of another architecture are refused before anything is shipped', async () => {
  const before = fetchedNodes();
  const as32Bits = `#!/bin/sh\nexec setarch linux32 ${env.PYSPARK_PYTHON} "$@"\n`;
  install('python', (path) => writeFileSync(path, as32Bits, { mode: 0o755 }));
  const conf = { 'spark.pyspark.python': '/tmp/bin/python', 'spark.pyspark.driver.python': env.PYSPARK_PYTHON };
  await expectRefusal(startOnCluster(MINE, { conf }), /this machine's is for Linux \w+64\. .* for Linux (i686|armv)/);
  expect(fetchedNodes()).toEqual(before);
});
