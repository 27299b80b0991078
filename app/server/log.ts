import { DefaultLogger, Runtime } from '@temporalio/worker';
import { destination, type Logger, pino, stdTimeFunctions } from 'pino';
import type { ConfigFiles } from '../../config/files.ts';
import { withoutSecrets } from '../../engines/errors.ts';

/** JSON lines on standard error, or plain ones on a terminal. The SDK's own messages go the same way. */
export function createLog(configs: ConfigFiles): Logger {
  const forPeople = (line: string): string => `${(JSON.parse(line) as { msg: string }).msg}\n`;
  const streamWrite = (line: string): string =>
    withoutSecrets(process.stderr.isTTY ? forPeople(line) : line, configs.secrets);
  const log = pino(
    {
      level: process.env.LAKEPROOF_LOG_LEVEL ?? 'info',
      timestamp: stdTimeFunctions.isoTime,
      base: undefined,
      hooks: { streamWrite },
    },
    destination({ dest: 2, sync: true }),
  );
  const logger = new DefaultLogger('WARN', ({ level, message, meta }) => {
    log[level === 'ERROR' ? 'error' : 'warn']({ workflowId: meta?.workflowId, cause: meta?.error?.message }, message);
  });
  Runtime.install({
    logger,
    shutdownSignals: [],
    telemetryOptions: { logging: { filter: { core: 'ERROR', other: 'ERROR' }, forward: {} } },
  });
  return log;
}
