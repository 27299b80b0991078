import { defineConfig } from 'vitest/config';
import interop from '../interop/vitest.config.ts';

/* The long tests, and those of the other suites that can be made longer. */
process.env.RUNS ??= '100';
process.env.KILLS ??= '54';
process.env.HISTORIES ??= '10000';
process.env.SWEEPS ??= '10';
process.env.TRINO_CASES ??= 'all';

export default defineConfig({
  test: {
    ...interop.test,
    include: [
      'test/soak/*.test.ts',
      'test/app/faults.test.ts',
      'test/checks/reuse.test.ts',
      'test/masking/sweep.test.ts',
      'test/model/model.test.ts',
      'test/conformance/property.test.ts',
      'test/interop/trino/conformance.test.ts',
    ],
    testTimeout: 3_600_000,
  },
});
