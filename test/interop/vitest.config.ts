import { defineConfig } from 'vitest/config';
import { common } from '../../vitest.config.ts';

export default defineConfig({
  test: {
    ...common,
    include: ['test/interop/**/*.test.ts'],
    globalSetup: 'test/interop/setup.ts',
    // One JVM serves every test file.
    testTimeout: 400_000,
  },
});
