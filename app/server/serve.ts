import { Client, Connection } from '@temporalio/client';
import { ConfigFiles } from '../../config/files.ts';
import { OWNER } from '../../cutover/people.ts';
import { codeOf } from '../../engines/errors.ts';
import { SERVER_CHAIN } from '../../store/audit.ts';
import { tryLock } from '../../store/sqlite.ts';
import { UsageError } from '../errors.ts';
import { type Addresses, Home } from '../home.ts';
import { withResources } from '../resources.ts';
import { Service } from '../service.ts';
import { EmbeddedTemporal, portLike } from './embedded-temporal.ts';
import { runGateTimer } from './gate-timer.ts';
import { createHttpServer } from './http.ts';
import { createLog } from './log.ts';
import { Notifier } from './notifier.ts';
import { Oidc } from './oidc.ts';
import { publicUrls } from './origins.ts';
import { signInLink } from './sign-in.ts';
import { externalTemporal, localTemporal } from './temporal-target.ts';
import { startWorker, untilStopped } from './worker.ts';

export interface ServeOptions {
  port?: number;
  /** The interface to listen on; by default loopback. */
  host?: string;
  signal: AbortSignal;
  /** At the first start, `signIn` is a one-time link for the owner. */
  onReady(addresses: Addresses & { signIn?: string }): Promise<void> | void;
}

/** Runs Temporal, a worker and the API until `signal` aborts. */
export async function serve(
  configFile: string,
  { port, host = '127.0.0.1', signal, onReady }: ServeOptions,
): Promise<void> {
  const configs = new ConfigFiles(configFile);
  const urls = publicUrls();
  const oidc = Oidc.fromEnvironment();
  const home = new Home(configFile).create();
  const unlock = tryLock(home.file('server.lock'));
  if (!unlock)
    throw new UsageError(
      `A server for ${home.path} is running already, at ${home.addresses()?.url ?? 'an address that it has not chosen yet'}.`,
    );
  const log = createLog(configs);
  const lastUrl = home.addresses()?.url;

  await withResources(
    home,
    async (resources) => {
      const cleanUps: (() => Promise<unknown>)[] = [];
      try {
        const external = externalTemporal();
        const embedded = external ? undefined : await EmbeddedTemporal.start(home, log);
        signal.addEventListener('abort', () => embedded?.expectExit());
        cleanUps.push(async () => embedded?.stop());
        const target = external ?? localTemporal(embedded?.address ?? '');
        const worker = await startWorker(target, configs, resources);
        cleanUps.push(worker.stop);
        const connection = await Connection.connect(target);
        cleanUps.push(() => connection.close());

        const service = new Service(
          configs,
          resources,
          new Client({ connection, namespace: target.namespace }),
          process.env.TEMPORAL_UI_URL?.replace(/\/$/, '') || embedded?.uiUrl,
        );
        cleanUps.push(() => service.searches.stop());
        const temporalAnswers = (): Promise<unknown> =>
          connection.withDeadline(Date.now() + 2000, () => connection.workflowService.getSystemInfo({}));
        const isHealthy = async (): Promise<boolean> =>
          worker.isRunning() &&
          temporalAnswers().then(
            () => true,
            () => false,
          );
        const http = createHttpServer({ service, home, urls, oidc, isHealthy, log });
        cleanUps.push(() => http.close());
        const listening = await http
          .listen({ host, port: port ?? (await portLike(lastUrl)) })
          .catch((error: unknown) => {
            throw new UsageError(
              `Cannot listen on port ${port}: ${codeOf(error) === 'EADDRINUSE' ? 'it is in use' : codeOf(error)}.`,
            );
          });
        const url = listening.replace('0.0.0.0', '127.0.0.1');
        const addresses = { pid: process.pid, url, temporal: target.address, temporalUi: embedded?.uiUrl };
        home.saveAddresses(addresses);
        for (const { loaded } of configs.all) void service.announceApproval(loaded.name);
        const shownUrl = urls[0]?.origin ?? url;
        const stopping = new AbortController();
        const notifying = new Notifier(configs, resources.store.notices, log, shownUrl).run(stopping.signal);
        const recording = runGateTimer(service, log, stopping.signal);
        cleanUps.push(async () => {
          // The timer's last turn must come after the last read.
          await http.close();
          stopping.abort();
          await Promise.all([notifying, recording]);
        });
        const isFirstStart =
          (await resources.store.audit.entries(SERVER_CHAIN, { kind: 'link', limit: 1 })).length === 0;
        const code =
          isFirstStart && (await resources.store.users.issue(OWNER.name, 'link', { by: OWNER.name, at: Date.now() }));
        await onReady({ ...addresses, signIn: code ? signInLink(shownUrl, code) : undefined });
        await untilStopped(worker, signal);
      } finally {
        for (const cleanUp of cleanUps.reverse()) await cleanUp();
      }
    },
    [],
  );
  unlock();
}
