import { type Sentence, say, words } from '../../catalog/sentence.ts';
import type { Column, Table } from '../../catalog/table.ts';
import { isStoredTable } from '../diagnosis/examining.ts';
import {
  type ChangeMarks,
  type Dialect,
  type PinRequest,
  type Rendering,
  type Row,
  type Rows,
  requireState,
  type Snapshot,
  withCatalog,
} from '../engine.ts';
import { Unverifiable } from '../errors.ts';
import type { Identity } from '../identity.ts';
import type { LineStream } from '../line-stream.ts';
import type { Lease } from '../pool.ts';
import { withPlaceholders } from '../sql/data.ts';
import { allRows, type Select } from '../sql/select.ts';
import { enclose } from '../sql/values.ts';
import { wholeTableMarks } from '../whole-table-marks.ts';
import { markUnmappable } from './charsets.ts';
import { mysqlDialect, quote } from './dialect.ts';
import { identifyInMysql } from './identity.ts';
import { selectList } from './lines.ts';
import { markOf, restingPointOf } from './marks.ts';
import type { MysqlSession } from './session.ts';
import { spreadInMysql } from './spread.ts';
import { logicalType, nativeTypeOf } from './types.ts';

export function relationOf({ subject }: PinRequest): string {
  return typeof subject === 'string' ? `${enclose(subject)} q` : `${quote(subject.schema)}.${quote(subject.name)}`;
}

export class MysqlSnapshot implements Snapshot {
  readonly dialect: Dialect = mysqlDialect;
  readonly family = 'mysql';
  readonly relation: string;
  readonly notes: Sentence[] = [];
  readonly statements: string[] = [];
  pin = '';
  columns: Column[] = [];
  /** Where the server rested just before the snapshot was taken, if it did. */
  private restingPoint?: string;

  constructor(
    private readonly request: PinRequest,
    public lease: Lease<MysqlSession>,
  ) {
    this.relation = relationOf(request);
  }

  /** The first read takes the lock and then the snapshot, so a reload cannot come between them. */
  async begin(): Promise<void> {
    const { session } = this.lease;
    const { subject } = this.request;
    await requireState(this, this.request.token);
    await session.rows('START TRANSACTION READ ONLY');
    if (isStoredTable(subject) && !this.request.sampleRows) this.restingPoint = await restingPointOf(session);
    // `*` is refused unless the account may read every column.
    const visible = await this.describe({ ...allRows(this.relation), columns: ['*'] });
    await session.rows(`SELECT 1 FROM ${this.relation} LIMIT 1`);
    this.pin = `consistent read at ${(await session.rows('SELECT UTC_TIMESTAMP(6)'))[0]?.[0]} UTC`;
    this.columns =
      typeof subject === 'string' ? visible : withCatalog(await this.allColumns(subject, visible), subject);
    if (!this.request.sampleRows) await markUnmappable(this.columns, this.relation, this.lease.session);
  }

  identify(): Promise<Identity> {
    return identifyInMysql(this.lease.session, this.request.subject);
  }

  async describe(select: Select): Promise<Column[]> {
    const sql = this.dialect.render({ ...select, limit: undefined });
    return (await this.lease.session.fields(sql)).map((field) => {
      const nativeType = nativeTypeOf(field);
      return { name: field.name, nativeType, type: logicalType(nativeType) };
    });
  }

  query(select: Select): Promise<Row[]> {
    const sql = this.dialect.render(select);
    this.statements.push(withPlaceholders(sql));
    return this.lease.session.rows(sql);
  }

  stream(values: Rendering[], rows: Rows): LineStream {
    const select = this.dialect.render({ ...rows, columns: [selectList(values)] });
    this.statements.push(withPlaceholders(select));
    return this.lease.session.copy(select);
  }

  spread(wanted: number): Promise<Rows[]> {
    return spreadInMysql(this, this.request.subject, wanted);
  }

  async changeMarks(segment: string, rows: Rows, most: number): Promise<ChangeMarks | undefined> {
    const { subject } = this.request;
    if (!isStoredTable(subject) || this.restingPoint === undefined) return undefined;
    const mark = await markOf(this.lease.session, subject, this.restingPoint);
    return mark === undefined ? undefined : wholeTableMarks(this, mark, { segment, rows, most });
  }

  verify(): Promise<void> {
    return Promise.resolve();
  }

  release(): Promise<void> {
    return this.lease.release();
  }

  /** Adds the INVISIBLE columns, which `*` leaves out. */
  private async allColumns(table: Table, visible: Column[]): Promise<Column[]> {
    const { session } = this.lease;
    const { dialect } = this;
    const [[engine] = []] = await session.rows(`SELECT engine FROM information_schema.tables
      WHERE table_schema = ${dialect.literal(table.schema)} AND table_name = ${dialect.literal(table.name)}`);
    if (engine && engine !== 'InnoDB') {
      this.notes.push(
        say`The table's storage engine, ${words(engine)}, may have no snapshots: writes during the cycle can show as differences.`,
      );
    }
    const names = (await session.rows(`SHOW COLUMNS FROM ${this.relation}`)).map(([name]) => name as string);
    if (names.length < visible.length) throw new Unverifiable('The account is not shown every column of the table.');
    if (names.length === visible.length) return visible;
    return this.describe({ ...allRows(this.relation), columns: names.map(quote) });
  }
}
