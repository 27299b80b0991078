import type { TablePattern } from '../catalog/rules.ts';
import type { Sentence } from '../catalog/sentence.ts';
import type { Column, Harvest, Reading, Table, TableReadings } from '../catalog/table.ts';
import type { Client, ProofFacts, ReadingFacts, ServerFacts } from './diagnosis/facts.ts';
import { StateGone } from './errors.ts';
import type { Identity } from './identity.ts';
import type { Layout } from './layout.ts';
import type { LineStream } from './line-stream.ts';
import type { RivalDialect } from './rivals.ts';
import type { Scratch } from './scratch.ts';
import type { Dialect } from './sql/dialect.ts';
import type { Rows, Select } from './sql/select.ts';
import type { Rendering } from './sql/values.ts';

export type { Operand } from './sql/values.ts';
export type { Dialect, Rendering, Rows, Select };

/** A connection from the config. Holding one loads no driver and opens nothing. */
export interface Connection {
  /** Where it points, without credentials. */
  location: string;
  /** The schema of names that have none, where the settings choose one and `location` does not show it. */
  defaultSchema?: string;
  /** `location` ends in the name of a schema, as where a database is one. */
  endsInSchema?: boolean;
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
  /** The config's names and queries on this connection tell a folder of tables from a table of files. */
  harvest(signal: AbortSignal, named: TablePattern[], queries?: string[]): Promise<Harvest>;
  /** A harvested table, or those that a query names, with the columns that this reading gives. Only files need it. */
  describe?(subject: Table | string, reading: Reading, signal: AbortSignal): Promise<Table[]>;
  pin(request: PinRequest): Promise<Snapshot>;
  /** Without it, `doctor` tells only whether the catalog can be read. */
  examiner?(): Examiner;
  close(): Promise<void>;
}

/** What an engine tells `doctor`. */
export interface Examiner {
  /** What runs on this machine. It is known even if the server does not answer. */
  client(): Promise<Client>;
  server(signal: AbortSignal): Promise<ServerFacts>;
  /** Without counting or scanning rows. */
  pin(request: PinRequest): Promise<Snapshot>;
  /** How a cycle would read the subject. The snapshot is from this examiner's `pin`. */
  reading(snapshot: Snapshot, request: PinRequest): Promise<ReadingFacts>;
  /** SQL for a value of the column's type, where a CAST of a literal does not give one. */
  constant?(text: string, column: Column): string | undefined;
  /** For an engine that proves itself before every reading. Any other is given constants to select. */
  proof?(snapshot: Snapshot): Promise<ProofFacts>;
}

export interface PinRequest extends Reading {
  /** A harvested table, or the text of a query. An engine whose harvest has no sizes sets `estimatedRows` here. */
  subject: Table | string;
  /** For a query. Its own `csv` options go before these. */
  tableReadings?: TableReadings;
  /** Only so many rows will be read, and no verdict rests on them. */
  sampleRows?: number;
  /** Only the pin itself is wanted, so whatever would count or scan rows is left out. */
  readsNoRows?: true;
  /** From `Snapshot.token`, in any process. The pin gives that very state of the table, or throws `StateGone`. */
  token?: string;
  /** A private folder that lasts as long as the snapshot. */
  folder: string;
  signal: AbortSignal;
  /** Takes a free slot of the connection, if there is one, and returns the function that gives it back. */
  borrowSlot(): Promise<(() => void) | undefined>;
}

/** One side of a table, read at one point. Statements on it run one after another. */
/** Where a condition names a column. */
export interface Mention {
  name: string;
  start: number;
  end: number;
  /** It is an operand of a comparison, BETWEEN or IN. */
  isCompared: boolean;
  /** The other operands that are constants. Those in quotes are strings. */
  constants: unknown[];
  /** The comparison asks which is the greater. */
  isOrdered: boolean;
}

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
  notes: Sentence[];
  /** The values of the partition columns, one list for each partition. */
  partitions?: { columns: string[]; values: (string | null)[][] };
  /** The other dialects in which its text files could be read, the simplest first. */
  rivals?: RivalDialect[];
  /** How a lake's table is stored. */
  layout?: Layout;
  /** Whether an entry's option about reading, `ranges` or one such as `csv.header`, means anything here. */
  heeds?(option: string): boolean;
  /** Those that read rows, for the evidence. Each has been through `withPlaceholders`. */
  statements: string[];
  /** Asks what is really being read. To be called before any other statement. */
  identify(): Promise<Identity>;
  describe(select: Select): Promise<Column[]>;
  /** For results that fit in memory. Every cell arrives as text. */
  query(select: Select): Promise<Row[]>;
  /** As `query`, but the snapshot outlives a failure. Absent where it always does. */
  tryQuery?(select: Select): Promise<Row[]>;
  stream(values: Rendering[], rows: Rows): LineStream;
  /**
   * Keeps pairs of texts for as long as the snapshot lasts. Returns SQL that gives the second of the pair whose first is
   * `text`, or NULL. Absent where nothing may be written, so that the pairs must stand in each statement.
   */
  lookUp?(text: string, pairs: ReadonlyMap<string, string>): Promise<string>;
  /** For an engine whose columns may be text for want of types, and that speaks DuckDB's SQL. */
  namesIn?(condition: string): Promise<Mention[]>;
  /**
   * Readings that together give about `wanted` rows from all over the table, the same ones while it is unchanged, at a
   * cost that does not grow with it. Without this, a profile describes the first rows.
   */
  spread?(wanted: number): Promise<Rows[]>;
  /**
   * Far cheaper than reading the rows: for each value of the `segment` expression, a mark that changes whenever a row
   * with that value does. Absent or undefined without such a proof, or with more than `most` segments.
   */
  changeMarks?(segment: string, rows: Rows, most: number): Promise<ChangeMarks | undefined>;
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

/** For an engine whose token is the same whenever the state is, or that has none. */
export async function requireState(snapshot: Snapshot, token: string | undefined): Promise<void> {
  if (token !== undefined && token !== (await snapshot.token?.()))
    throw new StateGone('The table is no longer in the state that was pinned.');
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
