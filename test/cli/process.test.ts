// How real processes start and end: on a Node that is too old, and by a signal.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { CLI, cli, scratchFolder } from '../helpers.js';

const { folder, path, write } = scratchFolder();

test('a Node that lacks what the command needs is refused in one line', () => {
  const older = write('delete process.getBuiltinModule;', 'older.cjs');
  expect(
    cli(['--version'], { env: { ...process.env, NODE_OPTIONS: `--require ${JSON.stringify(older)}` } }),
  ).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^basketmill: Node v\S+ is not supported\. Install Node 22\.3.*\n$/),
  });
});

describe.skipIf(process.platform === 'win32')('a signal', () => {
  /** Has a draft and a work folder in `out`, and then waits for good. */
  const JOB = `async (context, [out]) => {
    context.scratchFolder();
    const waiting = context.parallelize([1]).map(() => {
      console.log('ready');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    });
    await waiting.saveAsTextFile(out + '/result');
  }`;
  const job = write(`export default ${JOB};`, 'job.mjs');
  const program = write(
    `import { createContext } from '${pathToFileURL(resolve('dist/index.js'))}';
    process.on('SIGUSR2', () => console.log('heard'));
    await (${JOB})(await createContext({ workers: 1, workDir: process.argv[2] }), process.argv.slice(2));`,
    'program.mjs',
  );
  const ARGS = {
    command: (out) => [CLI, 'run', job, out, '--workers', '1', '--work-dir', out],
    library: (out) => [program, out],
  };

  async function started(host) {
    const out = path();
    mkdirSync(out);
    // A core dump would go to the current folder.
    const child = spawn(process.execPath, ARGS[host](out), { cwd: folder, stdio: ['ignore', 'pipe', 'inherit'] });
    await once(child.stdout, 'data');
    const files = () => readdirSync(out).sort();
    expect(files()).toEqual([expect.stringMatching(/^\.result\..*\.part$/), expect.stringMatching(/^basketmill-/)]);
    return { child, files };
  }

  const ON_LINUX = process.platform === 'linux' ? ['SIGIO', 'SIGPWR', 'SIGSTKFLT'] : [];
  test.each([
    ...['SIGQUIT', 'SIGABRT', 'SIGALRM', 'SIGVTALRM', 'SIGXCPU', 'SIGUSR2', ...ON_LINUX].map((name) => [
      name,
      'command',
    ]),
    ['SIGQUIT', 'library'],
    ['SIGXCPU', 'library'],
  ])('%s ends the %s, and leaves no file', async (signal, host) => {
    const { child, files } = await started(host);
    child.kill(signal as NodeJS.Signals);
    expect([await once(child, 'close'), files()]).toEqual([[null, signal], []]);
  });

  test('that the program listens for, or that Node ignores, takes no file from the run', async () => {
    const { child, files } = await started('library');
    child.kill('SIGXFSZ');
    child.kill('SIGUSR2');
    await once(child.stdout, 'data');
    expect(files()).toHaveLength(2);
    child.kill('SIGTERM');
    expect([await once(child, 'close'), files()]).toEqual([[null, 'SIGTERM'], []]);
  });
});
