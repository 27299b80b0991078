import { describe, expect, it } from 'vitest';
import { planRows } from '../../../checks/rows/planner.ts';
import { slicesFor } from '../../../checks/scan.ts';
import { conclude } from '../../../checks/slices/conclude.ts';
import { mergePartials } from '../../../checks/slices/merge.ts';
import { planSlices } from '../../../checks/slices/plan.ts';
import { PostgresDialect } from '../../../engines/postgres/dialect.ts';
import { bigint, char, date, decimal, text, timestamp, uuid, zoned } from '../values/judge.ts';
import { tableOf } from './table.ts';

const GIB = 2 ** 30;

/** An engine whose segments, ten keys wide, have these marks and numbers of rows. */
const marked = (segments) => ({
  token: async () => 'state',
  changeMarks: async () => new Map(Object.entries(segments).map(([name, [mark, rows]]) => [name, { mark, rows }])),
});

const FOUR = { 0: ['a', 10], 1: ['b', 10], 2: ['c', 10], 3: ['d', 10] };

function plan(table, slices, saved = {}) {
  const size = { bytes: 1000, rows: 40 };
  return planSlices(table, { size, slices, reuseFromBytes: 0, collectsKeys: false, saved: { width: '10', ...saved } });
}

const byId = (source, target, rules = {}) =>
  tableOf({ id: [bigint] }, ['id'], { source: marked(source), target: marked(target), rules });
