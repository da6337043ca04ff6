import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/*.test.ts', 'test/{engine,input,mining,output,measure,cli,options,release}/*.test.ts'],
    testTimeout: 120_000,
  },
});
