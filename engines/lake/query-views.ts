import { randomUUID } from 'node:crypto';
import { say, words } from '../../catalog/sentence.ts';
import { type TableName, tableId } from '../../catalog/table.ts';
import { quote } from '../duckdb/dialect.ts';
import type { DuckdbSession, NamedTable } from '../duckdb/session.ts';
import { Unverifiable } from '../errors.ts';

/** To DuckDB, `main.price` and `temp.price` are the temporary view `price`. */
export function isDuckdbSchema(schema: string): boolean {
  return /^(main|temp)$/i.test(schema);
}

/** DuckDB's own databases. It refuses a schema of such a name as ambiguous, so that gets a prefix. */
const DATABASE = /^(system|memory)$/i;
const PREFIX = 'lakeproof_';

const schemaInSql = (schema: string): string => (DATABASE.test(schema) ? PREFIX + schema : schema);

/**
 * Gives tables the names by which one query knows them. A temporary view can have no schema, and any other is seen by
 * every session, so the schemas are in a database that only this session uses.
 */
export class QueryViews {
  private database?: string;
  private readonly hidden = new Map<string, string>();
  /** By the name of the view that the query reads. */
  private readonly shown = new Map<string, { written: TableName; view: string }>();

  constructor(private readonly session: DuckdbSession) {}

  /** A name for the view of a table's files, which no query uses. */
  hiddenName(table: string): string {
    const name = this.hidden.get(table) ?? `lakeproof_table_${this.hidden.size}`;
    this.hidden.set(table, name);
    return name;
  }

  has(name: TableName): boolean {
    const known = this.shown.get(viewName(name));
    return known !== undefined && known.written.schema.toLowerCase() === name.schema.toLowerCase();
  }

  schemas(): string[] {
    return [...new Set([...this.shown.values()].flatMap(({ written }) => written.schema || []))];
  }

  async show(view: string, written: TableName): Promise<void> {
    const name = viewName(written);
    const known = this.shown.get(name);
    if (known?.view === view) return;
    if (known) throw new Unverifiable(say`In a query, ${words(tableId('', written))} fits two tables. Rename one.`);
    const isTemporary = name === viewName({ ...written, schema: '' });
    if (!isTemporary) await this.createSchema(schemaInSql(written.schema));
    await this.session.run(`CREATE ${isTemporary ? 'TEMP ' : ''}VIEW ${name} AS SELECT * FROM ${view}`);
    this.shown.set(name, { written, view });
  }

  /** The query with the names that its tables' views have. */
  renamed(query: string, tables: NamedTable[]): string {
    const bytes = Buffer.from(query);
    const starts = tables
      .filter((table) => DATABASE.test(table.schema) && this.has(table))
      .map(({ offset }) => offset + Number(bytes.toString('utf8', offset, offset + 1) === '"'));
    const cuts = [0, ...new Set(starts)].sort((a, b) => a - b);
    return cuts.map((cut, at) => bytes.toString('utf8', cut, cuts[at + 1])).join(PREFIX);
  }

  async hideAll(): Promise<void> {
    for (const name of this.shown.keys()) await this.session.run(`DROP VIEW ${name}`);
    this.shown.clear();
  }

  async close(): Promise<void> {
    if (this.database) await this.session.tidyUp(`USE memory; DETACH ${this.database}`);
  }

  private async createSchema(schema: string): Promise<void> {
    if (!this.database) {
      this.database = `lakeproof_${randomUUID().replaceAll('-', '')}`;
      await this.session.run(`ATTACH ':memory:' AS ${this.database}; USE ${this.database}`);
    }
    await this.session.run(`CREATE SCHEMA IF NOT EXISTS ${this.database}.${quote(schema)}`);
  }
}

/** DuckDB ignores the case of ASCII letters. */
function viewName({ schema, name }: TableName): string {
  const parts = schema === '' || isDuckdbSchema(schema) ? [name] : [schemaInSql(schema), name];
  return parts.map((part) => quote(part.replace(/[A-Z]/g, (letter) => letter.toLowerCase()))).join('.');
}
