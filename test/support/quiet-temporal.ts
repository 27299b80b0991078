import { DefaultLogger, Runtime } from '@temporalio/worker';

// A process has one runtime, and test files share their processes.
Runtime.install({ logger: new DefaultLogger('ERROR') });
