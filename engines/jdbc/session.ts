import type { Row } from '../engine.ts';
import { Interrupted, timedOut, Unverifiable, unlessFailed } from '../errors.ts';
import type { LineStream } from '../line-stream.ts';
import { linesIn, unescapeCell } from '../lines.ts';
import { Session } from '../session.ts';
import type { Bridge, Reply, Word } from './bridge.ts';
import type { Database } from './database.ts';
import { connectError, DriverError, Refusal, statementError } from './failures.ts';
import type { Reader } from './readers.ts';
import type { Field } from './types.ts';

/** A row of `DatabaseMetaData`, by its labels in upper case. */
export type Listed = Record<string, string | undefined>;

export interface Statement {
  sql: string;
  limit?: number;
  /** It reads no row and holds no constant of the data, so its errors may be shown. */
  isHarmless?: boolean;
  /** Of the first columns. */
  readers(fields: Field[]): Reader[];
}

/** Java reads ahead by so many chunks, while this process works on the last. */
const CHUNKS_AHEAD = 4;
/** Some drivers retry for minutes. Logging in with a second factor, or waking a warehouse, may take one. */
const CONNECT_MS = 120_000;
const DEFAULT_FETCH_SIZE = 2000;

export function rowsIn(lines: Buffer): Row[] {
  return lines.length === 0 ? [] : linesIn(lines).map((line) => line.split('\t').slice(1).map(unescapeCell));
}

/** One JDBC connection, held by the bridge. */
export class JdbcSession extends Session {
  fetchSize = DEFAULT_FETCH_SIZE;
  private readonly id: number;
  /** In PostgreSQL and its kin, a failed statement spoils the transaction until one of these is requested. */
  private recovery?: Word[];
  private isInTransaction = false;

  constructor(
    private readonly bridge: Bridge,
    private readonly database: Database,
    private readonly onClosed: () => void,
  ) {
    super();
    this.id = bridge.newSession();
  }

  override get usable(): boolean {
    return super.usable && this.bridge.isRunning;
  }

  async connect(): Promise<void> {
    const { url, driverClass = null, properties, timeoutMs } = this.database;
    const tooLate = new Unverifiable('The driver did not connect in time.');
    const timer = setTimeout(() => this.stop(tooLate), Math.max(30_000, Math.min(timeoutMs, CONNECT_MS)));
    await this.guard(
      () => this.ask(['connect', url, driverClass, ...Object.entries(properties).flat()]),
      (error) => (error instanceof DriverError ? connectError(error, this.database) : (error as Error)),
    ).finally(() => clearTimeout(timer));
  }

  /** Calls a method of `Connection` or `DatabaseMetaData` that gives one value, or none. */
  async call(target: 'connection' | 'metadata', method: string, ...values: Word[]): Promise<string | undefined> {
    return (await this.request([target, method, ...values]))[0]?.[0] ?? undefined;
  }

  /** Calls a method of `DatabaseMetaData` that gives a result set. */
  async list(method: string, ...values: Word[]): Promise<Listed[]> {
    const [labels = [], ...rows] = await this.request(['metadata', method, ...values]);
    return rows.map((row) =>
      Object.fromEntries(labels.map((label, at) => [label?.toUpperCase(), row[at] ?? undefined])),
    );
  }

  /** For a statement that reads no row of a table. Each cell is the driver's text for it. */
  rows(sql: string): Promise<Row[]> {
    return this.read({ sql, isHarmless: true, readers: (fields) => fields.map(() => 'text') });
  }

  async read(statement: Statement): Promise<Row[]> {
    const chunks: Buffer[] = [];
    for await (const chunk of this.stream(statement)) chunks.push(chunk);
    return chunks.flatMap(rowsIn);
  }

  /** The statement must select no row. */
  async fields(sql: string): Promise<Field[]> {
    let described: Field[] = [];
    const readers = (fields: Field[]): Reader[] => {
      described = fields;
      return [];
    };
    await this.read({ sql, limit: 1, isHarmless: true, readers });
    return described;
  }

