import { defineConfig } from 'vitest/config';

// Far from UTC, and not by whole hours, so that any use of the process's zone shows.
process.env.TZ = 'Pacific/Chatham';
process.env.UV_THREADPOOL_SIZE = '32';
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';

/** What every suite has in common. */
export const common = {
  reporters: ['default', './test/support/tally-reporter.ts'],
  testTimeout: 120_000,
  hookTimeout: 180_000,
  maxWorkers: 2,
  execArgv: ['--max-semi-space-size=64'],
  // Loading the product anew for each file would take minutes in all.
  isolate: false,
  unstubEnvs: true,
  restoreMocks: true,
};

const unit = {
  name: 'unit',
  include: ['test/unit/**/*.test.ts'],
};

const integration = {
  name: 'integration',
  include: ['test/**/*.test.ts'],
  exclude: ['test/{unit,interop,soak}/**'],
  globalSetup: 'test/services/setup.ts',
};

export default defineConfig({
  test: {
    ...common,
    projects: [unit, integration].map((test) => ({ extends: true, test })),
  },
});
