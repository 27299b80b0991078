import type { Column } from '../../catalog/table.ts';
import {
  type Dialect,
  enclose,
  fromClause,
  type PinRequest,
  type Rendering,
  type Row,
  type Rows,
  type Snapshot,
  type Spool,
  withCatalog,
} from '../engine.ts';
import { LINE_START } from '../lines.ts';
import type { Lease } from '../pool.ts';
import { newFile } from '../scratch.ts';
import { postgresDialect, printable, quote } from './dialect.ts';
import type { PostgresSession } from './session.ts';
import type { PostgresTypes } from './types.ts';

type Transaction = Lease<PostgresSession>;

const LOCKED_RELATIONS = `SELECT DISTINCT c.oid::regclass FROM pg_catalog.pg_locks l
  JOIN pg_catalog.pg_class c ON c.oid = l.relation WHERE pid = pg_backend_pid() AND relkind IN ('r', 'p', 'v')
  AND relnamespace <> 'pg_catalog'::regnamespace AND has_table_privilege(c.oid, 'SELECT')
  AND has_schema_privilege(relnamespace, 'USAGE')`;

export class PostgresSnapshot implements Snapshot {
  readonly relation: string;
  readonly notes: string[] = [];
  readonly statements: string[] = [];
  dialect: Dialect = postgresDialect(true);
  pin = '';
  columns: Column[] = [];

  private constructor(
    private readonly request: PinRequest,
    private readonly types: PostgresTypes,
    private readonly main: Transaction,
  ) {
    const { subject } = request;
    this.relation =
      typeof subject === 'string' ? `${enclose(subject)} q` : `${quote(subject.schema)}.${quote(subject.name)}`;
  }

  static async open(request: PinRequest, types: PostgresTypes, connect: () => Promise<Transaction>): Promise<Snapshot> {
    const snapshot = new PostgresSnapshot(request, types, await connect());
    try {
      await snapshot.begin();
      return snapshot;
    } catch (error) {
      await snapshot.release();
      throw error;
    }
  }

  async describe(select: string): Promise<Column[]> {
    const { session } = this.main;
    const fields = await session.fields(select);
    await this.types.load(
      session,
      fields.map((field) => String(field.dataTypeID)),
    );
    return fields.map(({ name, dataTypeID, dataTypeModifier }) => ({
      name,
      nativeType: this.types.name(String(dataTypeID)),
      type: this.types.logical(String(dataTypeID), dataTypeModifier),
    }));
  }

  query(select: string): Promise<Row[]> {
    this.statements.push(select);
    return this.main.session.rows(select);
  }

  async spool(values: Rendering[], rows: Rows): Promise<Spool> {
    const select = `SELECT ${[`'${LINE_START}'`, ...values.map(printable)].join(', ')} ${fromClause(rows)}`;
    const file = newFile(this.request.folder);
    this.statements.push(select);
    return { files: [file], rows: await this.main.session.copy(select, file) };
  }

  /** Once read, the rows are one state of the table, even if the snapshot has since given way. */
  verify(): Promise<void> {
    return Promise.resolve();
  }

  release(): Promise<void> {
    return this.main.release();
  }

  /** TRUNCATE ignores snapshots, so the locks come first: a snapshot older than a reload would see an empty table. */
  private async begin(): Promise<void> {
    const { session } = this.main;
    const { subject } = this.request;
    const isTable = typeof subject !== 'string' && subject.kind === 'table' && !subject.foreign;
    const locked = isTable ? [this.relation] : await this.relationsRead();
    await session.begin(...(locked.length > 0 ? [`LOCK TABLE ${locked.join(', ')} IN ACCESS SHARE MODE`] : []));
    const [state] = await session.rows(`SELECT txid_current_snapshot(), now(), current_setting('server_encoding')`);
    const [snapshot, time, encoding] = state ?? [];
    this.pin = `snapshot ${snapshot} at ${time}`;
    this.dialect = postgresDialect(encoding === 'UTF8');
    this.columns = withCatalog(await this.describe(`SELECT * FROM ${this.relation}`), subject);
  }

  private async relationsRead(): Promise<string[]> {
    const { session } = this.main;
    await session.begin(`SELECT FROM ${this.relation} LIMIT 0`);
    const names = (await session.rows(LOCKED_RELATIONS)).map(([name]) => name as string);
    await session.end();
    return names;
  }
}