  async *stream({ sql, limit = 0, isHarmless = false, readers }: Statement): LineStream {
    const timer = setTimeout(() => this.stop(timedOut()), this.database.timeoutMs);
    const ask = (request: Word[]): Promise<Reply> => this.guard(() => this.ask(request), this.translator(isHarmless));
    const ahead: Promise<Reply>[] = [];
    let isOpen = true;
    try {
      const described = await ask(['execute', sql, String(limit), String(this.fetchSize)]);
      const fetch = ['fetch', ...readers(rowsIn(described.lines).map(toField))];
      for (let rows = 0; ; ) {
        while (ahead.length < CHUNKS_AHEAD) ahead.push(handled(ask(fetch)));
        const { count, lines } = await (ahead.shift() as Promise<Reply>);
        isOpen = Boolean(count);
        if (!count) return rows;
        rows += count;
        yield lines;
      }
    } catch (error) {
      isOpen = false;
      await this.recoverFrom(error);
      throw error;
    } finally {
      await (isOpen ? this.abandon() : Promise.allSettled(ahead));
      clearTimeout(timer);
    }
  }

  /** Where the driver has transactions, nothing is ever committed from here on. */
  async begin(): Promise<void> {
    this.isInTransaction = await succeeds(this.call('connection', 'setAutoCommit', 'false'));
  }

  /** The transaction holds nothing, so a failure may roll it back. */
  freeTransaction(): void {
    this.recovery = this.isInTransaction ? ['connection', 'rollback'] : undefined;
  }

  /** The transaction holds a snapshot, so a failure may roll back no further than to here. */
  async keepTransaction(mayUseSavepoint: boolean): Promise<void> {
    const isOffered =
      mayUseSavepoint &&
      this.isInTransaction &&
      (await unlessRefused(this.call('metadata', 'supportsSavepoints'))) === 'true';
    this.recovery = isOffered && (await succeeds(this.request(['savepoint']))) ? ['recover'] : undefined;
  }

  async rollBack(): Promise<void> {
    if (this.isInTransaction) await succeeds(this.call('connection', 'rollback'));
  }

  /** Back to the state of a new session. */
  override async end(): Promise<void> {
    if (!this.usable || !this.isInTransaction) return;
    try {
      await this.rollBack();
      await this.call('connection', 'setAutoCommit', 'true');
      this.isInTransaction = false;
      this.recovery = undefined;
    } catch (error) {
      this.stop(error as Error);
    }
  }

  /** The bridge cancels the statement as it closes the connection. */
  protected cancelStatement(): void {
    this.disconnect();
  }

  protected sayGoodbye(): Promise<void> {
    return this.end();
  }

  protected disconnect(): void {
    this.bridge.stop(this.id);
    this.onClosed();
  }

  protected translate(error: unknown): Error {
    return this.translator(true)(error);
  }

  private translator(readNoRows: boolean): (error: unknown) => Error {
    return (error) => (error instanceof DriverError ? statementError(error, readNoRows) : (error as Error));
  }

  private async recoverFrom(error: unknown): Promise<void> {
    if (error instanceof Interrupted) this.stop(error);
    else if (this.recovery && this.usable) await succeeds(this.request(this.recovery));
  }

  private async request(request: Word[]): Promise<Row[]> {
    const timer = setTimeout(() => this.stop(timedOut()), this.database.timeoutMs);
    try {
      return rowsIn((await this.guard(() => this.ask(request))).lines);
    } catch (error) {
      if (error instanceof Interrupted) this.stop(error);
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }

  private async ask(request: Word[]): Promise<Reply> {
    const reply = await this.bridge.request(this.id, request);
    if (reply.count === undefined) throw new DriverError(rowsIn(reply.lines));
    return reply;
  }
}

function toField([name, code, typeName, precision, scale, className]: Row): Field {
  return {
    name: name ?? '',
    code: Number(code),
    typeName: typeName ?? '',
    precision: Number(precision),
    scale: Number(scale),
    className: className ?? '',
  };
}

/** For a promise that is awaited later, and may fail before then. */
function handled<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => undefined);
  return promise;
}

/** Much of JDBC is optional, and no SQL is known to every server. */
export function unlessRefused<T>(work: Promise<T>): Promise<T | undefined> {
  return unlessFailed(work, (error) => error instanceof Refusal);
}

export async function succeeds(work: Promise<unknown>): Promise<boolean> {
  return (await unlessRefused(work.then(() => true))) ?? false;
}
