import { Mutex } from 'async-mutex';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { onBothSides, otherSide } from '../../catalog/rules.ts';
import { findConversion } from '../../checks/conversions/find.ts';
import { rowHash } from '../../checks/rows/encoding.ts';
import { engineOn } from '../support/pinning.ts';
import { messagesOf, Project } from '../support/project.ts';
import { ruleFor } from '../unit/values/judge.ts';
import { INTEGER, TEXT, TIMESTAMP, ZONED } from './tables.ts';
import { clockIn, secondsOf, TOKEN_CASES, utc } from './token-cases.ts';
import { parquetWriter, type Writer } from './writers.ts';

/** Hashes the columns `mart` and `lake` under one rule. Gives the texts that hash alike wrongly, and the rows that do not. */
export async function hashedCells(snapshot, options) {
  const { dialect } = snapshot;
  const names = { source: 'mart', target: 'lake' };
  const values = onBothSides((side) => ({
    sql: dialect.quote(names[side]),
    column: snapshot.columns.find(({ name }) => name === names[side]),
  }));
  const column = {
    name: 'v',
    sides: onBothSides((side) => ({ value: values[side], peer: values[otherSide(side)].column.type })),
    rule: ruleFor(values.source.column.type, values.target.column.type, options),
  };
  // Both sides are one session here, which runs one statement at a time.
  const inTurn = new Mutex();
  const query = (select) => inTurn.runExclusive(() => snapshot.query(select));
  const side = { snapshot: { dialect, query }, rows: { relation: snapshot.relation, filters: [] }, local: false };
  const found = await findConversion(column, { sides: { source: side, target: side } }, 1);
  // As it reaches another worker.
  const conversions = JSON.parse(JSON.stringify({ v: found }));
  const cellsOf = async (name) => {
    const columns = [dialect.text(column.sides[name]), rowHash([column], name, side, conversions)];
    const rows = await snapshot.query({ ...side.rows, columns, orderBy: [dialect.quote('id')] });
    return rows.map(([text, hash]) => ({ text, hash, value: column.rule.read[name](text) }));
  };
  const cells = { source: await cellsOf('source'), target: await cellsOf('target') };
  const falselyEqual = cells.source.flatMap((mart) =>
    cells.target
      .filter((lake) => mart.hash === lake.hash && mart.value !== lake.value)
      .map((lake) => [mart.text, lake.text]),
  );
  const unproved = cells.source.flatMap((mart, at) => (mart.hash === cells.target[at].hash ? [] : [at]));
  return { found, falselyEqual, unproved };
}

/** What an engine with `Dialect.converting` must do. */
export function tokenContract(start: () => Writer | Promise<Writer>) {
  let writer: Writer;
  beforeAll(async () => {
    writer = await start();
  });
  afterAll(() => writer?.end?.());

  // One test, since a JDBC connection takes seconds to open.
  it('hashes alike what is equal, and nothing else', async () => {
    const cases = Object.entries(TOKEN_CASES);
    for (const [at, [, { source, target, proved, others }]] of cases.entries()) {
      const rows = [...proved, ...others].map((pair, id) => [String(id), ...pair]);
      await writer.create(`pairs${at}`, { columns: { id: INTEGER, mart: source, lake: target }, rows });
    }
    const pin = await engineOn(writer.connection);
    for (const [at, [title, { options, proved }]] of cases.entries()) {
      const { found, falselyEqual, unproved } = await hashedCells(await pin(`pairs${at}`), options);
      expect.soft(falselyEqual, title).toEqual([]);
      expect
        .soft(
          unproved.flatMap((row) => proved.slice(row, row + 1)),
          title,
        )
        .toEqual([]);
      // Listing every text would do for so few rows, but not for a table.
      expect.soft(found.source.others === undefined, title).toBe(/of any case|of numbers/.test(title));
    }
  }, 300_000);

  it('fetches no row of a lake that is converted rightly, and finds the one that is not', async () => {
    const instants = Array.from({ length: 40 }, (_, at) => secondsOf('2023-10-28 20:00:00') + at * 900);
    const mart = instants.map((at, id) => [String(id), clockIn('Europe/Berlin', at), ['A', 'C', 'zq7'][id % 3]]);
    const lake = instants.map((at, id) => [String(id), utc(at), ['Active', 'Closed', 'zq7'][id % 3]]);
    await writer.create('orders', { columns: { id: INTEGER, placed: TIMESTAMP, state: TEXT }, rows: mart });
    const files = parquetWriter();
    const compare = async (rows, key) => {
      await files.create('orders', { columns: { id: INTEGER, placed: ZONED, state: TEXT }, rows });
      const columns = {
        placed: { timezone: 'Europe/Berlin' },
        state: { map: { A: 'Active', C: 'Closed' }, trim: true },
      };
      const entry = { source: 'mart.orders', target: 'lake.orders', checks: ['rows'], strategy: 'fingerprint' };
      const config = {
        connections: { mart: writer.connection, lake: files.connection },
        compare: [{ ...entry, key, columns }],
      };
      return (await new Project().check(config)).tables[0];
    };
    const right = await compare(lake, []);
    expect([right.verdict, right.method.strategy], messagesOf(right)).toEqual(['equal', 'fingerprint']);
    expect(right.snapshots.source.sql.at(-1)).toMatch(/sum\(.*GROUP BY/s);
    // Neither a code nor a year of the data is evidence.
    expect(JSON.stringify([right.snapshots.source.sql, right.snapshots.target.sql])).not.toMatch(/zq7|2023-/);
    const wrong = await compare(lake.with(3, mart[3]), ['id', 'state']);
    expect(wrong.rows, messagesOf(wrong)).toMatchObject({ missing: 1, extra: 1, changed: 0 });
  });

  it('converts many columns in one statement', async () => {
    const names = Array.from({ length: 26 }, (_, at) => `at${at}`);
    const instants = Array.from({ length: 8 }, (_, at) => secondsOf(`${2015 + at}-07-01 12:00:00`));
    const table = (type, spell) => ({
      columns: Object.fromEntries(names.map((name) => [name, type])),
      rows: instants.map((at) => names.map(() => spell(at))),
    });
    const files = parquetWriter();
    await files.create(
      'wide',
      table(TIMESTAMP, (at) => clockIn('Europe/Berlin', at)),
    );
    await writer.create('wide', table(ZONED, utc));
    const columns = Object.fromEntries(names.map((name) => [name, { timezone: 'Europe/Berlin' }]));
    const { tables } = await new Project().check({
      connections: { mart: files.connection, lake: writer.connection },
      compare: [{ source: 'mart.wide', target: 'lake.wide', checks: ['rows'], strategy: 'fingerprint', columns }],
    });
    expect([tables[0].verdict, tables[0].method?.strategy], messagesOf(tables[0])).toEqual(['equal', 'fingerprint']);
    // Had a bucket differed, its rows would have been read last.
    expect(tables[0].snapshots.source.sql.at(-1)).toMatch(/^SELECT mod\(/);
  });
}
