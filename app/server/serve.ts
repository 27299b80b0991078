import { once } from 'node:events';
import { Client, Connection } from '@temporalio/client';
import { ConfigFile } from '../../config/file.ts';
import { codeOf } from '../../engines/errors.ts';
import { tryLock } from '../../store/database.ts';
import { UsageError } from '../errors.ts';
import { type Addresses, Home } from '../home.ts';
import { withResources } from '../resources.ts';
import { Service } from '../service.ts';
import { EmbeddedTemporal, portLike } from './embedded-temporal.ts';
import { createHttpServer } from './http.ts';
import { createLog } from './log.ts';
import { externalTemporal, localTemporal, type RunningWorker, startWorker } from './worker.ts';

export interface ServeOptions {
  port?: number;
  signal: AbortSignal;
  onReady(addresses: Addresses): Promise<void> | void;
}

function untilStopped(worker: RunningWorker, signal: AbortSignal): Promise<unknown> {
  return signal.aborted ? Promise.resolve() : Promise.race([worker.finished, once(signal, 'abort')]);
}

/** Runs Temporal, a worker and the API until `signal` aborts. */
export async function serve(configFile: string, { port, signal, onReady }: ServeOptions): Promise<void> {
  const config = new ConfigFile(configFile);
  const home = new Home(configFile).create();
  const unlock = tryLock(home.file('server.lock'));
  if (!unlock)
    throw new UsageError(
      `A server for ${home.path} is running already, at ${home.addresses()?.url ?? 'an address that it has not chosen yet'}.`,
    );
  const log = createLog(config);
  const lastUrl = home.addresses()?.url;

  await withResources(home, async (resources) => {
    const cleanUps: (() => Promise<unknown>)[] = [];
    try {
      const external = externalTemporal();
      const embedded = external ? undefined : await EmbeddedTemporal.start(home, log);
      signal.addEventListener('abort', () => embedded?.expectExit());
      cleanUps.push(async () => embedded?.stop());
      const target = external ?? localTemporal(embedded?.address ?? '');
      const worker = await startWorker(target, config, resources);
      cleanUps.push(worker.stop);
      const connection = await Connection.connect(target);
      cleanUps.push(() => connection.close());

      const service = new Service(config, resources.store, new Client({ connection, namespace: target.namespace }));
      const temporalAnswers = (): Promise<unknown> =>
        connection.withDeadline(Date.now() + 2000, () => connection.workflowService.getSystemInfo({}));
      const isHealthy = async (): Promise<boolean> =>
        worker.isRunning() &&
        temporalAnswers().then(
          () => true,
          () => false,
        );
      const http = createHttpServer({ service, token: home.secret('token'), isHealthy, log });
      cleanUps.push(() => http.close());
      const url = await http
        .listen({ host: '127.0.0.1', port: port ?? (await portLike(lastUrl)) })
        .catch((error: unknown) => {
          throw new UsageError(
            `Cannot listen on port ${port}: ${codeOf(error) === 'EADDRINUSE' ? 'it is in use' : codeOf(error)}.`,
          );
        });
      const addresses = { pid: process.pid, url, temporal: target.address, temporalUi: embedded?.uiUrl };
      home.saveAddresses(addresses);
      void service.announceApproval();
      await onReady(addresses);
      await untilStopped(worker, signal);
    } finally {
      for (const cleanUp of cleanUps.reverse()) await cleanUp();
    }
  });
  unlock();
}

/** One more worker, on the same home folder. */
export async function work(configFile: string, signal: AbortSignal): Promise<void> {
  const config = new ConfigFile(configFile);
  const home = new Home(configFile);
  const address = home.addresses()?.temporal;
  const target = externalTemporal() ?? (address && localTemporal(address));
  if (!target)
    throw new UsageError(`No server has used ${home.path}. Run \`lakeproof serve\` first, or set TEMPORAL_ADDRESS.`);
  const log = createLog(config);
  await withResources(home, async (resources) => {
    const worker = await startWorker(target, config, resources);
    log.info(`The worker is ready, on Temporal at ${target.address}.`);
    await untilStopped(worker, signal).finally(worker.stop);
  });
}
