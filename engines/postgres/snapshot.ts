import { type Sentence, say } from '../../catalog/sentence.ts';
import type { Column } from '../../catalog/table.ts';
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
import { Interrupted, StateGone, Unverifiable } from '../errors.ts';
import type { Identity } from '../identity.ts';
import type { LineStream } from '../line-stream.ts';
import type { Lease } from '../pool.ts';
import { Replay } from '../replay.ts';
import { withPlaceholders } from '../sql/data.ts';
import { quote } from '../sql/dialect.ts';
import { allRows, type Select } from '../sql/select.ts';
import { enclose } from '../sql/values.ts';
import { PostgresDialect, printable } from './dialect.ts';
import { identifyInPostgres } from './identity.ts';
import { lockableRelations, lockStatement, requireNoReload } from './locks.ts';
import { heapMarks, type Readers } from './marks.ts';
import { copyRanges } from './ranges.ts';
import { wasRenamed } from './renames.ts';
import type { PostgresSession } from './session.ts';
import { spreadInPostgres } from './spread.ts';
import { exportToken, importToken, stateDigest } from './token.ts';
import type { PostgresTypes } from './types.ts';
import { isHeap } from './version.ts';

type Transaction = Lease<PostgresSession>;

/**
 * The planner takes `key / 1024` to have as many values as the key, and so would sort the table, or aggregate it
 * in one process. Under these it hashes, in as many workers as the server allows.
 */
const FOR_AGGREGATING = { enable_sort: 'off', work_mem: "'32MB'", parallel_tuple_cost: '0', cpu_operator_cost: '0.05' };

/** Greenplum and its kin spread a table over many servers, each with its own blocks, transaction ids and snapshots. */
const HAS_SEGMENTS = "EXISTS (SELECT 1 FROM pg_catalog.pg_class WHERE relname = 'gp_segment_configuration')";

export class PostgresSnapshot implements Snapshot {
  readonly family = 'postgres';
  readonly relation: string;
  readonly notes: Sentence[] = [];
  readonly statements: string[] = [];
  dialect: Dialect;
  pin = '';
  columns: Column[] = [];
  /** The digest of the state, once it is shared with other workers. */
  private shared?: string;
  private hasSegments = false;
  private readonly replay = new Replay();

  private constructor(
    private readonly request: PinRequest,
    private readonly types: PostgresTypes,
    private readonly main: Transaction,
    private readonly connect: () => Promise<Transaction>,
  ) {
    const { subject } = request;
    this.dialect = new PostgresDialect(true, main.session.version);
    this.relation =
      typeof subject === 'string' ? `${enclose(subject)} q` : `${quote(subject.schema)}.${quote(subject.name)}`;
  }

  static async open(request: PinRequest, types: PostgresTypes, connect: () => Promise<Transaction>): Promise<Snapshot> {
    const snapshot = new PostgresSnapshot(request, types, await connect(), connect);
    try {
      await snapshot.begin();
      return snapshot;
    } catch (error) {
      await snapshot.release();
      const isRefused = request.token !== undefined && error instanceof Unverifiable && !request.signal.aborted;
      throw isRefused ? new StateGone(say`The snapshot cannot be shared. ${error.sentence}`) : error;
    }
  }

  identify(): Promise<Identity> {
    return identifyInPostgres(this.main.session, this.request.subject);
  }

