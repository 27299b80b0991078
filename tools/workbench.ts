import { appendFileSync, rmSync, writeFileSync } from 'node:fs';
import { didYouMean, nameIndex } from '../catalog/names.ts';
import { say, words } from '../catalog/sentence.ts';
import type { Column } from '../catalog/table.ts';
import { someOf } from '../cutover/wording.ts';
import { literal } from '../engines/duckdb/dialect.ts';
import { DuckdbSession, openDatabase } from '../engines/duckdb/session.ts';
import type { Row, Rows, Snapshot } from '../engines/engine.ts';
import { Unverifiable } from '../engines/errors.ts';
import { pathLiteral } from '../engines/lake/part.ts';
import { RowReader } from '../engines/row-reader.ts';
import { newFile, Scratch, type Workspace } from '../engines/scratch.ts';

const PAGE_ROWS = 10_000;
/** Each thread needs memory of its own, so more of them would break the default limit on a larger machine. */
const DEFAULT_THREADS = 2;
const CARRIAGE_RETURN = 0x0d;
const ESCAPES = { b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

/** A pinned table, with the filters that apply to it. */
export interface PinnedTable {
  snapshot: Snapshot;
  rows: Rows;
}

/** A table that is pinned only while it is copied, so that no mart holds a snapshot during the work on the copy. */
export interface Source {
  /** Names it in errors. */
  label: string;
  /** The category of personal data that a column is flagged with. */
  categoryOf?(column: string): string | undefined;
  /** `use` is called again if the reading was interrupted. */
  pin<T>(use: (pinned: PinnedTable) => Promise<T>): Promise<T>;
}

/** For a side that is pinned already. */
export function sourceOf(label: string, pinned: PinnedTable): Source {
  return { label, pin: (use) => use(pinned) };
}

/** Finds a column as names pair everywhere: exactly, else ignoring case, else ignoring underscores and spaces too. */
export function columnNamed<T extends { name: string }>(columns: readonly T[], name: string, table: string): T {
  const found = nameIndex(columns, (column) => column.name)(name);
  const names = (found.length > 1 ? found : columns).map((column) => column.name);
  if (found.length > 1)
    throw new Unverifiable(say`In ${words(table)}, \`${words(name)}\` could mean ${words(names.join(' or '))}.`);
  if (found[0]) return found[0];
  throw new Unverifiable(
    say`There is no column \`${words(name)}\` in ${words(table)}.${words(didYouMean(name, names) || ` There are: ${someOf(names, 30)}.`)}`,
  );
}

function unescaped(cell: string): string {
  const piece = Object.entries(ESCAPES).reduce(
    (sql, [mark, code]) => `replace(${sql}, '\\${mark}', chr(${code}))`,
    'p',
  );
  return `CASE WHEN contains(${cell}, '\\')
    THEN array_to_string(list_transform(string_split(${cell}, '\\\\'), lambda p: ${piece}), '\\') ELSE ${cell} END`;
}

/** A private DuckDB, into which pinned tables of any engine are copied. It spills to the workspace's folder. */
export class Workbench {
  constructor(
    readonly session: DuckdbSession,
    readonly workspace: Workspace,
  ) {}

  async run(sql: string): Promise<void> {
    await this.session.run(sql);
  }

  create(table: string, select: string): Promise<void> {
    return this.run(`CREATE OR REPLACE TABLE ${table} AS ${select}`);
  }

  drop(...tables: string[]): Promise<void> {
    return this.run(tables.map((table) => `DROP TABLE IF EXISTS ${table}`).join('; '));
  }

  /** For results that fit in memory. NULL is NaN. */
  async numbers(select: string): Promise<number[][]> {
    const rows = (await this.session.run(select)).getRows();
    return rows.map((row) => row.map((cell) => Number(cell ?? Number.NaN)));
  }

  async count(from: string): Promise<number> {
    return (await this.numbers(`SELECT count(*) FROM ${from}`))[0]?.[0] ?? 0;
  }

  /** A table's rows in the order in which they were made, a few at a time. */
  async *pages(table: string, cells = '*'): AsyncGenerator<Row[]> {
    const rows = await this.count(table);
    for (let first = 0; first < rows; first += PAGE_ROWS) {
      const range = `rowid BETWEEN ${first} AND ${first + PAGE_ROWS - 1}`;
      yield await this.session.rows(`SELECT ${cells} FROM ${table} WHERE ${range}`);
    }
  }

  /** Reads the columns of a pinned table. `use` gets what follows FROM: their exact texts as `c0`, `c1` and so on. */
  async read({ snapshot, rows }: PinnedTable, columns: Column[], use: (from: string) => Promise<void>): Promise<void> {
    const unreadable = columns.find((column) => column.unreadable);
    if (unreadable?.unreadable)
      throw new Unverifiable(say`\`${unreadable}\` cannot be read exactly: ${words(unreadable.unreadable)}.`);
    const values = columns.map((column) => ({
      value: { sql: snapshot.dialect.quote(column.name), column },
      peer: column.type,
    }));
    const reader = new RowReader(snapshot.stream(values, { ...rows, ranges: rows.ranges ?? 1 }));
    const file = newFile(this.workspace.folder);
    writeFileSync(file, '', { mode: 0o600 });
    let longest = 2 ** 20;
    try {
      for (let block = await reader.next(); block; block = await reader.next()) {
        // Not every engine escapes it, and DuckDB would take it for the end of a line.
        const bytes = block.includes(CARRIAGE_RETURN)
          ? Buffer.from(block.toString('latin1').replaceAll('\r', '\\r'), 'latin1')
          : block;
        longest = Math.max(longest, bytes.length);
        appendFileSync(file, bytes);
      }
      const names = columns.map((_, at) => `c${at}`);
      const types = ['line', ...names].map((name) => `${literal(name)}: 'VARCHAR'`);
      const scan = `read_csv(${pathLiteral(file)}, columns = {${types}}, auto_detect = false, header = false,
        delim = '\t', quote = '', escape = '', new_line = '\\n', nullstr = '\\N', hive_partitioning = false,
        max_line_size = ${longest + 1}, buffer_size = ${4 * longest})`;
      await use(`(SELECT ${['line', ...names.map((name) => `${unescaped(name)} AS ${name}`)]} FROM ${scan})`);
    } finally {
      await reader.close();
      rmSync(file);
    }
  }
}

export async function withWorkbench<T>(workspace: Workspace, work: (bench: Workbench) => Promise<T>): Promise<T> {
  const scratch = new Scratch(workspace.folder);
  const database = await openDatabase(':memory:', scratch);
  const session = await DuckdbSession.open(database, Number.POSITIVE_INFINITY, workspace.signal);
  try {
    // Memory that one step has freed would otherwise stay with its thread, outside the limit.
    await session.run(
      "SET allocator_background_threads = true; SET allocator_flush_threshold = '1MB'; SET allocator_bulk_deallocation_flush_threshold = '1MB'",
    );
    await session.run(process.env.LAKEPROOF_DUCKDB_MEMORY ? 'RESET threads' : `SET threads = ${DEFAULT_THREADS}`);
    return await work(new Workbench(session, workspace));
  } finally {
    session.close();
    database.closeSync();
    scratch.remove();
  }
}
