import { connect as connectSocket, type Socket } from 'node:net';
import mysql from 'mysql2';
import type { Row } from '../engine.ts';
import { codeOf } from '../errors.ts';
import { type LineStream, RowCollector } from '../line-stream.ts';
import { CONNECT_TIMEOUT_MS, cannotConnect } from '../server-settings.ts';
import { Session } from '../session.ts';
import { holdsData } from '../sql/data.ts';
import { isTlsTooOld, type TlsOptions, tlsOptions } from '../tls.ts';
import { mayBeMiswritten, mysqlError } from './failures.ts';
import { type RowPacket, toLine } from './lines.ts';
import type { MysqlServer } from './parameters.ts';

export { LOCK_WAIT_TIMEOUT, MysqlError } from './failures.ts';

/** No default of the server may change how a value prints or how many rows come back. */
const PINNED_SETTINGS = `SET NAMES utf8mb4 COLLATE utf8mb4_bin, time_zone = '+00:00', sql_mode = '',
  sql_select_limit = 18446744073709551615, sql_big_selects = 1, sql_auto_is_null = 0, net_write_timeout = 3600,
  wait_timeout = 86400`;

const ON_THIS_MACHINE = /^(localhost$|127\.[\d.]+$|::1$|\/)/;

interface Answer {
  rows: unknown;
  fields: mysql.FieldPacket[];
}

export class MysqlSession extends Session {
  isMariadb = false;

  private constructor(
    private readonly connection: mysql.Connection,
    private readonly socket: Socket,
    private readonly kill: (thread: number) => void,
  ) {
    super();
    connection.on('error', (error) => this.fail(this.translate(error)));
  }

  /** `kill` must stop a statement from another connection: the server may not notice for long that a client has gone. */
  static async connect(server: MysqlServer, kill: (thread: number) => void): Promise<MysqlSession> {
    const attempt = (tls: TlsOptions | undefined): Promise<MysqlSession> => {
      const socket = server.host.startsWith('/') ? connectSocket(server.host) : connectSocket(server.port, server.host);
      // For an IP address the driver passes no name to TLS, which then checks the certificate against `_host`.
      Object.assign(socket.setNoDelay().setKeepAlive(true, 60_000), { _host: server.host });
      const connection = mysql.createConnection({
        ...{ host: server.host, user: server.user, password: server.password, database: server.database },
        stream: socket,
        // Over a socket, MySQL expects the password itself, which the driver sends only if it knows of the socket.
        socketPath: server.host.startsWith('/') ? server.host : undefined,
        ssl: tls && { ...tls, verifyIdentity: server.tls.mode === 'verify-full' },
        connectTimeout: CONNECT_TIMEOUT_MS,
        // Without TLS, MySQL's login needs the server's key. Asking for it is safe only where nobody can be in between.
        allowPublicKeyRetrieval: ON_THIS_MACHINE.test(server.host) || server.options.retrievesKey,
        flags: ['-LOCAL_FILES'],
        rowsAsArray: true,
        typeCast: false,
        connectAttributes: { program_name: 'lakeproof' },
      });
      const session = new MysqlSession(connection, socket, kill);
      return new Promise((resolve, reject) => {
        connection.connect((error) => {
          if (!error) return resolve(session);
          socket.destroy();
          reject(error);
        });
      });
    };
    let session: MysqlSession | undefined;
    try {
      session = await attempt(tlsOptions(server)).catch((error: unknown) => {
        const hasNoTls =
          codeOf(error) === 'HANDSHAKE_NO_SSL_SUPPORT' || (server.options.needsNoTls && isTlsTooOld(error));
        if (server.tls.mode === 'prefer' && hasNoTls) return attempt(undefined);
        throw error;
      });
      await session.configure(server.timeoutMs);
      return session;
    } catch (error) {
      await session?.close();
      throw cannotConnect(server, error, codeOf(error) === 'PROTOCOL_CONNECTION_LOST');
    }
  }

  async rows(sql: string): Promise<Row[]> {
    const { rows } = await this.run(sql);
    return Array.isArray(rows) ? rows.map((row: (Buffer | null)[]) => row.map((cell) => cell?.toString() ?? null)) : [];
  }

  async fields(select: string): Promise<mysql.FieldPacket[]> {
    return (await this.run(`${select} LIMIT 0`)).fields;
  }

  /** Streams a query of a `selectList`. */
  async *copy(select: string): LineStream {
    const collector = new RowCollector(this.connection);
    let sent = 0;
    let taken = 0;
    const parser = {
      next: (packet: RowPacket): void => {
        try {
          collector.add(toLine(packet));
          taken++;
        } catch (error) {
          this.stop(error as Error);
        }
      },
    };
    const copying = (): Promise<number> =>
      new Promise((resolve, reject) => {
        const query = this.connection.query(select);
        // The driver's own parser makes an object of every cell. This is not public, so the driver's version is pinned.
        Object.defineProperty(query, '_rowParser', { get: () => parser, set: () => undefined });
        query
          .on('error', reject)
          .on('result', () => sent++)
          .on('end', () => (taken === sent ? resolve(sent) : reject(new Error('the driver kept rows back'))));
      });
    const copied = this.guard(() => copying().catch((error: unknown) => this.examine(error, select)));
    return yield* collector.stream(copied, () => this.abandon());
  }

  protected cancelStatement(): void {
    this.kill(this.connection.threadId);
  }

  protected disconnect(): void {
    this.connection.destroy();
    this.socket.destroy();
  }

  protected sayGoodbye(): Promise<void> {
    return new Promise((resolve) => this.connection.end(() => resolve()));
  }

  protected translate(error: unknown): Error {
    return mysqlError(error);
  }

  /** An error that recurs when the statement is only prepared has not come from a row, so its text is shown. */
  private async examine(error: unknown, sql: string): Promise<never> {
    if (!mayBeMiswritten(error) || holdsData(sql)) throw error;
    const refusal = await new Promise<mysql.QueryError | null>((resolve) => this.connection.prepare(sql, resolve));
    if (!refusal) this.connection.unprepare(sql);
    throw refusal?.errno === (error as mysql.QueryError).errno ? mysqlError(refusal, true) : error;
  }

  private async configure(timeoutMs: number): Promise<void> {
    this.isMariadb = /mariadb/i.test((await this.rows('SELECT version() LIMIT 1'))[0]?.[0] ?? '');
    const timeout = this.isMariadb ? `max_statement_time = ${timeoutMs / 1000}` : `max_execution_time = ${timeoutMs}`;
    await this.run(`${PINNED_SETTINGS}, ${timeout}, lock_wait_timeout = ${Math.ceil(timeoutMs / 1000)}`, true);
    await this.run('SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY', true);
  }

  private run(sql: string, readsNoRows = false): Promise<Answer> {
    const querying = (): Promise<Answer> =>
      new Promise((resolve, reject) => {
        this.connection.query(sql, (error, rows, fields) => (error ? reject(error) : resolve({ rows, fields })));
      });
    if (readsNoRows) return this.guard(querying, (error) => mysqlError(error, true));
    return this.guard(() => querying().catch((error: unknown) => this.examine(error, sql)));
  }
}
