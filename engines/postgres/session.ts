import { once } from 'node:events';
import { connect as connectSocket } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { checkServerIdentity, TLSSocket } from 'node:tls';
import pg from 'pg';
import type { Row } from '../engine.ts';
import { codeOf, messageOf } from '../errors.ts';
import { type LineStream, RowCollector } from '../line-stream.ts';
import { CONNECT_TIMEOUT_MS, cannotConnect, type Server, type TlsOptions, tlsOptions } from '../server-settings.ts';
import { Session } from '../session.ts';
import { interceptCopyData } from './copy-data.ts';
import { postgresError } from './failures.ts';
import { setLocally, supportedVersion, type Version } from './version.ts';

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

const asText = { getTypeParser: () => (text: string) => text } as unknown as pg.CustomTypesConfig;
const SMALL_READ_BYTES = 32 * 1024;
const CANCEL_REQUEST_CODE = 80877102;
const CANCEL_PATIENCE_MS = 2000;

const CANNOT_CONNECT_NOW = '57P03';

/** The driver gives no code to a socket that the server closes during the login. */
function isRestarting(error: unknown): boolean {
  return codeOf(error) === CANNOT_CONNECT_NOW || messageOf(error) === 'Connection terminated unexpectedly';
}

/** One connection, on which every value arrives as the text that the server printed. */
export class PostgresSession extends Session {
  version: Version = 0;
  /** The process that runs the present transaction. A pooler makes up the id that the login gives. */
  pid?: number;
  isStandby = false;
  private announcedVersion = '';
  private cancelling?: Promise<unknown>;

  private constructor(
    private readonly client: pg.Client & { processID: number; secretKey: number },
    private readonly server: Server,
  ) {
    super();
    client.on('error', (error) => this.fail(postgresError(error)));
    client.connection.on('parameterStatus', ({ parameterName, parameterValue }) => {
      if (parameterName === 'server_version') this.announcedVersion = parameterValue;
    });
  }

  static async connect(server: Server): Promise<PostgresSession> {
    const attempt = async (tls: TlsOptions | undefined): Promise<PostgresSession> => {
      const checksName = server.tls.mode === 'verify-full';
      const client = new pg.Client({
        ...{ host: server.host, port: server.port, user: server.user, password: server.password },
        database: server.database,
        ssl: tls
          ? {
              ...tls,
              checkServerIdentity: (_, cert) => (checksName ? checkServerIdentity(server.host, cert) : undefined),
            }
          : false,
        application_name: 'lakeproof',
        connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
        keepAlive: true,
        types: asText,
      });
      const session = new PostgresSession(client as PostgresSession['client'], server);
      try {
        await client.connect();
        session.version = supportedVersion(session.announcedVersion);
        return session;
      } catch (error) {
        session.disconnect();
        throw error;
      }
    };
    try {
      return await attempt(tlsOptions(server)).catch((error: unknown) => {
        const tlsDeclined = /does not support SSL|no pg_hba.conf entry.*SSL/.test(messageOf(error));
        if (server.tls.mode === 'prefer' && tlsDeclined) return attempt(undefined);
        throw error;
      });
    } catch (error) {
      const noPassword = /client password must be a/.test(messageOf(error));
      throw cannotConnect(
        server,
        noPassword ? new Error('the server asks for a password, and the URL has none.') : error,
        isRestarting(error),
      );
    }
  }

  /** Starts a read-only transaction. It has no snapshot until its first query. The `statements` must read no rows. */
  async begin(...statements: string[]): Promise<void> {
    const settings = { ...PINNED_SETTINGS, statement_timeout: String(this.server.timeoutMs) };
    // The question would take the snapshot, so it has a transaction of its own. A pooler gives one message to one process.
    const start = [
      'BEGIN READ ONLY',
      'SELECT pg_backend_pid(), pg_is_in_recovery()',
      'COMMIT',
      'BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY',
      ...setLocally(this.version, settings),
    ];
    const [, [[pid, isStandby] = []] = []] = await this.rowsOfEach(start, true);
    this.pid = Number(pid);
    this.isStandby = isStandby === 't';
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
