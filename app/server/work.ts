import { once } from 'node:events';
import { createServer } from 'node:http';
import { ConfigFiles } from '../../config/files.ts';
import { codeOf } from '../../engines/errors.ts';
import { isShared } from '../../store/database.ts';
import { UsageError } from '../errors.ts';
import { Home } from '../home.ts';
import { storeOf, withResources } from '../resources.ts';
import { createLog } from './log.ts';
import { externalTemporal, localTemporal } from './temporal-target.ts';
import { startWorker, untilStopped } from './worker.ts';

export interface WorkOptions {
  taskQueue?: string[];
  /** In seconds. */
  drain: number;
  healthPort?: number;
}

/** One more worker, until `signal` aborts and its running tables are done. */
export async function work(
  configPath: string,
  { taskQueue = [], drain, healthPort }: WorkOptions,
  signal: AbortSignal,
): Promise<void> {
  const configs = new ConfigFiles(configPath);
  const home = new Home(configPath);
  const address = home.addresses()?.temporal;
  const shared = isShared(storeOf(home));
  if (shared && !process.env.LAKEPROOF_MASKING_KEY && !home.read('masking.key'))
    throw new UsageError('Set LAKEPROOF_MASKING_KEY to the server’s key, which is in its home folder’s masking.key.');
  const target = externalTemporal() ?? (address && localTemporal(address));
  if (!target)
    throw new UsageError(`No server has used ${home.path}. Run \`lakeproof serve\` first, or set TEMPORAL_ADDRESS.`);
  const log = createLog(configs);
  if (!address && !shared)
    log.warn(
      `No server has used ${home.path} yet. A worker with another home folder than the server’s needs LAKEPROOF_STORE.`,
    );
  await withResources(
    home,
    async (resources) => {
      const worker = await startWorker(target, configs, resources, { drainMs: drain * 1000 });
      const health = createServer((_, response) => response.writeHead(worker.isRunning() ? 200 : 503).end());
      try {
        if (healthPort !== undefined)
          await once(health.listen(healthPort, '127.0.0.1'), 'listening').catch((error: unknown) => {
            throw new UsageError(`Cannot listen on port ${healthPort} (${codeOf(error)}).`);
          });
        log.info(`The worker is ready, on Temporal at ${target.address}.`);
        await untilStopped(worker, signal);
        log.info('The worker takes no more work, and finishes the tables that it has begun.');
      } finally {
        await worker.stop();
        health.close();
      }
    },
    taskQueue,
  );
}
