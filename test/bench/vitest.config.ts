import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/bench/*.bench.ts'],
    globalSetup: 'test/bench/setup.ts',
    testTimeout: 0,
    fileParallelism: false,
    disableConsoleIntercept: true,
  },
});
