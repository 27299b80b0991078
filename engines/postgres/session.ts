import { once } from 'node:events';
import { connect as connectSocket } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { TLSSocket } from 'node:tls';
import type pg from 'pg';
import type { Row } from '../engine.ts';
import { type LineStream, RowCollector } from '../line-stream.ts';
import { CONNECT_TIMEOUT_MS } from '../server-settings.ts';
import { Session } from '../session.ts';
import { interceptCopyData } from './copy-data.ts';
import { postgresError } from './failures.ts';
import { type Login, logIn } from './login.ts';
import type { PostgresServer } from './parameters.ts';
import { requireAsAsked, STANDING, settingsOf, toStanding } from './standing.ts';
import { setLocally, type Version } from './version.ts';

/** Set in every transaction, so that no default of the server, the role or a pooler changes how a value prints. */
const PINNED_SETTINGS = {
  TimeZone: "'UTC'",
  DateStyle: "'ISO, YMD'",
  IntervalStyle: 'postgres',
  bytea_output: 'hex',
  client_encoding: "'UTF8'",
  extra_float_digits: '3',
  standard_conforming_strings: 'on',
  // Makes a policy raise an error instead of hiding rows.
  row_security: 'off',
  // Makes a scan start at the first block, so rows arrive in the order in which they were probably exported.
  synchronize_seqscans: 'off',
  idle_in_transaction_session_timeout: '0',
  jit: 'off',
};

const SMALL_READ_BYTES = 32 * 1024;
const CANCEL_REQUEST_CODE = 80877102;
const CANCEL_PATIENCE_MS = 2000;

/** One connection, on which every value arrives as the text that the server printed. */
export class PostgresSession extends Session {
  /** The process that runs the present transaction. A pooler makes up the id that the login gives. */
  pid?: number;
  isStandby = false;
  private cancelling?: Promise<unknown>;

  private constructor(
    private readonly client: Login['client'],
    readonly version: Version,
    private readonly server: PostgresServer,
  ) {
    super();
    client.on('error', (error) => this.fail(postgresError(error)));
  }

  static async connect(server: PostgresServer): Promise<PostgresSession> {
    const { client, version } = await logIn(server);
    return new PostgresSession(client, version, server);
  }

  /** Starts a read-only transaction. It has no snapshot until its first query. The `statements` must read no rows. */
  async begin(...statements: string[]): Promise<void> {
    const { options, timeoutMs } = this.server;
    const asked = setLocally(this.version, settingsOf(options));
    const pinned = setLocally(this.version, { ...PINNED_SETTINGS, statement_timeout: String(timeoutMs) });
    // A query would take the snapshot, so it has a transaction of its own. A pooler gives one message to one process.
    const asking = ['BEGIN', ...asked, STANDING];
    const starting = ['ROLLBACK', 'BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY', ...asked, ...pinned];
    const results = await this.rowsOfEach([...asking, ...starting], true);
    const standing = toStanding(results[asking.length - 1]?.[0] ?? []);
    requireAsAsked(options, standing);
    this.pid = standing.pid;
    this.isStandby = standing.isStandby;
    if (statements.length > 0) await this.run(statements.join('; '), true);
  }

  override end(): Promise<void> {
    this.pid = undefined;
    return super.end();
  }

  /** The transaction outlives a failure of the work. */
  async attempt<T>(work: () => Promise<T>): Promise<T> {
    await this.rows('SAVEPOINT attempt');
    try {
      return await work();
    } finally {
      await this.rows('ROLLBACK TO attempt; RELEASE attempt');
    }
  }

  async rows(sql: string): Promise<Row[]> {
    return (await this.run(sql)).rows;
  }

  async fields(select: string): Promise<pg.FieldDef[]> {
    return (await this.run(`${select} LIMIT 0`)).fields;
  }

  async *copy(select: string): LineStream {
    const socket = this.client.connection.stream;
    const collector = new RowCollector(socket);
    // TLS hands over one small record at a time however many have arrived, so a nap would follow each.
    const mayNap = !(socket instanceof TLSSocket);
    const copying = async (): Promise<number> => {
      const giveBack = interceptCopyData(socket, (bytes) => {
        collector.add(bytes);
        if (mayNap && bytes.length < SMALL_READ_BYTES) collector.nap();
      });
      return (await this.client.query(`COPY (${select}) TO STDOUT`).finally(giveBack)).rowCount ?? 0;
    };
    const copied = this.guard(copying, (error) => postgresError(error, select));
    return yield* collector.stream(copied, () => this.abandon());
  }

  /** Runs one query under other planner settings. */
  async rowsWith(settings: Record<string, string>, sql: string): Promise<Row[]> {
    const defaults = Object.fromEntries(Object.keys(settings).map((name) => [name, 'DEFAULT']));
    const set = setLocally(this.version, settings);
    const results = await this.rowsOfEach([...set, `${sql}\n`, ...setLocally(this.version, defaults)]);
    return results[set.length] ?? [];
  }

  override async close(): Promise<void> {
    await this.cancelling;
    await super.close();
  }

  private async rowsOfEach(statements: string[], readsNoRows = false): Promise<Row[][]> {
    const results = await this.run(statements.join('; '), readsNoRows);
    return [results].flat().map(({ rows }) => rows);
  }

  private run(sql: string, readsNoRows = false): Promise<pg.QueryArrayResult<Row>> {
    return this.guard(
      () => this.client.query<Row>({ text: sql, rowMode: 'array' }),
      (error) => postgresError(error, sql, readsNoRows),
    );
  }

  protected translate(error: unknown): Error {
    return postgresError(error);
  }

  protected sayGoodbye(): Promise<void> {
    return this.client.end();
  }

  /** A pooler passes a cancel request on only while the client that it names is connected. */
  protected disconnect(): void {
    const { stream } = this.client.connection;
    if (this.cancelling) void this.cancelling.then(() => stream.destroy());
    else stream.destroy();
  }

  /** The protocol's own cancel request, which needs no login and so no place under the cap. */
  protected cancelStatement(): void {
    const { host, port } = this.server;
    const request = Buffer.alloc(16);
    for (const [index, word] of [16, CANCEL_REQUEST_CODE, this.client.processID, this.client.secretKey].entries()) {
      request.writeInt32BE(word, index * 4);
    }
    const socket = host.startsWith('/') ? connectSocket(`${host}/.s.PGSQL.${port}`) : connectSocket(port, host);
    socket.setTimeout(CONNECT_TIMEOUT_MS, () => socket.destroy());
    // The other side closes once it has acted. A pooler would drop a request whose sender closed first.
    socket.on('error', () => socket.destroy()).write(request);
    const patience = setTimeout(CANCEL_PATIENCE_MS, undefined, { ref: false });
    this.cancelling = Promise.race([once(socket, 'close').catch(() => undefined), patience]);
  }
}
