import { join } from 'node:path';
import type { LogicalType } from '../../catalog/types.ts';
import { createMart } from '../support/marts.ts';
import { duck, Project } from '../support/project.ts';
import type { LogicalTable } from './tables.ts';

/** Stores tables in one engine, through none of the product's code. */
export interface Writer {
  /** As a config gives it. */
  connection: Record<string, unknown>;
  create(name: string, table: LogicalTable): Promise<unknown>;
  /** Replaces the rows. Absent where nothing can write while a snapshot is open. */
  update?(name: string, table: LogicalTable): Promise<unknown>;
  end?(): Promise<unknown>;
}

/** How an engine spells a table. */
export interface Spelling {
  name(name: string): string;
  type(type: LogicalType): string;
  value(text: string, type: LogicalType): string;
}

export const quoted = (text: string, mark = "'") => mark + text.replaceAll(mark, mark + mark) + mark;

export function standardType(type: LogicalType): string {
  if (type.kind === 'integer') return type.bits > 32 ? 'BIGINT' : 'INTEGER';
  if (type.kind === 'decimal') return `DECIMAL(${type.precision}, ${type.scale})`;
  if (type.kind === 'float') return type.bits > 32 ? 'DOUBLE PRECISION' : 'REAL';
  if (type.kind === 'timestamp') return `TIMESTAMP(${type.digits})${type.zoned ? ' WITH TIME ZONE' : ''}`;
  if (type.kind === 'time') return `TIME(${type.digits})`;
  return type.kind === 'text' ? 'VARCHAR' : type.kind.toUpperCase();
}

/** `binary` is the engine's type for bytes, and `unhex` makes them. */
export function standardSpelling(binary: string, unhex: (hex: string) => string, typeOf = standardType): Spelling {
  return {
    name: (name) => quoted(name, '"'),
    type: (type) => (type.kind === 'binary' ? binary : typeOf(type)),
    value(text, type) {
      if (type.kind === 'binary') return unhex(quoted(text.slice(2)));
      const zone = type.kind === 'timestamp' && type.zoned ? '+00:00' : '';
      return `CAST(${quoted(text + zone)} AS ${typeOf(type)})`;
    },
  };
}

export function createSql(spelling: Spelling, name: string, { columns }: LogicalTable): string {
  const definitions = Object.entries(columns).map(([own, type]) => `${spelling.name(own)} ${spelling.type(type)}`);
  return `CREATE TABLE ${name} (${definitions})`;
}

export function insertSql(spelling: Spelling, name: string, { columns, rows }: LogicalTable): string[] {
  const types = Object.values(columns);
  const tuples = rows.map(
    (row) => `(${row.map((text, at) => (text === null ? 'NULL' : spelling.value(text, types[at])))})`,
  );
  return rows.length > 0 ? [`INSERT INTO ${name} VALUES ${tuples}`] : [];
}

const POSTGRES = standardSpelling('BYTEA', (hex) => `decode(${hex}, 'hex')`);

const DUCKDB = standardSpelling(
  'BLOB',
  (hex) => `unhex(${hex})`,
  (type) => standardType(type).replace(/\(\d\)/, ''),
);

const MYSQL: Spelling = {
  name: (name) => quoted(name, '`'),
  type(type) {
    if (type.kind === 'timestamp') return type.zoned ? 'TIMESTAMP(6) NULL' : 'DATETIME(6)';
    if (type.kind === 'float' && type.bits === 32) return 'FLOAT';
    return { text: 'TEXT CHARACTER SET utf8mb4', binary: 'BLOB' }[type.kind] ?? standardType(type);
  },
  value: (text, type) => (type.kind === 'binary' ? `x'${text.slice(2)}'` : quoted(text.replaceAll('\\', '\\\\'))),
};

const script = (spelling: Spelling, name: string, table: LogicalTable) =>
  [createSql(spelling, name, table), ...insertSql(spelling, name, table)].join('; ');

export async function serverWriter(engine: string, connectionOf = (mart) => mart.connection): Promise<Writer> {
  const mart = await createMart(engine);
  const spelling = engine === 'postgres' ? POSTGRES : MYSQL;
  if (spelling === MYSQL) await mart.run("SET time_zone = '+00:00', sql_mode = 'STRICT_ALL_TABLES'");
  return {
    connection: connectionOf(mart),
    create: (name, table) => mart.run(script(spelling, name, table)),
    update: (name, table) => mart.run([`DELETE FROM ${name}`, ...insertSql(spelling, name, table)].join('; ')),
    end: mart.end,
  };
}

export function duckdbWriter(): Writer {
  const path = join(new Project().folder, 'mart.duckdb');
  return {
    connection: { type: 'duckdb', path },
    create: (name, table) => duck(script(DUCKDB, name, table), path),
  };
}

export function parquetWriter(): Writer {
  const path = new Project().lake;
  const create = (name: string, table: LogicalTable) =>
    duck(`${script(DUCKDB, 'temp.written', table).replace('TABLE', 'TEMP TABLE')};
      COPY written TO ${quoted(join(path, `${name}.parquet`))}`);
  return { connection: { type: 'files', path }, create, update: create };
}

/** For `json-engine.ts`. */
export function jsonWriter(): Writer {
  const project = new Project();
  const create = async (name: string, { columns, rows, count = rows.length }: LogicalTable & { count?: number }) => {
    const described = Object.entries(columns).map(([own, type]) => ({ name: own, nativeType: type.kind, type }));
    project.write(`tables/${name}.json`, JSON.stringify({ columns: described, count, rows }));
  };
  return { connection: { type: 'json', path: join(project.folder, 'tables') }, create, update: create };
}
