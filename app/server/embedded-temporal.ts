import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { Connection } from '@temporalio/client';
import getPort from 'get-port';
import type { Logger } from 'pino';
import { UsageError } from '../errors.ts';
import type { Home } from '../home.ts';
import { findTemporal } from './temporal-binary.ts';

const LOOPBACK = '127.0.0.1';
const START_TIMEOUT_MS = 90_000;
const START_ATTEMPTS = 3;
const SETTINGS = ['frontend.enableServerVersionCheck=false', 'history.workflowIdReuseMinimalInterval="0s"'];

/** The port of the last start if it is free, so that bookmarks and other workers keep working. */
export function portLike(previous: string | undefined): Promise<number> {
  return getPort({ host: LOOPBACK, port: Number(previous?.split(':').at(-1) ?? 0) });
}

function commandLineOf(pid: number): string {
  try {
    return existsSync('/proc/self')
      ? readFileSync(`/proc/${pid}/cmdline`, 'utf8')
      : execFileSync('ps', ['-ww', '-p', String(pid), '-o', 'args='], { encoding: 'utf8' });
  } catch {
    return '';
  }
}

/** The cause comes first in the log, and a stack trace after it. */
function didNotStart(home: Home): UsageError {
  const [cause] = home.read('temporal.log')?.split('\n') ?? [];
  return new UsageError(`Temporal did not start: ${cause || 'it gave no reason'}\nSee ${home.file('temporal.log')}.`);
}

/** Temporal's dev server, with its database in the home folder. It is started again if it dies. */
export class EmbeddedTemporal {
  private process?: ChildProcess;
  private stopping = false;

  private constructor(
    private readonly program: string,
    private readonly home: Home,
    private readonly ports: { grpc: number; ui: number },
    private readonly log: Logger,
  ) {}

  static async start(home: Home, log: Logger): Promise<EmbeddedTemporal> {
    const program = await findTemporal((message) => log.info(message));
    // A server that was killed alone leaves its Temporal running. The id counts only while it names this home's database.
    const orphan = Number(home.read('temporal.pid'));
    const isOrphanAlive = (): boolean => orphan > 0 && commandLineOf(orphan).includes(home.file('temporal.db'));
    if (isOrphanAlive()) process.kill(orphan, 'SIGKILL');
    while (isOrphanAlive()) await setTimeout(50);

    const last = home.addresses();
    for (let attempt = 1; ; attempt++) {
      const ports = { grpc: await portLike(last?.temporal), ui: await portLike(last?.temporalUi) };
      const temporal = new EmbeddedTemporal(program, home, ports, log);
      const child = temporal.spawn();
      if (await temporal.becomesReady(child)) return temporal;
      const hasCrashed = child.exitCode !== null;
      await temporal.stop();
      // Another program may have taken one of its ports between their choice and their use.
      if (!hasCrashed || attempt === START_ATTEMPTS) throw didNotStart(home);
    }
  }

  get address(): string {
    return `${LOOPBACK}:${this.ports.grpc}`;
  }

  get uiUrl(): string {
    return `http://${LOOPBACK}:${this.ports.ui}`;
  }

  /** Once this is called, an exit is expected: Ctrl-C reaches the child too. */
  expectExit(): void {
    this.stopping = true;
  }

  async stop(): Promise<void> {
    this.expectExit();
    const child = this.process;
    if (!child?.pid || child.exitCode !== null || child.signalCode !== null) return;
    const exited = once(child, 'exit');
    child.kill('SIGTERM');
    await Promise.race([exited, setTimeout(3000, undefined, { ref: false })]);
    if (child.kill('SIGKILL')) await exited;
  }

  private spawn(): ChildProcess {
    const output = openSync(this.home.file('temporal.log'), 'w', 0o600);
    const options = {
      ip: LOOPBACK,
      port: this.ports.grpc,
      'ui-port': this.ports.ui,
      'db-filename': this.home.file('temporal.db'),
      'log-level': 'error',
    };
    const flags = [...Object.entries(options), ...SETTINGS.map((setting) => ['dynamic-config-value', setting])].flatMap(
      ([name, value]) => [`--${name}`, String(value)],
    );
    const child = spawn(this.program, ['server', 'start-dev', ...flags], { stdio: ['ignore', output, output] });
    closeSync(output);
    writeFileSync(this.home.file('temporal.pid'), String(child.pid));
    child.on('error', (error) => this.log.error(`Temporal could not be run: ${error.message}`));
    this.process = child;
    return child;
  }

  private async restartWhenGone(child: ChildProcess): Promise<void> {
    await new Promise((resolve) => child.once('close', resolve));
    await setTimeout(1000, undefined, { ref: false });
    if (this.stopping) return;
    this.log.warn('Temporal has stopped, and is being started again.');
    return this.restartWhenGone(this.spawn());
  }

  private async becomesReady(child: ChildProcess): Promise<boolean> {
    for (
      const deadline = Date.now() + START_TIMEOUT_MS;
      child.exitCode === null && child.signalCode === null && Date.now() < deadline;
      await setTimeout(100)
    ) {
      const connection = Connection.lazy({ address: this.address, interceptors: [] });
      const answering = connection.withDeadline(Date.now() + 2000, () =>
        connection.workflowService.describeNamespace({ namespace: 'default' }),
      );
      const isReady = await answering
        .then(() => fetch(this.uiUrl, { method: 'HEAD' }))
        .then(
          () => true,
          () => false,
        );
      await connection.close();
      if (!isReady) continue;
      void this.restartWhenGone(child);
      return true;
    }
    return false;
  }
}
