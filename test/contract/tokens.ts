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

/** Hashes two columns of a snapshot under one rule, and gives each side's texts and hashes in the order of `id`. */
export async function hashedCells(snapshot, names, options, filters = []) {
  const { dialect } = snapshot;
  const values = onBothSides((side) => ({
    sql: dialect.quote(names[side]),
    column: snapshot.columns.find(({ name }) => name === names[side]),
  }));
  const column = {
    name: 'v',
    sides: onBothSides((side) => ({ value: values[side], peer: values[otherSide(side)].column.type })),
    rule: ruleFor(values.source.column.type, values.target.column.type, options),
  };
  const side = { snapshot, rows: { relation: snapshot.relation, filters }, local: false };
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

const CASES = Object.entries(TOKEN_CASES).map(([title, own], at) => ({
  ...own,
  title,
  pairs: [...own.proved, ...own.others],
  names: { source: `mart${at}`, target: `lake${at}` },
}));

/** What an engine with `Dialect.converting` must do. */
export function tokenContract(start: () => Writer | Promise<Writer>) {
  let writer: Writer;
  beforeAll(async () => {
    writer = await start();
  });
  afterAll(() => writer?.end?.());

  it.each(CASES)('hashes alike what is equal, and nothing else: $title', async (own) => {
    const { source, target, options, proved, pairs, names } = own;
    const columns = { id: INTEGER, [names.source]: source, [names.target]: target };
    await writer.create(names.source, { columns, rows: pairs.map((pair, id) => [String(id), ...pair]) });
    const snapshot = await (await engineOn(writer.connection))(names.source);
    const { found, falselyEqual, unproved } = await hashedCells(snapshot, names, options);
    expect(falselyEqual).toEqual([]);
    expect(unproved.flatMap((at) => proved.slice(at, at + 1))).toEqual([]);
    // Listing every text would do for so few rows, but not for a table.
    expect(found.source.others === undefined).toBe(/of any case|of numbers/.test(own.title));
  });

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
}
