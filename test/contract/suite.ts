import { createHash } from 'node:crypto';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import type { Table } from '../../catalog/table.ts';
import { familyOf } from '../../catalog/types.ts';
import { loadConfig } from '../../config/load.ts';
import type { Engine, Snapshot } from '../../engines/engine.ts';
import { Interrupted, StateGone, Unverifiable } from '../../engines/errors.ts';
import { areOne } from '../../engines/identity.ts';
import { parseLine } from '../../engines/lines.ts';
import { RowReader } from '../../engines/row-reader.ts';
import { Scratch } from '../../engines/scratch.ts';
import { allRows, oneIf, subquery } from '../../engines/sql/select.ts';
import { messagesOf, Project } from '../support/project.ts';
import { counting, decimal, EDGES, SALES, TIMESTAMP, VALUES } from './tables.ts';
import { parquetWriter, type Writer } from './writers.ts';

/** What an engine offers beyond the floor. The suite holds it to this list, in both directions. */
export type Ability = 'hash' | 'variance' | 'byCodePoint' | 'token' | 'changeMarks' | 'query' | 'text' | 'noSnapshot';

export const COMPUTES: Ability[] = ['hash', 'variance', 'byCodePoint', 'text'];
export const EVERYTHING: Ability[] = [...COMPUTES, 'query', 'token', 'changeMarks'];

const operand = ({ dialect, columns }: Snapshot, name: string) => ({
  sql: dialect.quote(name),
  column: columns.find((column) => column.name === name),
});

function rendering(snapshot: Snapshot, name: string, peer?) {
  const value = operand(snapshot, name);
  return { value, peer: peer ?? value.column.type };
}

/** Some engines fold a name that is not quoted to upper case. */
const quoting = ({ dialect }: Snapshot, sql: string) =>
  sql.replace(/\b(id|amount|sales)\b/g, (name) => dialect.quote(name));

const inOrder = (snapshot: Snapshot) => ({ ...allRows(snapshot.relation), orderBy: [quoting(snapshot, 'id')] });

async function streamed(snapshot: Snapshot, values, rows = inOrder(snapshot)) {
  const reader = new RowReader(snapshot.stream(values, rows));
  const lines = [];
  await reader.eachLine((line) => lines.push(parseLine(line, values.length)));
  expect(reader.rows).toBe(lines.length);
  return lines;
}

const select = (snapshot: Snapshot, columns, rest = {}) =>
  snapshot.query({ ...allRows(snapshot.relation), columns, ...rest });

const idsWhere = async (snapshot: Snapshot, ...filters: string[]) =>
  (await select(snapshot, [quoting(snapshot, 'id')], { ...inOrder(snapshot), filters })).map(([id]) => Number(id));

/** Engines may print a float in any way that reads back as it. */
const meant = (type, text) => (type.kind === 'float' && text !== null ? Number(text) : text);

/** A number such as 1.50 or 150e-2, in units of 10^-scale. */
function units(text: string, scale: number): bigint {
  const [, whole, fraction = '', exponent = '0'] = /^(-?\d*)(?:\.(\d*))?(?:e(-?\d+))?$/.exec(text);
  return BigInt(whole + fraction) * 10n ** BigInt(scale - fraction.length + Number(exponent));
}

