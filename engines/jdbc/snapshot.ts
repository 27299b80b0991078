import { type Sentence, say, words } from '../../catalog/sentence.ts';
import type { Column, Table } from '../../catalog/table.ts';
import { count, plural } from '../../cutover/wording.ts';
import {
  type ChangeMarks,
  type PinRequest,
  type Rendering,
  type Row,
  type Rows,
  type Snapshot,
  withCatalog,
} from '../engine.ts';
import { Interrupted, Unverifiable } from '../errors.ts';
import type { Identity } from '../identity.ts';
import type { LineStream } from '../line-stream.ts';
import type { Lease } from '../pool.ts';
import { holdsData, withPlaceholders } from '../sql/data.ts';
import { allRows, type Select } from '../sql/select.ts';
import { enclose } from '../sql/values.ts';
import { wholeTableMarks } from '../whole-table-marks.ts';
import type { Database } from './database.ts';
import type { JdbcDialect } from './dialect.ts';
import { Refusal } from './failures.ts';
import { identifyInJdbc } from './identity.ts';
import type { Pin } from './profile.ts';
import type { Proof } from './proof.ts';
import { askerOf, type Server } from './server.ts';
import { type JdbcSession, type Statement, unlessRefused } from './session.ts';

const NO_SNAPSHOT = say`The rows were read without a snapshot: writes during the cycle can show as differences.`;
const ROW_SECURITY = say`Row security was not checked: rows, values and tables that are hidden from this account were not compared.`;
const REPLACEMENT = Buffer.from('\uFFFD');
const REPLACED = say`Some text arrived with the character U+FFFD, which a driver also gives for any bytes that it cannot decode. Such bytes were not compared.`;
const UNCOUNTED = say`The server would not look for dates before the year 1, or from 5 to 14 October 1582, which many drivers alter.`;
const NO_ROWS = '1 = 0';

export class JdbcSnapshot implements Snapshot {
  readonly family = 'jdbc';
  readonly distributed?: boolean;
  readonly notes: Sentence[] = [];
  readonly statements: string[] = [];
  readonly spread?: Snapshot['spread'];
  dialect: JdbcDialect;
  pin = `read without a snapshot at ${new Date().toISOString()}`;
  relation: string;
  columns: Column[] = [];
  partitions?: Snapshot['partitions'];
  layout?: Snapshot['layout'];
  private readonly session: JdbcSession;
  private pinned: Pin = {};
  /** By their statements. Only under a snapshot does a count stay true. */
  private readonly counts = new Map<string, number[]>();

  constructor(
    private readonly lease: Lease<JdbcSession>,
    private readonly server: Server,
    private readonly proof: Proof,
    private readonly database: Database,
    private readonly request: PinRequest,
  ) {
    const { subject } = request;
    const { dialect, profile } = server;
    const { spread } = profile;
    this.session = lease.session;
    this.dialect = dialect;
    this.distributed = profile.distributed;
    this.spread = spread && ((wanted) => spread(this, wanted, subject));
    this.relation = typeof subject === 'string' ? `${enclose(subject)} q` : dialect.tableName(subject);
  }

  async begin(): Promise<void> {
    const { session } = this;
    const { subject, sampleRows, readsNoRows } = this.request;
    if (sampleRows !== undefined) {
      await session.begin();
      const readable = (await this.findColumns()).filter(({ unreadable }) => !unreadable);
      this.columns = withCatalog(readable, subject);
      return;
    }
    // The proof tries statements that may be refused, which would end some servers' transactions.
    await this.proof.judge(session, this.relation, await this.findColumns());
    await this.takeSnapshot();
    this.columns = withCatalog(await this.proved(await this.findColumns()), subject);
    if (readsNoRows) return;
    const rows = (sql: string): Promise<Row[]> => session.read({ sql, readers: (fields) => fields.map(() => 'text') });
    await this.server.profile.inspect?.(this.columns, this.relation, { rows });
    // The planner needs a size, which JDBC does not give.
    if (typeof subject !== 'string' && subject.kind === 'table')
      subject.estimatedRows ??= (await unlessRefused(this.count(allRows(this.relation))))?.[0];
  }

