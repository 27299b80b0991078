import type { TablePattern } from '../../catalog/rules.ts';
import type { Sentence } from '../../catalog/sentence.ts';
import type { Column, Harvest, Table } from '../../catalog/table.ts';
import type { LogicalType } from '../../catalog/types.ts';
import type { Row, Rows, Snapshot } from '../engine.ts';
import type { Name, Relation } from '../named-relations.ts';
import type { JdbcDialect } from './dialect.ts';
import type { Field } from './types.ts';

/** How one vendor's server and driver differ from the JDBC and SQL standards. What it leaves out is as they say. */
export interface Profile {
  /** As the `profile` key gives it. */
  name: string;
  /** The URLs that it is for. */
  urls?: RegExp;
  /** Where such a URL may lead to another product too: the server's name for itself. */
  product?: RegExp;
  /** The name of its SQL in the parser that lineage uses. */
  sqlDialect: string;

  // Connecting.

  /** For the driver. The config's own go before them. */
  properties?: Record<string, string>;
  /** Statements that set up each new session. One that fails, fails the connection. */
  setup?: string[];
  /** Rows in one round trip. */
  fetchSize?: number;

  // Types and SQL.

  dialect?(quoteMark: string): JdbcDialect;
  /** Undefined where the driver's own account of the type is right. */
  typeOf?(field: Field): LogicalType | undefined;
  /** In place of `ResultSetMetaData`. `listed` is the harvested table whose every column the query selects, if it does. */
  describe?(sql: string, server: Asker, listed?: Table): Promise<Column[]>;
  /** For the proof: the exact texts of a type's edge values, where the usual ones do not fit it. */
  edges?(column: Column): string[] | undefined;
  /** For the proof: SQL for a value of the column's type, to be tried before the standard spellings. */
  constant?(text: string, column: Column, dialect: JdbcDialect): string | undefined;

  // The catalog.

  /** In place of `DatabaseMetaData`. */
  harvest?(request: HarvestRequest, server: Asker): Promise<Harvest>;
  /** The server's own schemas, which are not harvested. */
  systemSchemas?: RegExp;
  /** Gives the schema, the name and the text of each view. A text may come in pieces, in their order. */
  viewsSql?: string;
  /** Adds what `DatabaseMetaData` lacks, such as `partlyVisible`. `isWanted` tells the schemas that were to be read. */
  completeHarvest?(harvest: Harvest, server: Asker, isWanted: (schema: string) => boolean): Promise<void>;
  /** Gives one row that is the same on every connection to one database, and another for any other. */
  placeSql?: string;
  /** What a name stands for, where one table can have several names. `home` is the schema in which it was written. */
  locate?(name: Name, home: string, server: Asker): Promise<Relation | undefined>;
  /** Gives what the account may do, for `doctor`. */
  grantsSql?: string;

  // Reading.

  /** A cluster holds the rows. */
  distributed?: boolean;
  /** Stands before each statement that reads a table, unless the pin has its own. */
  preamble?: string;
  /** The driver offers savepoints, and the server ends the transaction at the first. */
  lacksSavepoints?: boolean;
  /**
   * Makes all later statements see one state. The session is in a transaction that has read nothing. Without this, or
   * where it gives undefined, the result says that there was no snapshot.
   */
  pin?(subject: PinSubject, server: Asker): Promise<Pin | undefined>;
  /** Sets `unreadable` on the columns whose stored values the server itself alters, which no constant can show. */
  inspect?(columns: Column[], relation: string, reader: Pick<Asker, 'rows'>): Promise<void>;
  /** As `Snapshot.spread`. */
  spread?(snapshot: Snapshot, wanted: number, subject: Table | string): Promise<Rows[]>;
}

/** Runs a profile's own statements, which read no row of a table. Each cell is the driver's text for it. */
export interface Asker {
  dialect: JdbcDialect;
  rows(sql: string): Promise<Row[]>;
  /** Undefined if the server refuses the statement. */
  tryRows(sql: string): Promise<Row[] | undefined>;
  /** Ends the transaction, and begins one at this level. False if the driver refuses. */
  isolate(level: number): Promise<boolean>;
}

export interface HarvestRequest {
  /** The connection's `schemas`. */
  schemas?: string[];
  /** The config's names on this connection. */
  named: TablePattern[];
}

export interface PinSubject {
  /** A harvested table, or the text of a query. */
  subject: Table | string;
  /** What follows FROM. */
  relation: string;
  /** From an earlier pin, whose state is wanted. */
  token?: string;
  /** As in `PinRequest`. */
  readsNoRows?: true;
}

export interface Pin {
  /** Names the state, for the evidence. Undefined if there is no snapshot after all. */
  label?: string;
  /** What follows FROM instead. It must not change from one cycle to the next, or none can build on the last. */
  relation?: string;
  /** Stands before each statement, as a WITH clause that binds `relation` to a version does. */
  preamble?: string;
  /** As `Snapshot.token`. */
  token?: string;
  /** Changes whenever a row of the table does. */
  mark?: string;
  notes?: Sentence[];
  partitions?: Snapshot['partitions'];
  layout?: Snapshot['layout'];
  /** As `Snapshot.verify`. */
  verify?(): Promise<void>;
}

/** As `java.sql.Connection` numbers them. */
export const ISOLATION = { readUncommitted: 1, readCommitted: 2, repeatableRead: 4, serializable: 8 } as const;
