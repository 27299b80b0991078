import { digestOf } from '../../catalog/digest.ts';
import { type Sentence, say, words } from '../../catalog/sentence.ts';
import type { Column, Table } from '../../catalog/table.ts';
import {
  type ChangeMarks,
  type Dialect,
  type PinRequest,
  type Rendering,
  type Row,
  type Rows,
  type Snapshot,
  withCatalog,
} from '../engine.ts';
import { Interrupted } from '../errors.ts';
import type { Identity } from '../identity.ts';
import type { LineStream } from '../line-stream.ts';
import { formatLines } from '../lines.ts';
import { leastHashed } from '../spread.ts';
import { withPlaceholders } from '../sql/data.ts';
import { quote } from '../sql/dialect.ts';
import { allRows, type Select } from '../sql/select.ts';
import { wholeTableMarks } from '../whole-table-marks.ts';
import type { Client, ResultColumn } from './client.ts';
import type { Cluster } from './cluster.ts';
import { type Connector, markAltered, markRounded } from './connector.ts';
import { trinoDialect } from './dialect.ts';
import { unlessRefused } from './failures.ts';
import { identifyInTrino } from './identity.ts';
import type { Probe } from './probe.ts';
import { applyRestrictions } from './restrictions.ts';
import { asVarchar, textOf } from './text.ts';
import { fromSignature } from './types.ts';
import { holdsFiles, type Naming, type Version, versionOf } from './versions.ts';

const MOST_PARTITIONS = 100_000;

function toColumn({ name, type, typeSignature }: ResultColumn): Column {
  return { name, nativeType: type, type: fromSignature(typeSignature) };
}

/** As `withEra` in text.ts, for the dates that a statement gives as they are. */
function withEra(instant: string): string {
  return instant
    .replace(/^\+/, '')
    .replace(/^(-\d+|0000)(.*)/, (_, year, rest) => `${String(1 - Number(year)).padStart(4, '0')}${rest} BC`);
}

export class TrinoSnapshot implements Snapshot {
  readonly dialect: Dialect = trinoDialect;
  readonly family = 'trino';
  readonly distributed = true;
  readonly notes: Sentence[] = [];
  readonly statements: string[] = [];
  pin = `read without a snapshot at ${new Date().toISOString()}`;
  relation: string;
  columns: Column[];
  partitions?: Snapshot['partitions'];
  layout?: Snapshot['layout'];
  private readonly client: Client;
  /** Of a table, that of the catalog which holds it. */
  private readonly connector: Connector;
  private version?: Version;
  /** Binds the relation to its version. The relation's own text must not change, or no cycle could build on the last. */
  private preamble = '';

  constructor(
    private readonly probe: Probe,
    private readonly home: Pick<Cluster, 'catalog' | 'schema'>,
  ) {
    const { subject, lakes } = probe;
    const isTable = typeof subject !== 'string' && subject.kind === 'table';
    this.client = probe.client;
    this.connector = (isTable && lakes?.[0]) || probe.home;
    this.relation = probe.relation;
    this.columns = withCatalog(probe.columns.map(toColumn), subject);
  }

  async begin({ subject, sampleRows, token }: PinRequest): Promise<void> {
    if (sampleRows) return;
    if (typeof subject !== 'string') markAltered(this.connector, this.columns);
    this.notes.push(...applyRestrictions(this.probe.record, subject, this.columns));
    if (typeof subject !== 'string' && subject.kind === 'table') await this.pinTable(subject, token);
    // Only after this does the planner know whether to hash in the cluster, and into how many buckets.
    if (typeof subject !== 'string') subject.estimatedRows ??= await this.countRows();
    const what = typeof subject === 'string' ? 'a query' : `this ${this.connector.name} ${subject.kind}`;
    if (!this.version)
      this.notes.push(say`Trino has no snapshot of ${words(what)}: writes during the cycle can show as differences.`);
    this.notes.push(...markRounded(this.probe.home, this.probe.lakes, this.columns));
  }

  async identify(): Promise<Identity> {
    return identifyInTrino(this.probe, this.home, await this.version?.storage());
  }

  async describe(select: Select): Promise<Column[]> {
    return (await this.client.run(this.preamble + this.dialect.render({ ...select, limit: 0 }))).columns.map(toColumn);
  }

