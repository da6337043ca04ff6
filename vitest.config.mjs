import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** These need more than Node, and each has a configuration of its own. */
const OTHER_SUITES = /^test\/(browser|bucket|cluster|mongo|package|pandas|spark)\//;
const files = readdirSync('test', { recursive: true })
  .map((name) => `test/${name.replaceAll('\\', '/')}`)
  .filter((file) => file.endsWith('.test.ts') && !OTHER_SUITES.test(file));
/** Importing the sources takes longer than most files' tests, so the others share a process. */
const needsOwnProcess = (file) => /vi\.mock\(|collectGarbage|lendMainThread/.test(readFileSync(file, 'utf8'));

/** Vitest starts with the largest files. Those that run the command are small and slow, and would end up alone. */
class CommandsFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ project, moduleId }) =>
      project.config.isolate ? 0 : /test\/(cli|release)\//.test(moduleId) ? 1 : 2;
    return (await super.sort(files)).toSorted((a, b) => rank(a) - rank(b));
  }
}

// Node reads these certificates at every start, which takes longer than most runs of the command. No test uses TLS.
delete process.env.NODE_EXTRA_CA_CERTS;

export default defineConfig({
  test: {
    // These only end a test that hangs, so they leave room for a busy machine.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    maxWorkers: availableParallelism(),
    setupFiles: ['test/setup/index.ts'],
    unstubEnvs: true,
    unstubGlobals: true,
    sequence: { sequencer: CommandsFirst },
    projects: [
      {
        extends: true,
        test: { name: 'shared', isolate: false, include: files.filter((file) => !needsOwnProcess(file)) },
      },
      { extends: true, test: { name: 'isolated', include: files.filter(needsOwnProcess) } },
    ],
  },
});
