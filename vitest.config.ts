import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

// Far from UTC, and not by whole hours, so that any use of the process's zone shows.
process.env.TZ = 'Pacific/Chatham';
process.env.UV_THREADPOOL_SIZE = '32';
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';
// Temporal and SeaweedFS spend less time collecting garbage.
process.env.GOGC = '400';
// For the commands that tests start. Most live for seconds, which never repays an optimising compiler.
process.env.LAKEPROOF_TEST_NODE_FLAGS = '--no-opt --wasm-tiering-budget=1000000000 --min-semi-space-size=16';

/** A slow file that started last would leave the other workers idle. */
const RUN_FIRST = [
  'model/model',
  'app/server',
  // These two copy all of PostgreSQL's databases, and later tests add hundreds.
  'engines/concurrency',
  'engines/same-table',
  'masking/sweep',
  'ui/journey',
  'app/workers',
  'app/shared-table',
  'app/faults',
  'ui/demo',
  'app/upgrade',
  'tools/linkage',
  'app/cutover',
  'ui/decisions',
  'conformance/property',
  'checks/large-tables',
  'conformance/loaders',
  'suggest/pairing',
];

class SlowFirst extends BaseSequencer {
  async sort(files) {
    const first = RUN_FIRST.flatMap((name) => files.filter(({ moduleId }) => moduleId.endsWith(`/${name}.test.ts`)));
    return [...first, ...(await super.sort(files)).filter((file) => !first.includes(file))];
  }
}

/** What every suite has in common. */
export const common = {
  reporters: ['default', './test/support/tally-reporter.ts'],
  testTimeout: 120_000,
  hookTimeout: 180_000,
  maxWorkers: 2,
  execArgv: ['--max-semi-space-size=64', '--wasm-tiering-budget=1000000000'],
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
    // On two cores, the third worker runs while another waits for a server or a timeout.
    maxWorkers: 3,
    sequence: { sequencer: SlowFirst },
    projects: [unit, integration].map((test) => ({ extends: true, test })),
  },
});
