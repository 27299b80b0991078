import { defineConfig } from 'vitest/config';

// Far from UTC, and not by whole hours, so that any use of the process's zone shows.
process.env.TZ = 'Pacific/Chatham';
process.env.UV_THREADPOOL_SIZE = '32';
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/soak/**'],
    globalSetup: 'test/services/setup.ts',
    reporters: ['default', './test/support/tally-reporter.ts'],
    testTimeout: 120_000,
    hookTimeout: 180_000,
    maxWorkers: 2,
    execArgv: ['--max-semi-space-size=64'],
    // Loading the product anew for each file would take minutes in all.
    isolate: false,
    unstubEnvs: true,
    restoreMocks: true,
  },
});