const conditions = ({ slices }) => slices.map(({ where }) => where?.source?.replace(/\/\*data \d+\*\//g, ''));
const clean = Object.fromEntries(
  Object.entries(FOUR).map(([name, [mark]]) => [name, { marks: { source: mark, target: mark } }]),
);

describe('slices', () => {
  it('are one, without a condition, unless more are asked for', async () => {
    expect(conditions(await plan(byId(FOUR, FOUR), 1))).toEqual([undefined]);
  });

  it('are ranges of the key with about as many rows each, and plain data', async () => {
    const skewed = { ...FOUR, 0: ['a', 30] };
    const planned = await plan(byId(skewed, skewed), 2);
    expect(conditions(planned)).toEqual(['("id" BETWEEN -9 AND 9)', '("id" BETWEEN 10 AND 39)']);
    expect(JSON.parse(JSON.stringify(planned.slices))).toEqual(planned.slices);
  });

  it('include the keys that only the lake has, and NULL', async () => {
    const planned = await plan(byId({ 1: ['b', 10] }, { null: ['n', 10], '-2': ['m', 10], 1: ['b', 10] }), 9);
    expect(conditions(planned)).toEqual([
      '((1 = 0) OR "id" IS NULL)',
      '("id" BETWEEN -29 AND -20)',
      '("id" BETWEEN 10 AND 19)',
    ]);
  });

  it('leave out what was equal and is unchanged on both sides', async () => {
    const planned = await plan(byId({ ...FOUR, 1: ['new', 10] }, { ...FOUR, 3: ['new', 10] }), 1, { clean });
    expect(conditions(planned)).toEqual(['("id" BETWEEN 10 AND 19 OR "id" BETWEEN 30 AND 39)']);
    expect(planned.settled.rows.totals).toEqual({ source: 20, target: 20 });
  });

  it('include a segment that one side has lost', async () => {
    const { 2: _, ...rest } = FOUR;
    expect(conditions(await plan(byId(FOUR, rest), 1, { clean }))).toEqual(['("id" BETWEEN 20 AND 29)']);
  });

  it('are none when nothing has changed, unless statistics are lacking', async () => {
    expect((await plan(byId(FOUR, FOUR), 4, { clean })).slices).toEqual([]);
    const withStatistics = byId(FOUR, FOUR, { checks: ['rows', 'statistics'] });
    expect(conditions(await plan(withStatistics, 1, { clean }))).toEqual([undefined]);
  });

  it('are one where two readers might see different rows', async () => {
    const planned = await plan(byId(FOUR, FOUR, { query: { source: 'select random()' } }), 4, { clean });
    expect([conditions(planned), planned.obstacle]).toEqual([
      [undefined],
      'its rows come from a query or a change log',
    ]);
  });

  it('are one where a side has no token, as a view has none', async () => {
    const table = tableOf({ id: [bigint] }, ['id'], {
      source: { ...marked(FOUR), token: async () => undefined },
      target: marked(FOUR),
    });
    expect(conditions(await plan(table, 4))).toEqual([undefined]);
  });

  it.each([
    ['text', [text], 3],
    ['UUIDs', [uuid], 3],
    ['UUIDs against text', [uuid, text], 1],
    ['dates, whose eras are spelled in two ways,', [date], 1],
    ['decimals', [decimal], 1],
    ['padded text', [char, text], 1],
    ['text of any case', [text, text, { ignore_case: true }], 1],
  ])('of a key of %s are classes of its hash only if partners have one text', async (_, type, slices) => {
    const engine = marked({ 0: ['a', 40] });
    const table = tableOf({ code: type }, ['code'], { source: engine, target: engine });
    expect(new Set(conditions(await plan(table, 3))).size).toBe(slices);
  });

  it.each([
    [0.2, 5, 1],
    [100, 0, 1],
    [1, 5, 4],
    [100, 1, 6],
  ])('for %s GiB and %i other workers are %i', async (gib, others, slices) => {
    expect(await slicesFor({ bytes: gib * GIB }, { count: async () => others })).toBe(slices);
  });

  it('must add up to the whole table', async () => {
    const table = byId(FOUR, FOUR);
    const planned = await plan(table, 2);
    const half = { ...planned.settled, rows: { ...planned.settled.rows, totals: { source: 20, target: 20 } } };
    const concluded = async (partials) => conclude(table, planned, await mergePartials(table, [partials]), undefined);
    expect((await concluded([half, half])).rows.rows).toMatchObject({ source: 40, target: 40 });
    await expect(concluded([half])).rejects.toThrow('different numbers of rows');
    await expect(concluded([half, half, half])).rejects.toThrow('different numbers of rows');
  });
});

describe('the strategy', () => {
  const strategy = async (table, bytes) => (await planRows(table, bytes)).strategy;
  const fingerprint = { strategy: 'fingerprint' };

  it('is to stream a small table, unless the config says otherwise', async () => {
    expect(await strategy(byId({}, {}), 1000)).toBe('stream');
    expect(await strategy(byId({}, {}, fingerprint), 1000)).toBe('fingerprint');
  });

  it('is to let a cluster hash its own rows', async () => {
    expect(await strategy(tableOf({ id: [bigint] }, ['id'], { target: { distributed: true } }), GIB)).toBe(
      'fingerprint',
    );
  });

  const converted = { at: [timestamp, zoned, { timezone: 'Europe/Berlin' }] };
  const namingTheColumn = { strategy: 'stream', reason: 'at has no exact encoding common to both sides' };

  it('is never to hash texts that prove nothing, where an engine cannot convert them', async () => {
    const dialect = Object.assign(new PostgresDialect(true), { converting: undefined });
    expect(await planRows(tableOf(converted, [], { rules: fingerprint, source: { dialect } }), GIB)).toEqual(
      namingTheColumn,
    );
  });

  it('asks a small table nothing about its conversions', async () => {
    const silent = { query: () => expect.unreachable() };
    const table = tableOf(converted, [], { source: silent, target: silent });
    expect(await planRows(table, 1000)).toEqual({ strategy: 'stream', reason: 'there is little to read' });
  });

  it.each([
    [1, { strategy: 'fingerprint', reason: 'a cluster hashes its own rows' }],
    [100, namingTheColumn],
  ])('in a cluster depends on the rows in doubt: %i among 2,000', async (rows, expected) => {
    const years = [
      ['2024-', '5', String(2000 - rows)],
      ['29424', '5', String(rows)],
    ];
    // No text of the column is common.
    const query = async (select) => (JSON.stringify(select).includes('FOR 5') ? years : [[null, null, '2000']]);
    const table = tableOf(converted, [], { source: { query }, target: { query, distributed: true } });
    expect(await planRows(table, GIB)).toMatchObject(expected);
  });

  it('is to stream from an engine that cannot hash', async () => {
    const table = tableOf({ id: [bigint] }, ['id'], { rules: fingerprint, source: { dialect: {} } });
    expect(await planRows(table, 1000)).toEqual({ strategy: 'stream', reason: "the source's engine cannot hash" });
  });
});