  async describe(select: Select): Promise<Column[]> {
    const { session } = this.main;
    const fields = await session.fields(this.dialect.render({ ...select, limit: undefined }));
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

  query(select: Select): Promise<Row[]> {
    const sql = this.dialect.render(select);
    this.statements.push(withPlaceholders(sql));
    const { session } = this.main;
    return this.isTable ? session.rowsWith(FOR_AGGREGATING, sql) : session.rows(sql);
  }

  tryQuery(select: Select): Promise<Row[]> {
    return this.main.session.attempt(() => this.query(select));
  }

  stream(values: Rendering[], rows: Rows): LineStream {
    return this.replay.stream(values, rows, () => this.copy(values, rows));
  }

  private async *copy(values: Rendering[], rows: Rows): LineStream {
    const columns = values.map((value) => printable(value, this.main.session.version));
    const select = (bounds: string[]): string =>
      this.dialect.render({ ...rows, columns, filters: [...rows.filters, ...bounds] });
    this.statements.push(withPlaceholders(select([])));
    const { sessions, blocks, release } = await this.readersFor(rows);
    try {
      return yield* copyRanges(sessions, blocks, select, this.request.folder);
    } finally {
      await release();
    }
  }

  spread(wanted: number): Promise<Rows[]> {
    return spreadInPostgres(this, this.main.session, this.request.subject, wanted);
  }

  async changeMarks(segment: string, rows: Rows, most: number): Promise<ChangeMarks | undefined> {
    if (!this.isTableOfOneServer) return undefined;
    const readers = await this.readersFor(rows);
    return this.main.session.attempt(() => heapMarks(this, readers, segment, rows, most)).finally(readers.release);
  }

  async twin(): Promise<Snapshot | undefined> {
    const [helper] = (await this.divisibleBlocks()) > 0 ? await this.recruit(1) : [];
    const { dialect, pin, columns, statements } = this;
    return (
      helper &&
      Object.assign(new PostgresSnapshot(this.request, this.types, helper, this.connect), {
        dialect,
        pin,
        columns,
        statements,
      })
    );
  }

  /** A view or a query may call now() or random(), which differ between readers. */
  async token(): Promise<string | undefined> {
    if (!this.isTableOfOneServer) return undefined;
    const { session } = this.main;
    this.shared ??= await stateDigest(session, this.relation);
    return this.shared && exportToken(session, this.shared);
  }

  /**
   * Once read, the rows are one state of the table, even if the snapshot has since given way.
   * A shared one must still stand, so that fails if the transaction has ended.
   */
  async verify(): Promise<void> {
    const { session } = this.main;
    const { subject } = this.request;
    if (typeof subject === 'string' || !this.isTable) return;
    const isRenamed = await wasRenamed(session, subject).catch((error: unknown) => {
      if (error instanceof Interrupted && this.shared === undefined) return false;
      throw error;
    });
    if (isRenamed)
      throw new StateGone("The table's schema, or a label of an enum, was renamed while it was being read.");
    if (this.shared !== undefined && this.shared !== (await stateDigest(session, this.relation)))
      throw new StateGone("The table's partitions changed while it was being read.");
  }

  release(): Promise<void> {
    return this.main.release();
  }

  private async begin(): Promise<void> {
    const { session } = this.main;
    const { subject, token } = this.request;
    if (token === undefined) await this.lockAndBegin();
    else if (this.isTable) this.shared = await importToken(session, this.relation, token);
    else throw new StateGone('Only a table has a token.');
    const [state] = await session.rows(
      `SELECT txid_current_snapshot(), now(), current_setting('server_encoding'), ${HAS_SEGMENTS}`,
    );
    const [snapshot, time, encoding, hasSegments] = state ?? [];
    this.pin = `snapshot ${snapshot} at ${time}`;
    this.dialect = new PostgresDialect(encoding === 'UTF8', session.version);
    this.hasSegments = hasSegments === 't';
    this.columns = withCatalog(await this.describe({ ...allRows(this.relation), columns: ['*'] }), subject);
    await requireNoReload(session);
  }

  /** TRUNCATE ignores snapshots, so the locks come first: a snapshot older than a reload would see an empty table. */
  private async lockAndBegin(): Promise<void> {
    const locked = this.isTable ? [this.relation] : await this.relationsRead();
    const { session } = this.main;
    await session.begin(...(locked.length > 0 ? [lockStatement(session, locked)] : []));
  }

  private get isTable(): boolean {
    const { subject } = this.request;
    return typeof subject !== 'string' && subject.kind === 'table' && !subject.foreign;
  }

  private get isTableOfOneServer(): boolean {
    return this.isTable && !this.hasSegments;
  }

  heeds(option: string): boolean {
    return option === 'ranges';
  }

  /** As many of the wanted ranges as there are connections for. */
  private async readersFor({ ranges = 1, relation }: Rows): Promise<Readers & { release(): Promise<unknown> }> {
    const blocks = ranges > 1 && relation === this.relation ? await this.divisibleBlocks() : 0;
    const helpers = await this.recruit(Math.min(ranges, blocks) - 1);
    return {
      sessions: [this.main.session, ...helpers.map(({ session }) => session)],
      blocks,
      release: () => Promise.all(helpers.map(({ release }) => release())),
    };
  }

  /** The table's size in blocks, or 0 where ranges of blocks cannot be scanned. */
  private async divisibleBlocks(): Promise<number> {
    const { session } = this.main;
    if (!this.isTableOfOneServer || session.version < 14) return 0;
    const [[blocks] = []] = await session.rows(`SELECT pg_relation_size(oid) / current_setting('block_size')::int
      FROM pg_catalog.pg_class WHERE oid = ${this.dialect.literal(this.relation)}::regclass AND relkind = 'r' AND NOT relhassubclass
      AND ${isHeap(session.version)}`);
    return Number(blocks ?? 0);
  }

  /** More connections on this very snapshot, as many as are free. The scan goes on without those that cannot be had. */
  private async recruit(wanted: number): Promise<Transaction[]> {
    if (wanted < 1) return [];
    const [[exported] = []] = await this.main.session.rows('SELECT pg_export_snapshot()');
    const helpers: Transaction[] = [];
    while (helpers.length < wanted) {
      const giveBack = await this.request.borrowSlot();
      if (!giveBack) break;
      let helper: Transaction | undefined;
      const release = async (): Promise<void> => helper?.release().finally(giveBack) ?? giveBack();
      try {
        helper = await this.connect();
        await helper.session.begin(`SET TRANSACTION SNAPSHOT '${exported}'`);
        helpers.push({ session: helper.session, release });
      } catch {
        await release();
        break;
      }
    }
    return helpers;
  }

  private async relationsRead(): Promise<string[]> {
    const { session } = this.main;
    await session.begin();
    await session.rows(`SELECT 1 FROM ${this.relation} LIMIT 0`);
    const names = await lockableRelations(session);
    await session.end();
    return names;
  }
}
