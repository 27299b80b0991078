import { type DuckDBConnection, DuckDBInstance, type DuckDBResultReader } from '@duckdb/node-api';
import { say, words } from '../../catalog/sentence.ts';
import type { Column, TableName } from '../../catalog/table.ts';
import type { Row } from '../engine.ts';
import { messageOf, timedOut, Unverifiable } from '../errors.ts';
import { newFile, type Scratch } from '../scratch.ts';
import { literal } from './dialect.ts';
import { duckdbError, errorInFull, firstLineOf, MissingTable, mayBeMiswritten, missingTableOf } from './failures.ts';
import { describeType } from './types.ts';

export { duckdbError };

const memoryLimit = (): string => process.env.LAKEPROOF_DUCKDB_MEMORY ?? '512MB';

/** `extensions` are files that the user has named, and so vouches for. None is ever downloaded. */
export async function openDatabase(path: string, scratch: Scratch, extensions: string[] = []): Promise<DuckDBInstance> {
  const database = await DuckDBInstance.create(path, {
    ...(path === ':memory:' ? {} : { access_mode: 'READ_ONLY' }),
    memory_limit: memoryLimit(),
    temp_directory: newFile(scratch.path),
    autoinstall_known_extensions: 'false',
    allow_unsigned_extensions: String(extensions.length > 0),
    // The cache trusts a file's modification time, which a rewrite can keep.
    enable_external_file_cache: 'false',
    // A statement's own thread spins while a helper thread has its only task. This has the helper hand it back.
    scheduler_process_partial: 'true',
    // Large buffers that one statement has freed would stay with its thread, and the next runs on another.
    allocator_bulk_deallocation_flush_threshold: '16MB',
  });
  const connection = await database.connect();
  await connection.run("SET GLOBAL TimeZone = 'UTC'; SET GLOBAL Calendar = 'gregorian'");
  // One core is left to whatever reads the rows. Each statement also brings a thread of its own.
  await connection.run("SET GLOBAL threads = greatest(1, current_setting('threads') - 1)");
  try {
    for (const extension of extensions) {
      await connection.run(`LOAD ${literal(extension)}`).catch((error: unknown) => {
        throw new Unverifiable(say`DuckDB cannot load the extension ${words(extension)}: ${words(firstLineOf(error))}`);
      });
    }
    if (extensions.length > 0) await connection.run('SET GLOBAL allow_unsigned_extensions = false');
  } catch (error) {
    database.closeSync();
    throw error;
  } finally {
    connection.closeSync();
  }
  return database;
}

const INTERRUPT_EVERY_MS = 200;
const GROWTH_BETWEEN_TRIMS = 64 * 2 ** 20;
/** The process's smallest size since memory was last given back. */
let leastResident = Number.POSITIVE_INFINITY;

/** A table in a query, and the byte at which its name begins. */
export interface NamedTable extends TableName {
  offset: number;
}

/** One connection. A second statement would silently end the first, so callers run them in turn. */
export class DuckdbSession {
  private constructor(
    private readonly connection: DuckDBConnection,
    private readonly timeoutMs: number,
    private readonly signal: AbortSignal,
  ) {}

  static async open(database: DuckDBInstance, timeoutMs: number, signal: AbortSignal): Promise<DuckdbSession> {
    return new DuckdbSession(await database.connect(), timeoutMs, signal);
  }

  async rows(select: string): Promise<Row[]> {
    return (await this.run(`SELECT CAST(COLUMNS(*) AS VARCHAR) FROM (${select})`)).getRows() as Row[];
  }

  async describe(select: string): Promise<Column[]> {
    const result = await this.run(`${select} LIMIT 0`);
    const nameOf = async (part: string): Promise<string> =>
      (await this.run(`DESCRIBE SELECT ${part} FROM (${select}\n)`)).value(1, 0) as string;
    const columns: Column[] = [];
    for (const [index, name] of result.columnNames().entries())
      columns.push({ name, ...(await describeType(result.columnLogicalType(index), `#${index + 1}`, nameOf)) });
    return columns;
  }

  async run(sql: string, abandoned?: AbortSignal): Promise<DuckDBResultReader> {
    this.signal.throwIfAborted();
    const deadline = Date.now() + this.timeoutMs;
    const stopped = (): Error | undefined => {
      if (this.signal.aborted || abandoned?.aborted) return this.signal.reason ?? abandoned?.reason;
      return Date.now() >= deadline ? timedOut() : undefined;
    };
    // Repeated, since an interrupt that comes before the statement has started is lost.
    const timer = setInterval(() => stopped() && this.connection.interrupt(), INTERRUPT_EVERY_MS);
    try {
      return await this.connection.runAndReadAll(sql);
    } catch (error) {
      const failure = stopped() ?? (await this.examine(error, sql));
      const table = missingTableOf(error);
      throw table !== undefined && failure instanceof Unverifiable ? new MissingTable(table, failure) : failure;
    } finally {
      clearInterval(timer);
      await this.giveMemoryBack();
    }
  }

  /**
   * The tables that a query names, with an empty schema where it gives none. Some may be missed: DuckDB shows no syntax
   * tree of a PIVOT, and stops telling tables from CTEs at the first thing that it cannot bind, such as `USING`.
   */
  async tablesIn(query: string): Promise<NamedTable[]> {
    let names: readonly string[];
    try {
      names = this.connection.getTableNames(query, false);
    } catch (error) {
      throw mayBeMiswritten(error, query) ? errorInFull(error) : duckdbError(error);
    }
    const [[tree] = []] = await this.rows(`SELECT json_serialize_sql(${literal(query)})`);
    const found: NamedTable[] = [];
    JSON.parse(tree as string, (_, node) => {
      if (node?.type === 'BASE_TABLE')
        found.push({ schema: node.schema_name, name: node.table_name, offset: node.query_location });
      return node;
    });
    return found.filter(({ schema, name }) => schema !== '' || names.includes(name));
  }

  /** Adds rows of text to a temporary table. */
  async append(table: string, rows: Iterable<string[]>): Promise<void> {
    const appender = await this.connection.createAppender(table, 'main', 'temp');
    try {
      for (const row of rows) {
        for (const cell of row) appender.appendVarchar(cell);
        appender.endRow();
      }
      appender.closeSync();
    } catch (error) {
      throw duckdbError(error);
    }
  }

  /** For what must be undone even after the work was cancelled. */
  async tidyUp(sql: string): Promise<void> {
    await this.connection.run(sql).catch(() => undefined);
  }

  close(): void {
    this.connection.closeSync();
  }

  /**
   * What a statement frees stays with the thread that ran it, and the next one runs on another. Twenty readings of a wide
   * file would so keep 3 GB. Setting the limit anew has DuckDB return that to the system.
   */
  private async giveMemoryBack(): Promise<void> {
    const resident = process.memoryUsage.rss();
    leastResident = Math.min(leastResident, resident);
    if (resident < leastResident + GROWTH_BETWEEN_TRIMS) return;
    await this.tidyUp(`SET GLOBAL memory_limit = ${literal(memoryLimit())}`);
    leastResident = process.memoryUsage.rss();
  }

  /** An error that recurs when the statement is only prepared has not come from a row, so its text is shown. */
  private async examine(error: unknown, sql: string): Promise<Unverifiable> {
    if (!mayBeMiswritten(error, sql)) return duckdbError(error);
    const refusal = await this.connection.prepare(sql).then(
      (prepared) => prepared.destroySync(),
      (again: unknown) => messageOf(again),
    );
    return refusal?.includes(firstLineOf(error)) ? errorInFull(error) : duckdbError(error);
  }
}
