import type { CsvOptions, TablePattern } from '../catalog/rules.ts';
import type { Column, Harvest, Table } from '../catalog/table.ts';
import type { LogicalType } from '../catalog/types.ts';
import type { Identity } from './identity.ts';
import type { Layout } from './layout.ts';
import type { LineStream } from './line-stream.ts';
import type { Scratch } from './scratch.ts';

/** A connection from the config. Holding one loads no driver and opens nothing. */
export interface Connection {
  /** Where it points, without credentials. */
  location: string;
  /** The schema of names that have none, where the settings choose one and `location` does not show it. */
  defaultSchema?: string;
  secrets: string[];
  /** How many snapshots and harvests may be open at once. */
  slots: number;
  /** The name of its SQL dialect, for the parser that traces lineage. */
  sqlDialect: string;
  /** The data is read in this process, so no link can be slow. */
  local: boolean;
  /** Whether a path on this machine belongs to the connection's data. */
  holds?(path: string): boolean;
  open(scratch: Scratch): Promise<Engine>;
}

export interface Engine {
  /** `named` are the config's names on this connection. They tell a folder of tables from a table of files. */
  harvest(signal: AbortSignal, named: TablePattern[]): Promise<Harvest>;
  pin(request: PinRequest): Promise<Snapshot>;
  close(): Promise<void>;
}

export interface PinRequest {
  /** A harvested table, or the text of a query. An engine whose harvest has no sizes sets `estimatedRows` here. */
  subject: Table | string;
  /** The partner's columns, by which a text file's header is found. */
  expectedColumns: Pick<Column, 'name' | 'nullable'>[];
  csv?: CsvOptions;
  /** Only so many rows will be read, and no verdict rests on them. */
  sampleRows?: number;
  /** From `Snapshot.token`, in any process. The pin gives that very state of the table, or throws `StateGone`. */
  token?: string;
  /** A private folder that lasts as long as the snapshot. */
  folder: string;
  signal: AbortSignal;
  /** Takes a free slot of the connection, if there is one, and returns the function that gives it back. */
  borrowSlot(): Promise<(() => void) | undefined>;
}

/** One side of a table, read at one point. Statements on it run one after another. */
export interface Snapshot {
  dialect: Dialect;
  /** Names the point that was read, for the evidence. */
  pin: string;
  /** Identities compare only within a family, so none is asked for between two. */
  family: string;
  /** A cluster holds the rows, and hashes them faster than any link could carry them. */
  distributed?: boolean;
  /** What follows FROM. */
  relation: string;
  columns: Column[];
  /** What a reader of the result should know about how the data was read. */
  notes: string[];
  /** The values of the partition columns, one list for each partition. */
  partitions?: { columns: string[]; values: (string | null)[][] };
  /** How a lake's table is stored. */
  layout?: Layout;
  statements: string[];
  /** Asks what is really being read. To be called before any other statement. */
  identify(): Promise<Identity>;
  describe(select: string): Promise<Column[]>;
  /** For results that fit in memory. Every cell arrives as text. */
  query(select: string): Promise<Row[]>;
  /** As `query`, but the snapshot outlives a failure. Absent where it always does. */
  tryQuery?(select: string): Promise<Row[]>;
  stream(values: Rendering[], rows: Rows): LineStream;
  /**
   * Far cheaper than reading the rows: for each value of the `segment` expression, a mark that changes whenever a row
   * with that value does. Undefined where the engine has no such proof, or there are more than `most` segments.
   */
  changeMarks(segment: string, rows: Rows, most: number): Promise<ChangeMarks | undefined>;
  /** The same state on a second connection, if one is free, so that two statements can run at once. It is to be released. */
  twin?(): Promise<Snapshot | undefined>;
  /**
   * Lets another worker pin this same state, for as long as this snapshot is held. It holds no credential and no value.
   * Undefined where that could not be relied on.
   */
  token?(): Promise<string | undefined>;
  /** Throws if what was read may not be one state of the data. */
  verify(): Promise<void>;
  release(): Promise<void>;
}

export type Row = (string | null)[];

export type ChangeMarks = Map<string | null, { mark: string; rows: number }>;

export interface Rows {
  relation: string;
  filters: string[];
  orderBy?: string[];
  limit?: number;
  /** Set when the rows are many: into how many ranges, read side by side, an engine may divide them. */
  ranges?: number;
}

export interface Operand {
  sql: string;
  column: Column;
}

export interface Rendering {
  value: Operand;
  /** The partner's type, which picks among the exact spellings the one that the partner is likely to use. */
  peer: LogicalType;
}

/** How one engine spells the SQL that the checks need. Arguments named `text` are SQL that gives text. */
export interface Dialect {
  name: 'postgresql' | 'mysql' | 'duckdb' | 'trino';
  /** Where a database can define operators, casts or macros: a query for each one's name, and when it comes into use. */
  definitions?: string;
  /** Where change marks miss a generated column: a query for the schema and name of each table that has one. */
  computingTables?: string;
  quote(name: string): string;
  literal(constant: string): string;
  /** The value's exact text. docs/architecture.md gives the spellings. */
  text(rendering: Rendering): string;
  isNull(sql: string): string;
  byteLength(text: string): string;
  charLength(text: string): string;
  /** An expression that sorts and groups by code point, whatever the collation. Absent if the engine has none. */
  byCodePoint?(text: string): string;
  /**
   * The first 60 bits of the SHA-256 of the fields' UTF-8, as an integer; 10^40 if the text overflowed.
   * A field is `text;`, or `bytes:text` with a length. NULL leaves only the mark.
   */
  hash(fields: (Rendering & { withLength: boolean })[]): string;
  /** Integer division toward zero. */
  divide(sql: string, divisor: bigint): string;
  /** An expression that sorts by the value's meaning; NULL where it has no order. */
  sortable(value: Operand): string;
  exactSum(value: Operand): string;
  /** What to give `avg` and `var_pop`. NULL for values that would overflow them. */
  approximate(value: Operand): string;
}

export function fromClause({ relation, filters, orderBy, limit }: Rows): string {
  const where = filters.length > 0 ? ` WHERE ${filters.join(' AND ')}` : '';
  const order = orderBy ? ` ORDER BY ${orderBy.join(', ')}` : '';
  return `FROM ${relation}${where}${order}${limit === undefined ? '' : ` LIMIT ${limit}`}`;
}

/** The line break keeps a closing comment in a user's SQL from swallowing the bracket. */
export function enclose(userSql: string): string {
  return `(${userSql}\n)`;
}

/** Whether both sides print a decimal with the same number of places, or else must drop trailing zeros. */
export function keepsScale(own: LogicalType, peer: LogicalType): boolean {
  if (own.kind !== 'decimal' || own.scale === 0 || peer.kind === 'text') return true;
  return own.scale !== undefined && peer.kind === 'decimal' && peer.scale === own.scale;
}

export function isPadded(...types: LogicalType[]): boolean {
  return types.some((type) => type.kind === 'text' && type.padded === true);
}

/** What the catalog knows about a column, under the type that the pinned table really has. */
export function withCatalog(live: Column[], subject: Table | string): Column[] {
  const known = new Map(typeof subject === 'string' ? [] : subject.columns.map((column) => [column.name, column]));
  return live.map((column) => {
    const harvested = known.get(column.name);
    if (!harvested) return column;
    const sameKind = harvested.type.kind === column.type.kind;
    return { ...harvested, ...column, nativeType: sameKind ? harvested.nativeType : column.nativeType };
  });
}
