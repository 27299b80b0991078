import { rm } from 'node:fs/promises';
import { groupBy } from '../../catalog/names.ts';
import { say, words } from '../../catalog/sentence.ts';
import type { Column } from '../../catalog/table.ts';
import { count, plural } from '../../cutover/wording.ts';
import { quote } from '../duckdb/dialect.ts';
import type { DuckdbSession } from '../duckdb/session.ts';
import { DuckdbSnapshot } from '../duckdb/snapshot.ts';
import { type Dialect, type PinRequest, withCatalog } from '../engine.ts';
import { Interrupted, Unverifiable } from '../errors.ts';
import type { Identity } from '../identity.ts';
import { CopyDialect } from './dialect.ts';
import { type Spool, spoolRows } from './spool.ts';
import type { Reading } from './transport.ts';
import { typeColumns } from './typing.ts';

const NO_SNAPSHOT = say`The rows were read without a snapshot, so a write during the read may show in part.`;

/** A private copy of one reading, on which DuckDB runs every statement. */
export class CopySnapshot extends DuckdbSnapshot {
  declare dialect: Dialect;

  constructor(
    session: DuckdbSession,
    private readonly request: PinRequest,
    readonly family: string,
    private readonly reading: Reading,
  ) {
    super(session, request.folder);
  }

  /** The only step that needs the source. */
  async receive(): Promise<Spool> {
    const { reading, request } = this;
    requireDistinctNames(reading.columns);
    this.pin = reading.pin ?? `one reading at ${new Date().toISOString()}`;
    const spool = await spoolRows(reading, request);
    const counted = request.sampleRows === undefined ? await reading.count() : spool.rows;
    if (counted !== spool.rows) {
      throw new Interrupted(
        say`${plural(spool.rows, 'row')} arrived where the source counts ${count(counted)}. The table changed, or a driver or gateway cut the result short.`,
      );
    }
    if (reading.pin === undefined) this.notes.push(NO_SNAPSHOT);
    for (const note of reading.notes ?? []) this.notes.push(typeof note === 'string' ? say`${words(note)}` : note);
    return spool;
  }

  async load(spool: Spool): Promise<void> {
    const { subject } = this.request;
    const typed = await typeColumns(this.session, spool, withCatalog(this.reading.columns, subject));
    this.columns = typed.map(({ column }) => column);
    this.dialect = new CopyDialect(this.columns);
    this.relation = quote(typeof subject === 'string' ? 'q' : subject.name);
    const items = typed.map(({ column, sql }) => `${sql} AS ${quote(column.name)}`);
    const created = await this.session.run(
      `CREATE TEMP TABLE ${this.relation} AS SELECT ${items.join(', ')} FROM ${spool.relation}`,
    );
    if (Number(created.value(0, 0)) !== spool.rows) throw new Unverifiable('Rows were lost on the scratch disk.');
    await rm(spool.file);
  }

  identify(): Promise<Identity> {
    return Promise.resolve(this.reading.identity);
  }

  /** Nothing else can write to the copy. */
  verify(): Promise<void> {
    return Promise.resolve();
  }

  release(): Promise<void> {
    this.session.close();
    return Promise.resolve();
  }
}

/** DuckDB ignores the case of names, and would read one of two such columns in place of the other. */
function requireDistinctNames(columns: Column[]): void {
  if (columns.length === 0) throw new Unverifiable('The source shows no column of this table.');
  const byName = groupBy(columns, ({ name }) => name.replace(/[A-Z]/g, (letter) => letter.toLowerCase()));
  const alike = [...byName.values()].find((named) => named.length > 1);
  if (!alike) return;
  throw new Unverifiable(
    say`This connection cannot tell the columns ${words(alike.map(({ name }) => name).join(' and '))} apart. Rename one in a view or a \`query\`.`,
  );
}