  identify(): Promise<Identity> {
    return identifyInJdbc(this.session, this.server, this.database, this.request.subject);
  }

  async describe(select: Select): Promise<Column[]> {
    return this.proved(await this.columnsOf(select));
  }

  async query(select: Select): Promise<Row[]> {
    const { groupBy = [], having, limit } = select;
    const isGrouped = groupBy.length > 0 && having === undefined;
    const columns = isGrouped ? [...select.columns, this.dialect.count()] : select.columns;
    const { types } = this.server;
    const statement = this.statement({ ...select, columns }, (fields) => types.readers(fields));
    const rows = await this.session.read(statement).catch((error: unknown) => this.explain(error, select));
    const sizes = isGrouped ? rows.map((row) => Number(row.pop())) : rows.map(() => 1);
    // One row may be an aggregate of many.
    const isCountable = isGrouped || (rows.length > 1 && groupBy.length === 0);
    const received = sizes.reduce((sum, size) => sum + size, 0);
    if (isCountable && rows.length !== limit) await this.requireAll(select, received);
    return rows;
  }

  async *stream(values: Rendering[], rows: Rows): LineStream {
    const sent = values.map((value) => this.dialect.sent(value));
    const select = { ...rows, columns: sent.length > 0 ? sent.map(({ sql }) => sql) : ['1'] };
    let received: number;
    try {
      received = yield* this.noticing(
        this.session.stream(this.statement(select, () => sent.map(({ reader }) => reader))),
      );
    } catch (error) {
      const column = error instanceof Refusal && values[error.column ?? -1]?.value.column;
      if (column) throw new Unverifiable(say`The column ${column} cannot be read. ${error.sentence}`);
      return await this.explain(error, select);
    }
    if (received !== rows.limit && this.request.sampleRows === undefined) await this.requireAll(rows, received, values);
    return received;
  }

  changeMarks(segment: string, rows: Rows, most: number): Promise<ChangeMarks | undefined> {
    const { mark } = this.pinned;
    return mark === undefined ? Promise.resolve(undefined) : wholeTableMarks(this, mark, { segment, rows, most });
  }

  token(): Promise<string | undefined> {
    return Promise.resolve(this.pinned.token);
  }

  async verify(): Promise<void> {
    await this.pinned.verify?.();
  }

  release(): Promise<void> {
    return this.lease.release();
  }

  private async takeSnapshot(): Promise<void> {
    const { session, server, relation } = this;
    const { subject, token, readsNoRows } = this.request;
    await session.begin();
    const pinned =
      (await server.profile.pin?.({ subject, relation, token, readsNoRows }, askerOf(session, server))) ?? {};
    if (pinned.label === undefined) session.freeTransaction();
    else await session.keepTransaction(!server.profile.lacksSavepoints);
    this.pinned = pinned;
    this.pin = pinned.label ?? this.pin;
    this.relation = pinned.relation ?? relation;
    this.partitions = pinned.partitions;
    this.layout = pinned.layout;
    if (pinned.label === undefined) this.notes.push(NO_SNAPSHOT);
    this.notes.push(ROW_SECURITY, ...(pinned.notes ?? []));
  }

  /** `*` leaves out invisible columns, which are data too. */
  private async findColumns(): Promise<Column[]> {
    const { subject } = this.request;
    const all = allRows(this.relation);
    const shown = await this.columnsOf({ ...all, columns: ['*'] }, typeof subject === 'string' ? undefined : subject);
    const listed = typeof subject === 'string' ? [] : subject.columns;
    const isShown = ({ name }: Column): boolean => shown.some((own) => own.name === name);
    for (const column of listed.filter((one) => !isShown(one))) {
      const selected = await unlessRefused(this.columnsOf({ ...all, columns: [this.dialect.quote(column.name)] }));
      const found = selected?.[0] ?? { ...column, unreadable: 'the catalog lists it, but it cannot be selected' };
      if (!isShown(found)) shown.push(found);
    }
    return shown;
  }

