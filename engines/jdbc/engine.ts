import type { TablePattern } from '../../catalog/rules.ts';
import type { Harvest } from '../../catalog/table.ts';
import { type Engine, type Examiner, type PinRequest, requireState, type Snapshot } from '../engine.ts';
import { type Lease, Pool } from '../pool.ts';
import { Bridge } from './bridge.ts';
import type { Database } from './database.ts';
import { jdbcExaminer } from './diagnosis.ts';
import { harvestJdbc } from './harvest.ts';
import { jarsOf } from './jars.ts';
import { findJava } from './java.ts';
import { type Met, Proof } from './proof.ts';
import { meetServer, setUp } from './server.ts';
import { JdbcSession } from './session.ts';
import { JdbcSnapshot } from './snapshot.ts';

/** One run of Java. What it has learnt ends with it, since a driver or a server may be upgraded between cycles. */
interface Contact {
  bridge: Bridge;
  sessions: Set<JdbcSession>;
  met?: Met;
}

export class JdbcEngine implements Engine {
  private readonly pool: Pool<JdbcSession>;
  private readonly contacts = new WeakMap<JdbcSession, Met>();
  private readonly endings = new Set<Promise<void>>();
  private contact?: Contact;

  constructor(private readonly database: Database) {
    this.pool = new Pool(database.maxConnections, (signal) => this.connect(signal));
  }

  async harvest(signal: AbortSignal, named: TablePattern[]): Promise<Harvest> {
    const { session, release, ...met } = await this.lease(signal);
    return harvestJdbc(session, met, this.database, named).finally(release);
  }

  async pin(request: PinRequest): Promise<Snapshot> {
    const { server, proof, ...lease } = await this.lease(request.signal);
    const snapshot = new JdbcSnapshot(lease, server, proof, this.database, request);
    try {
      await snapshot.begin();
      await requireState(snapshot, request.token);
      return snapshot;
    } catch (error) {
      await snapshot.release();
      throw error;
    }
  }

  examiner(): Examiner {
    return jdbcExaminer(
      this,
      (signal) => this.lease(signal),
      () => this.contact?.met,
    );
  }

  async close(): Promise<void> {
    await this.pool.close();
    if (this.contact) this.end(this.contact);
    await Promise.all(this.endings);
  }

  private async lease(signal: AbortSignal): Promise<Lease<JdbcSession> & Met> {
    const lease = await this.pool.lease(signal);
    return { ...lease, ...(this.contacts.get(lease.session) as Met) };
  }

  private async connect(signal?: AbortSignal): Promise<JdbcSession> {
    const { database } = this;
    const jars = jarsOf(database.drivers);
    const java = await findJava();
    signal?.throwIfAborted();
    if (!this.contact?.bridge.isRunning)
      this.contact = { bridge: new Bridge(java, jars, database.folder), sessions: new Set() };
    const { contact } = this;
    const session: JdbcSession = new JdbcSession(contact.bridge, database, () => {
      // The pool closes idle sessions, so Java does not run between cycles.
      if (contact.sessions.delete(session) && contact.sessions.size === 0) this.end(contact);
    });
    contact.sessions.add(session);
    const cancel = (): void => session.stop(signal?.reason as Error);
    signal?.addEventListener('abort', cancel);
    try {
      await session.connect();
      const server = contact.met?.server ?? (await meetServer(session, database));
      contact.met ??= { server, proof: new Proof(server) };
      await setUp(session, server, database);
      this.contacts.set(session, contact.met);
      return session;
    } catch (error) {
      session.stop(error as Error);
      throw error;
    } finally {
      signal?.removeEventListener('abort', cancel);
    }
  }

  private end({ bridge }: Contact): void {
    const ending: Promise<void> = bridge.end().finally(() => this.endings.delete(ending));
    this.endings.add(ending);
  }
}
