import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const root = fileURLToPath(new URL('../..', import.meta.url));

// The timeouts only catch a hang: no test asserts on wall time.
const project = (name, include, exclude, testTimeout) => ({
  test: { name, root, include, exclude, testTimeout, hookTimeout: testTimeout },
});

export default defineConfig({
  root,
  test: {
    // Tests that fly through a real socket mostly wait, so even a small machine runs three files at once.
    maxWorkers: Math.max(3, availableParallelism() - 1),
    projects: [
      project('main', ['test/**/*.test.ts'], ['test/sitl/**', 'test/browser/**'], 180_000),
      project('sitl', ['test/sitl/**/*.test.ts'], [], 600_000),
      project('browser', ['test/browser/**/*.test.ts'], [], 300_000),
    ],
  },
});