/** What every engine must do, whatever its SQL. One that cannot store all of `EDGES` gives the `edges` that it can. */
export function engineContract(start: () => Writer | Promise<Writer>, abilities: Ability[], edges = EDGES) {
  const has = (ability: Ability) => abilities.includes(ability);
  const valuesOf = (name: string) => edges.rows.map((row) => row[Object.keys(edges.columns).indexOf(name)]);
  let writer: Writer;
  let project: Project;
  let scratch: Scratch;
  let engine: Engine;
  let tables: Table[];

  const open = () => loadConfig(project.configFile).connections.get('mart').open(scratch);

  async function pin(name: string, request = {}, on = engine): Promise<Snapshot> {
    const snapshot = await on.pin({
      subject: tables.find((table) => table.name === name) ?? name,
      expectedColumns: [],
      folder: mkdtempSync(join(scratch.path, 'pin-')),
      signal: new AbortController().signal,
      borrowSlot: async () => undefined,
      ...request,
    });
    const release = snapshot.release.bind(snapshot);
    let released: Promise<void>;
    snapshot.release = () => (released ??= release());
    onTestFinished(snapshot.release);
    return snapshot;
  }

  /** As another worker would have. */
  async function otherEngine(): Promise<Engine> {
    const other = await open();
    onTestFinished(() => other.close());
    return other;
  }

  beforeAll(async () => {
    writer = await start();
    const small = counting([1, 2, 3]);
    const many = counting(Array.from({ length: 300 }, (_, id) => id));
    const all = {
      edges,
      sales: SALES,
      vacant: counting([]),
      many,
      written: small,
      shared: small,
      marked: small,
    };
    for (const [name, table] of Object.entries(all)) await writer.create(name, table);
    project = new Project().configure({ connections: { mart: writer.connection } });
    scratch = new Scratch(join(project.folder, 'scratch'));
    engine = await open();
    const harvest = await engine.harvest(new AbortController().signal, []);
    tables = harvest.tables.filter(({ schema }) => schema === harvest.defaultSchema);
  });

  afterAll(async () => {
    await engine?.close();
    await writer?.end?.();
  });

  describe('the catalog', () => {
    it('lists every table', () => {
      const names = ['edges', 'many', 'marked', 'sales', 'shared', 'vacant', 'written'];
      expect(tables.map(({ name }) => name).sort()).toEqual(names);
    });

    it('gives the columns in order, with their logical types, as a snapshot does', async () => {
      // An engine without booleans has a small integer for them, and one may not know that a time is zoned.
      const essence = (type) =>
        type.kind === 'boolean' ? {} : type.kind === 'timestamp' ? { kind: type.kind, digits: type.digits } : type;
      const expected = Object.entries(edges.columns).map(([name, type]) => ({ name, type: essence(type) }));
      for (const { columns } of [tables.find(({ name }) => name === 'edges'), await pin('edges')]) {
        expect(columns).toMatchObject(expected);
        expect(columns.map(({ type }) => familyOf(type))).toEqual(Object.values(edges.columns).map(familyOf));
        expect(columns.filter(({ unreadable, rounded, asText }) => unreadable || rounded || asText)).toEqual([]);
      }
    });

    it('knows a table from another, on any connection', async () => {
      const source = await (await pin('written')).identify();
      const same = await (await pin('written', {}, await otherEngine())).identify();
      const alike = await (await pin('shared')).identify();
      expect([same, alike].map((target) => areOne({ source, target }))).toEqual([true, false]);
    });
  });

  describe('values', () => {
    const names = Object.keys(edges.columns);
    const types = Object.values(edges.columns);
    const read = (rows) => rows.map((row) => row.map((text, at) => meant(types[at], text)));

    it('stream as exact text', async () => {
      const snapshot = await pin('edges');
      const values = names.map((name) => rendering(snapshot, name));
      expect(read(await streamed(snapshot, values))).toEqual(read(edges.rows));
    });

    it('have the same text in a query', async () => {
      const snapshot = await pin('edges');
      const values = names.map((name) => rendering(snapshot, name));
      const texts = values.map((value) => snapshot.dialect.text(value));
      expect(snapshot.dialect.spellsText).toBe(has('text'));
      expect(await select(snapshot, texts, inOrder(snapshot))).toEqual(await streamed(snapshot, values));
    });

    it("take the spelling of the partner's type", async () => {
      const snapshot = await pin('edges');
      const values = [
        rendering(snapshot, 'money', decimal(20, 4)),
        rendering(snapshot, 'day', TIMESTAMP),
        rendering(snapshot, 'words', { kind: 'text', padded: true }),
      ];
      expect(await streamed(snapshot, values, { ...inOrder(snapshot), limit: 3 })).toEqual([
        ['-0.01', '1000-01-01 00:00:00', valuesOf('words')[0]],
        ['0', '1969-12-31 00:00:00', ' a'],
        ['100', '2024-02-29 00:00:00', VALUES.words[1][2]],
      ]);
    });

    it('hash to the SHA-256 of their text', async () => {
      const snapshot = await pin('edges');
      const { hash } = snapshot.dialect;
      expect(hash !== undefined).toBe(has('hash'));
      if (!hash) return;
      const withLength = types.map(({ kind }) => kind === 'text' || kind === 'binary');
      const fields = names.map((name, at) => ({ ...rendering(snapshot, name), withLength: withLength[at] }));
      const expected = (await streamed(snapshot, fields)).map((row) => {
        const parts = row.map((text, at) => {
          if (!withLength[at]) return `${text ?? ''};`;
          return text === null ? ':' : `${Buffer.byteLength(text)}:${text}`;
        });
        return BigInt(`0x${createHash('sha256').update(parts.join('')).digest('hex').slice(0, 15)}`);
      });
      expect((await select(snapshot, [hash(fields)], inOrder(snapshot))).flat().map(BigInt)).toEqual(expected);
      const [[sum]] = await select(snapshot, [`sum(${hash(fields)})`]);
      expect(BigInt(sum)).toBe(expected.reduce((a, b) => a + b));
    });

    it("sum exactly, beyond their type's range", async () => {
      const snapshot = await pin('edges');
      // An engine that only has standard SQL leaves the widest to be read.
      const summed = ['flag', 'large', 'money', 'share', ...(has('text') ? ['wide'] : [])];
      expect(snapshot.dialect.exactSum(operand(snapshot, 'wide')) !== undefined).toBe(has('text'));
      const [sums] = await select(
        snapshot,
        summed.map((name) => snapshot.dialect.exactSum(operand(snapshot, name))),
      );
      const expected = summed.map((name) => valuesOf(name).reduce((sum, text) => sum + units(text ?? '0', 10), 0n));
      expect(sums.map((sum) => units(sum, 10))).toEqual(expected);
    });

    it('sort by their meaning', async () => {
      const snapshot = await pin('edges');
      const { dialect } = snapshot;
      const expected = { flag: [1, 0], wide: [2, 1, 0], approximate: [2, 0, 1, 4, 5, 3], moment: [0, 2, 1, 3] };
      for (const [name, ids] of Object.entries(expected)) {
        const value = operand(snapshot, name);
        const filters = [`NOT ${dialect.isNull(value.sql)}`];
        const rows = await select(snapshot, [dialect.quote('id')], { filters, orderBy: [dialect.sortable(value)] });
        expect(rows.flat().map(Number), name).toEqual(ids);
      }
    });

    it('equal the constants that spell them', async () => {
      const snapshot = await pin('edges');
      const { dialect } = snapshot;
      const [words, day, moment, large] = ['words', 'day', 'moment', 'large'].map((name) => dialect.quote(name));
      const conditions = [
        `${words} = ${dialect.literal(VALUES.words[1][3])}`,
        `${day} = ${dialect.date('2024-02-29')}`,
        `${moment} = ${dialect.timestamp('1969-12-31 23:59:59.999999')}`,
        `${large} = ${dialect.number(9007199254740993n)}`,
        `${large} = ${dialect.number(9007199254740992n)}`,
      ];
      const found = [];
      for (const condition of conditions) found.push(await idsWhere(snapshot, condition));
      expect(found).toEqual([[3], [2], [0], [1], []]);
    });
  });

  describe('a stream', () => {
    it('of an empty table has no rows, and one of no columns has them all', async () => {
      const vacant = await pin('vacant');
      expect(await streamed(vacant, [rendering(vacant, 'id')])).toEqual([]);
      const sales = await pin('sales');
      expect(await streamed(sales, [], allRows(sales.relation))).toEqual(SALES.rows.map(() => []));
    });

    it('gives each row once, in however many ranges', async () => {
      const snapshot = await pin('many', { borrowSlot: async () => () => undefined });
      const rows = await streamed(snapshot, [rendering(snapshot, 'id')], { ...allRows(snapshot.relation), ranges: 2 });
      expect(
        rows
          .flat()
          .map(Number)
          .sort((a, b) => a - b),
      ).toEqual([...Array(300).keys()]);
    });

    it('that is left early does not harm the next snapshot', async () => {
      const first = await pin('many');
      const reader = new RowReader(first.stream([rendering(first, 'id')], { ...allRows(first.relation), ranges: 1 }));
      await reader.next();
      await reader.close();
      await first.release();
      expect(await idsWhere(await pin('many'))).toHaveLength(300);
    });

    it('fails rather than ends when its statement does', async () => {
      const snapshot = await pin('sales');
      const rows = { ...allRows(snapshot.relation), filters: ['no_such_column = 1'] };
      await expect(streamed(snapshot, [rendering(snapshot, 'id')], rows)).rejects.toThrow(Unverifiable);
    });
  });

  describe('a select', () => {
    it('filters, sorts and limits', async () => {
      const snapshot = await pin('sales');
      const id = snapshot.dialect.quote('id');
      const filters = [`${id} < 9`, snapshot.dialect.userSql(`${id} = 1 OR ${id} > 2 -- a comment`)];
      expect(await select(snapshot, [id], { filters, orderBy: [{ descending: id }], limit: 2 })).toEqual([
        ['7'],
        ['3'],
      ]);
    });

    it('groups by an expression', async () => {
      const snapshot = await pin('sales');
      const { dialect } = snapshot;
      const group = `${dialect.quote('an "odd` name')} + 10`;
      const grouping = { groupBy: [group], having: `${dialect.count()} > 1`, orderBy: [group] };
      expect(
        await select(snapshot, [group, dialect.count(), dialect.count(dialect.quote('amount'))], grouping),
      ).toEqual([
        ['11', '2', '2'],
        ['12', '3', '2'],
      ]);
    });

    it('reads a union of subqueries, and a subquery as a value', async () => {
      const snapshot = await pin('sales');
      const { dialect, relation } = snapshot;
      const part = (filter) => ({
        relation,
        filters: [quoting(snapshot, filter)],
        columns: [{ value: dialect.quote('id'), name: 'n' }],
      });
      const total = { ...subquery('parts', part('id < 2'), part('id = 1')), columns: [dialect.count()] };
      const columns = [{ value: total, name: 'total' }, has('hash') ? dialect.filler(3) : "'xxx'"];
      expect(await snapshot.query({ ...allRows(dialect.oneRow), columns })).toEqual([['3', 'xxx']]);
    });

    // The checks ask for these only where they can hash or compare text.
    it.runIf(has('text'))('numbers rows in a window', async () => {
      const snapshot = await pin('sales');
      const { dialect } = snapshot;
      const orderBy = [oneIf(dialect.isNull('amount')), { descending: 'amount' }];
      const place = dialect.window({ numbering: 'RANK', partitionBy: [dialect.quote('an "odd` name')], orderBy });
      expect((await select(snapshot, [place], inOrder(snapshot))).join()).toBe('2,1,2,1,3,1');
    });

    it('divides toward zero', async () => {
      const snapshot = await pin('sales');
      const { dialect } = snapshot;
      const columns = [dialect.divide(dialect.quote('id'), 4n), dialect.remainder(dialect.quote('id'), 4)];
      expect(
        await select(snapshot, columns, { ...inOrder(snapshot), filters: [quoting(snapshot, 'abs(id) = 7')] }),
      ).toEqual([
        ['-1', '-3'],
        ['1', '3'],
      ]);
    });

    it.runIf(has('text'))('measures text in characters and in UTF-8', async () => {
      const snapshot = await pin('sales');
      const { dialect } = snapshot;
      const text = dialect.text(rendering(snapshot, 'region'));
      const columns = [dialect.charLength(text), dialect.byteLength(text), dialect.prefix(text, 1)];
      expect(await select(snapshot, columns, { filters: ['id = 7'] })).toEqual([['2', '6', 'é']]);
    });

    it('finds rows by long and short lists', async () => {
      const snapshot = await pin('many');
      const { dialect } = snapshot;
      for (const length of [2, 120]) {
        const ids = Array.from({ length }, (_, at) => 2 * at);
        expect(
          await idsWhere(snapshot, dialect.isAmong(dialect.quote('id'), { type: 'integer', values: ids.map(String) })),
        ).toEqual(ids);
        const ranges = ids.map((id) => [BigInt(id), BigInt(id)]);
        expect(await idsWhere(snapshot, dialect.isWithin(dialect.quote('id'), ranges))).toEqual(ids);
      }
    });

    it('records its statements without the constants of the data', async () => {
      const snapshot = await pin('many');
      const { dialect, statements } = snapshot;
      const id = dialect.quote('id');
      const filters = [dialect.isWithin(id, [[17n, 4171n]]), dialect.isAmong(id, { type: 'integer', values: ['171'] })];
      expect(await idsWhere(snapshot, ...filters)).toEqual([171]);
      expect(await streamed(snapshot, [rendering(snapshot, 'id')], { ...inOrder(snapshot), filters })).toEqual([
        ['171'],
      ]);
      const recorded = expect.stringContaining(`WHERE (${id} BETWEEN ? AND ?) AND ${id} IN (?)`);
      expect(statements.slice(-2)).toEqual([recorded, recorded]);
    });

    it('sorts and groups text by code point', async () => {
      const snapshot = await pin('sales');
      const { dialect } = snapshot;
      expect(dialect.byCodePoint !== undefined).toBe(has('byCodePoint'));
      if (!dialect.byCodePoint) return;
      const text = dialect.byCodePoint(dialect.text(rendering(snapshot, 'region')));
      const rows = await select(snapshot, [text], { filters: ['id < 9'], groupBy: [text], orderBy: [text] });
      expect(rows.flat()).toEqual(['B', 'a', 'a ', 'é😀']);
    });

    it("gives a population's variance", async () => {
      const snapshot = await pin('sales');
      const { dialect } = snapshot;
      expect(dialect.variance !== undefined).toBe(has('variance'));
      if (!dialect.variance) return;
      const [[variance]] = await select(snapshot, [dialect.variance(dialect.approximate(operand(snapshot, 'amount')))]);
      expect(Number(variance)).toBeCloseTo(9, 9);
    });

    it('is described without being run', async () => {
      const snapshot = await pin('sales');
      const columns = [{ value: quoting(snapshot, 'amount * 2'), name: 'twice' }];
      const described = await snapshot.describe({ ...allRows(snapshot.relation), columns, limit: 1 });
      expect(described).toMatchObject([{ name: expect.stringMatching(/^twice$/i), type: { kind: 'decimal' } }]);
    });

    it('that is only tried may fail without ending the snapshot', async () => {
      const snapshot = await pin('sales');
      const wrong = { ...allRows(snapshot.relation), columns: ['no_such_column'] };
      await expect(snapshot.tryQuery?.(wrong) ?? snapshot.query(wrong)).rejects.toThrow(Unverifiable);
      expect(await idsWhere(snapshot, quoting(snapshot, 'id = 1'))).toEqual([1]);
    });
  });

  describe('a snapshot', () => {
    it('is of a query, or says that it cannot be', async () => {
      const sales = await pin('sales');
      const pinning = pin(quoting(sales, 'SELECT id + 1 AS id FROM sales WHERE id > 3'));
      if (has('query')) expect(await idsWhere(await pinning)).toEqual([8, 10]);
      else await expect(pinning).rejects.toThrow(Unverifiable);
    });

    it('keeps its state under a write, or says that it has not', async ({ skip }) => {
      if (!writer.update) skip();
      const snapshot = await pin('written');
      expect(await idsWhere(snapshot)).toEqual([1, 2, 3]);
      await writer.update('written', counting([4]));
      const again = async () => {
        const ids = await idsWhere(snapshot);
        await snapshot.verify();
        return ids;
      };
      if (has('noSnapshot')) expect(snapshot.notes.join()).toContain('without a snapshot');
      else expect(await again().catch((error) => error)).toBeOneOf([[1, 2, 3], expect.any(Interrupted)]);
      expect(await idsWhere(await pin('written'))).toEqual([4]);
    });

    it('is shared by a token, which never gives another state', async () => {
      const other = await otherEngine();
      const holder = await pin('shared');
      const token = await holder.token?.();
      expect(token !== undefined).toBe(has('token'));
      await expect(pin('sales', { token: token ?? 'unknown' }, other)).rejects.toThrow(StateGone);
      if (!token) return;
      const shared = async () => idsWhere(await pin('shared', { token }, other));
      expect(await shared()).toEqual([1, 2, 3]);
      await writer.update?.('shared', counting([4]));
      expect(await shared().catch((error) => error)).toBeOneOf([[1, 2, 3], expect.any(StateGone)]);
    });

    it('has change marks that change with the rows, and only then', async () => {
      const marks = async () => {
        const snapshot = await pin('marked');
        const segment = snapshot.dialect.divide(snapshot.dialect.quote('id'), 10n);
        return await snapshot.changeMarks?.(segment, allRows(snapshot.relation), 10)?.finally(snapshot.release);
      };
      const before = await marks();
      expect(before !== undefined).toBe(has('changeMarks'));
      if (!before) return;
      expect([...before]).toEqual([['0', { mark: expect.any(String), rows: 3 }]]);
      expect(await marks()).toEqual(before);
      if (!writer.update) return;
      await writer.update('marked', counting([1, 2, 4]));
      expect((await marks()).get('0').mark).not.toBe(before.get('0').mark);
    });

    it('reads nothing once it is cancelled', async () => {
      const cancel = new AbortController();
      const snapshot = await pin('sales', { signal: cancel.signal });
      cancel.abort(new Interrupted('Cancelled.'));
      await expect(idsWhere(snapshot)).rejects.toThrow('Cancelled.');
    });
  });

  describe('a comparison with Parquet', () => {
    /** Each value, moved by the least that its type allows. */
    const DAMAGE = {
      flag: '0',
      large: '-9223372036854775806',
      money: '-0.02',
      wide: valuesOf('wide')[0].replace(/9$/, '8'),
      single: '0.10000000894069672',
      approximate: '0.10000000000000002',
      words: valuesOf('words')[0] === null ? 'a' : null,
      day: '1000-01-02',
      moment: '1969-12-31 23:59:59.999998',
      instant: '1970-01-02 00:00:00.000001',
      clock: edges.columns.clock?.digits > 0 ? '00:00:00.000001' : '00:00:01',
      bytes: '\\x00',
    };
    const damaged = Object.keys(edges.columns).map((name, at) => (name in DAMAGE ? DAMAGE[name] : edges.rows[0][at]));

    it.each(['stream', 'fingerprint'])('by %s finds a copy equal, and the least damage', async (strategy) => {
      const lake = parquetWriter();
      await lake.create('copy', edges);
      await lake.create('damaged', { ...edges, rows: edges.rows.with(0, damaged) });
      const { tables: results } = await new Project().check({
        connections: { mart: writer.connection, lake: lake.connection },
        compare: ['copy', 'damaged'].map((name) => ({
          source: 'mart.edges',
          target: `lake.${name}`,
          key: ['id'],
          strategy,
        })),
      });
      const [copy, other] = results.toSorted((a, b) => a.target.localeCompare(b.target));
      expect(copy.verdict, messagesOf(copy)).toBe('equal');
      expect(copy.findings.filter(({ check }) => check === 'statistics')).toEqual([]);
      expect(other, messagesOf(other)).toMatchObject({
        verdict: 'different',
        rows: { changed: 1, missing: 0, extra: 0 },
      });
      const changed = other.findings.filter(({ check }) => check === 'rows').map(({ column }) => column);
      expect(new Set(changed)).toEqual(new Set(Object.keys(DAMAGE).filter((name) => name in edges.columns)));
    });
  });
}