  async query(select: Select): Promise<Row[]> {
    const { columns, rows } = await this.client.run(this.statement(select));
    const isInstant = columns.map(({ type }) => /^(date|timestamp)/.test(type));
    return rows.map((row) => row.map((cell, at) => (cell !== null && isInstant[at] ? withEra(cell) : cell)));
  }

  async *stream(values: Rendering[], rows: Rows): LineStream {
    const items = values.map((value) => asVarchar(this.dialect.text(value)));
    let count = 0;
    for await (const batch of this.client.batches(
      this.statement({ ...rows, columns: items.length > 0 ? items : ['0'] }),
    )) {
      count += batch.rows.length;
      if (batch.rows.length > 0) yield formatLines(batch.rows.map((row) => row.slice(0, values.length) as Row));
    }
    return count;
  }

  spread(wanted: number): Promise<Rows[]> {
    const { subject } = this.probe;
    const isTable = typeof subject !== 'string' && subject.kind === 'table';
    // TABLESAMPLE takes no seed.
    return leastHashed(this, wanted, isTable && holdsFiles(this.connector.name) ? '"$path"' : undefined);
  }

  /** A snapshot vouches for the whole table: after any commit, every segment counts as changed. */
  async changeMarks(segment: string, rows: Rows, most: number): Promise<ChangeMarks | undefined> {
    const mark = this.version?.asOf === undefined ? undefined : this.version.mark;
    return mark === undefined ? undefined : wholeTableMarks(this, mark, { segment, rows, most });
  }

  /** Only a version that has a mark is known to give the same rows to every reader. */
  async token(): Promise<string | undefined> {
    const { version } = this;
    if (version?.asOf === undefined || version.mark === undefined) return undefined;
    return `${version.asOf}@${digestOf([this.preamble, version.mark])}`;
  }

  async verify(): Promise<void> {
    if (this.version?.asOf === undefined && (await this.version?.hasMoved()))
      throw new Interrupted('The table changed while Trino was reading it.');
  }

  release(): Promise<void> {
    return Promise.resolve();
  }

  private statement(select: Select): string {
    const sql = this.preamble + this.dialect.render(select);
    this.statements.push(withPlaceholders(sql));
    return sql;
  }

  private namingOf({ schema, name }: Table): Naming {
    return (suffix = '') => [this.home.catalog, schema, name + suffix].map(quote).join('.');
  }

  private async pinTable(table: Table, token: string | undefined): Promise<void> {
    if (!holdsFiles(this.connector.name)) return;
    const naming = this.namingOf(table);
    const wanted = token?.match(/^(-?\d+)@/)?.[1];
    this.version = await versionOf(this.client, this.connector.name, naming, this.columns, wanted);
    const { label, layout, asOf } = this.version ?? {};
    this.layout = layout;
    if (label) this.pin = asOf ? label : `${label}, unchanged after reading`;
    this.relation = quote(table.name);
    this.preamble = `WITH ${this.relation} AS (SELECT * FROM ${naming()}${asOf ? ` FOR VERSION AS OF ${asOf}` : ''}) `;
    this.partitions = await unlessRefused(this.findPartitions(naming));
  }

  private async findPartitions(table: Naming): Promise<Snapshot['partitions']> {
    const described = (await this.client.run(`SELECT * FROM ${table('$partitions')} LIMIT 0`)).columns.map(toColumn);
    // Hive lists its partition columns. The others list figures, after one struct of the partition's fields.
    const type = described[0]?.type;
    const hasFigures = described.some(({ name }) => name === 'file_count');
    const fields = described[0]?.name === 'partition' && type?.kind === 'struct' ? type.fields : [];
    const columns = (hasFigures ? fields : described).map(({ name }) => name);
    if (columns.length === 0) return undefined;
    const stored = columns.flatMap((name) => this.columns.filter((column) => column.name === name));
    // Derived fields, such as the day of a timestamp, are not columns of the table.
    if (stored.length < columns.length) return { columns, values: [] };
    const items = stored.map((column) => textOf(quote(column.name), column.type, column.type));
    const values = await this.query({
      ...allRows(this.relation),
      columns: items,
      groupBy: items,
      limit: MOST_PARTITIONS,
    });
    return values.length < MOST_PARTITIONS ? { columns, values } : undefined;
  }

  /** Undefined where the cluster demands a filter, which only the later statements have. */
  private async countRows(): Promise<number | undefined> {
    const rows = await unlessRefused(this.query({ ...allRows(this.relation), columns: ['count(*)'] }));
    return rows && Number(rows[0]?.[0]);
  }
}
