import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** These need more than Node, and each has a configuration of its own. */
const OTHER_SUITES = /^test\/(browser|mongo|package|pandas|spark)\//;
const files = readdirSync('test', { recursive: true })
  .map((name) => `test/${name.replaceAll('\\', '/')}`)
  .filter((file) => file.endsWith('.test.ts') && !OTHER_SUITES.test(file));
const mocksModules = (file) => readFileSync(file, 'utf8').includes('vi.mock(');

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
    // Importing the sources takes longer than most files' tests, so files share a process unless they mock modules.
    projects: [
      { extends: true, test: { name: 'shared', isolate: false, include: files.filter((file) => !mocksModules(file)) } },
      { extends: true, test: { name: 'mocked', include: files.filter(mocksModules) } },
    ],
  },
});
