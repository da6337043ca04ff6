import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/bucket/*.test.ts'],
    globalSetup: 'test/bucket/server.mjs',
    unstubEnvs: true,
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
