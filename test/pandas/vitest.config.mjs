import { defineConfig } from 'vitest/config';

export default defineConfig({ test: { include: ['test/pandas/*.test.ts'], testTimeout: 300_000 } });
