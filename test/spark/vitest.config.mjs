import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/spark/*.test.ts'],
    globalSetup: 'test/spark/cluster.ts',
    // An application takes every core of the cluster.
    fileParallelism: false,
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
