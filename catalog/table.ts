import type { LogicalType } from './types.ts';

export interface Column {
  name: string;
  /** The type as the engine spells it. */
  nativeType: string;
  type: LogicalType;
  /** Undefined where the engine declares nothing, as in files and queries. */
  nullable?: boolean;
  default?: string;
  /** The SQL by which the engine fills it from the rest of its row, as for a generated column. */
  formula?: string;
  comment?: string;
  /** Why the reader cannot deliver this column's values unaltered. */
  unreadable?: string;
  /** How the reader may round its values. It is compared only if an option says that this will do. */
  rounded?: string;
  /** No one SQL type holds all its values, as when files disagree on it, so SQL sees each as its exact text. */
  asText?: boolean;
}

export interface Index {
  name: string;
  /** A null stands for an expression. */
  columns: (string | null)[];
  unique: boolean;
  primary: boolean;
  partial: boolean;
}

export interface ForeignKey {
  name: string;
  columns: string[];
  references: TableName & { columns: string[] };
}

export interface TableName {
  /** Empty for a table at the top of a folder. */
  schema: string;
  name: string;
}

export const CSV_DIALECTS = ['standard', 'escaped', 'hive', 'mysql', 'postgres'] as const;

export interface CsvOptions {
  delimiter?: string;
  encoding?: string;
  header?: boolean;
  skip_rows?: number;
  /** Gives the defaults of the next three, and says what an escape means. */
  dialect?: (typeof CSV_DIALECTS)[number];
  /** One character, or `none`. */
  quote?: string;
  /** One character, or `none`. */
  escape?: string;
  /** As it stands in the file, with any quotes and escapes. */
  null_marker?: string;
  /** The file's columns, in order. */
  columns?: string[];
}

export interface ExpectedColumn extends Pick<Column, 'name' | 'nullable'> {
  /** Absent if it is text, or if an option converts the values. */
  type?: LogicalType;
  /** An expression gives the value, so the file may hold it under any name. */
  isComputed?: true;
  isIgnored?: true;
}

/** What decides the columns of a text file. */
export interface Reading {
  /** The partner's columns, by which the header is found. */
  expectedColumns: ExpectedColumn[];
  /** The files are the original, so they need not have all of their partner's columns. */
  isMart?: true;
  csv?: CsvOptions;
}

/** How the CSV tables that a query names are read by their own comparisons. The default schema is left out. */
export type TableReadings = { schema?: string; table: string; reading: Reading }[];

export interface Table extends TableName {
  kind: 'table' | 'view';
  columns: Column[];
  indexes: Index[];
  foreignKeys: ForeignKey[];
  comment?: string;
  viewSql?: string;
  /** This view stands for a `query` of the config. No harvest has it. */
  isQuery?: true;
  /** In a folder, the file or subfolder that holds the table. */
  entries?: string[];
  /** For a table of CSV files: how they were read to give these columns. Whatever reads its rows does the same. */
  reading?: Reading;
  /** The reading is that of the table's own comparison, and neither a guess nor a query's. */
  hasOwnReading?: true;
  /** The rows live on another server. */
  foreign?: boolean;
  /** The partitions of a folder have no names but their values, which stay out of the catalog. */
  partitioning?: { by: string; count: number; names?: string[] };
  /** Tables whose scans include this one's rows. */
  parents?: TableName[];
  /** Only for planning work, never for a verdict. */
  estimatedBytes?: number;
  estimatedRows?: number;
  /** Why the table cannot be read. */
  problem?: string;
}

export interface Harvest {
  tables: Table[];
  /** Where a name without a schema is looked up. */
  defaultSchema: string;
  /** Schemas in which the account may not be shown every table; `*` when whole schemas may be hidden. */
  partlyVisible: string[];
  /** The users' own functions that a name without a schema can reach. Absent where a built-in one always wins. */
  ownFunctions?: string[];
  /** The users' functions, in any schema, that are seen to read no table. */
  plainFunctions?: string[];
  /** Those of extensions, as far as they may read tables. */
  extensionFunctions?: string[];
  /** Files beside the tables that may hold rows, in no known format. Their names keep their extensions. */
  otherFiles?: TableName[];
}

export function tableId(connection: string, table: TableName): string {
  return [connection, table.schema, table.name].filter((part) => part !== '').join('.');
}

/** The primary key, else the narrowest unique index on NOT NULL columns, else none. */
export function naturalKey(table: Table): string[] {
  const required = new Set(table.columns.filter((column) => column.nullable === false).map((column) => column.name));
  const usable = table.indexes
    .filter((index) => index.primary || (index.unique && !index.partial))
    .filter((index) => index.columns.every((name) => name !== null && (index.primary || required.has(name))))
    .sort((a, b) => Number(b.primary) - Number(a.primary) || a.columns.length - b.columns.length);
  return usable[0]?.columns.filter((name) => name !== null) ?? [];
}
