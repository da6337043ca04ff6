// Runs before each test file. It only makes the tests quicker.
import { isDeepStrictEqual } from 'node:util';
import { expect } from 'vitest';
import { Kernel } from '../../src/wasm/kernel.js';
import { reuseThreads } from './reused-threads.js';

// The engine's own tests are about how threads start and end, so theirs are always new.
reuseThreads(!expect.getState().testPath.includes('/test/engine/'));

// Threads share the machine code of the kernels for as long as one of them has an instance.
Kernel.use(() => {});

// Node compares long arrays many times faster, and more strictly. Where it sees a difference, Vitest decides as usual.
expect.addEqualityTesters([(a, b) => (Array.isArray(a) && a.length > 20 && isDeepStrictEqual(a, b)) || undefined]);