  private async columnsOf(select: Select, listed?: Table): Promise<Column[]> {
    const sql = this.render({ ...select, filters: [NO_ROWS], orderBy: undefined, limit: undefined });
    const { describe } = this.server.profile;
    if (describe) return describe(sql, askerOf(this.session, this.server), listed);
    return (await this.session.fields(sql)).map((field) => this.server.types.column(field));
  }

  /** Marks the columns whose type the driver alters, and gives up the abilities that fail on any of them. */
  private async proved(columns: Column[]): Promise<Column[]> {
    const judged = await this.proof.judge(this.session, this.relation, columns, this.dialect);
    this.dialect = judged.dialect;
    if (judged.unprobed.length > 0) {
      const names = judged.unprobed.map(({ name, nativeType }) => `${name} (${nativeType})`).join(', ');
      this.notes.push(say`The connection could not prove that it delivers these columns unaltered: ${words(names)}.`);
    }
    return judged.columns;
  }

  private render(select: Select): string {
    return (this.pinned.preamble ?? this.server.profile.preamble ?? '') + this.dialect.render(select);
  }

  private statement(select: Select, readers: Statement['readers']): Statement {
    const sql = this.render(select);
    this.statements.push(withPlaceholders(sql));
    return { sql, limit: select.limit, readers };
  }

  /** A chunk holds whole lines, so no character is cut. */
  private async *noticing(stream: LineStream): LineStream {
    try {
      for (;;) {
        const { done, value } = await stream.next();
        if (done) return value;
        if (!this.notes.includes(REPLACED) && value.includes(REPLACEMENT)) this.notes.unshift(REPLACED);
        yield value;
      }
    } finally {
      await stream.return(0);
    }
  }

  /** If the statement fails without a row to read too, it is miswritten, and that error can be shown. */
  private async explain(error: unknown, select: Select): Promise<never> {
    const sql = this.render({
      ...select,
      filters: [NO_ROWS, ...select.filters.filter((filter) => !holdsData(filter))],
    });
    if (!(error instanceof Refusal) || holdsData(sql)) throw error;
    const again = await this.session.fields(sql).catch((own: unknown) => own);
    throw again instanceof Refusal && again.condition === error.condition ? again : error;
  }

  /** The number of the rows, and then of those for which each condition holds. */
  private async count({ relation, filters }: Rows, conditions: string[] = []): Promise<number[]> {
    const columns = [this.dialect.count(), ...conditions.map((one) => `count(CASE WHEN ${one} THEN 1 END)`)];
    const sql = this.render({ relation, filters, columns });
    const known = this.counts.get(sql);
    if (known) return known;
    const [row = []] = await this.session.read({ sql, readers: () => columns.map(() => 'number') });
    const counted = row.map(Number);
    if (this.pinned.label !== undefined) this.counts.set(sql, counted);
    return counted;
  }

  /** Drivers and gateways cut results short without a word. */
  private async requireAll(rows: Rows, received: number, values: Rendering[] = []): Promise<void> {
    const doubts = values.flatMap(({ value }) => {
      const condition = this.dialect.isMisread?.(value);
      return condition === undefined ? [] : { column: value.column, condition };
    });
    const conditions = doubts.map(({ condition }) => condition);
    const withDoubts = doubts.length > 0 ? await unlessRefused(this.count(rows, conditions)) : undefined;
    if (doubts.length > 0 && !withDoubts && !this.notes.includes(UNCOUNTED)) this.notes.push(UNCOUNTED);
    const [counted = Number.NaN, ...misread] = withDoubts ?? (await this.count(rows));
    const doubt = doubts.find((_, at) => misread[at]);
    if (doubt) {
      throw new Unverifiable(
        say`The column ${doubt.column} holds dates before the year 1, or from 5 to 14 October 1582, which many drivers alter. Compare it as text, with an \`expression\`.`,
      );
    }
    if (counted === received) return;
    throw new Interrupted(
      say`${plural(received, 'row')} arrived where the source counts ${count(counted)}. The table changed, or a driver or gateway cut the result short.`,
    );
  }
}
