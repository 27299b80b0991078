import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Interrupted } from '../../engines/errors.ts';
import { formatLines } from '../../engines/lines.ts';
import { Scratch } from '../../engines/scratch.ts';
import { StreamedEngine } from '../../engines/streamed/engine.ts';
import { byName, found } from '../checks/compared.ts';
import { messagesOf, Project } from '../support/project.ts';
import { json, register } from './json-engine.ts';
import {
  BINARY,
  BOOLEAN,
  counting,
  DATE,
  DOUBLE,
  decimal,
  INTEGER,
  REAL,
  TEXT,
  TIME,
  TIMESTAMP,
  ZONED,
} from './tables.ts';
import { jsonWriter } from './writers.ts';

register({ json });

/** Each case is a table of a mart that only streams, the query that makes its Parquet partner, and its options. */
async function compareAll(cases) {
  const mart = jsonWriter();
  const project = new Project();
  for (const [name, [table, lake]] of Object.entries(cases)) {
    await mart.create(name, table);
    await project.parquet(`${name}.parquet`, lake);
  }
  const compare = Object.entries(cases).map(([name, [, , entry]]) => ({
    ...{ source: `mart.${name}`, target: `lake.${name}`, key: ['id'] },
    ...entry,
  }));
  return byName(await project.check({ connections: { mart: mart.connection }, compare }));
}

const verdictsOf = (results) =>
  Object.fromEntries(Object.entries(results).map(([name, { verdict }]) => [name, verdict]));
const holding = (type, ...values) => ({
  columns: { id: INTEGER, v: type },
  rows: values.map((value, id) => [String(id), value]),
});
const lakeOf = (...values) => `select * from (values ${values.map((sql, id) => `(${id}, ${sql})`)}) x(id, v)`;

describe('every check runs on an engine that only lists and streams', () => {
  const mart = holding(decimal(), '1.5', '100', '20', null);
  const same = lakeOf('1.5', '100', '20', 'null');
  const damaged = lakeOf('1.5', '1', '20', 'null');

  it('schema, statistics and rows', async () => {
    const results = await compareAll({
      same: [mart, same],
      schema: [mart, 'select range as id from range(4)', { checks: ['schema'] }],
      statistics: [mart, damaged, { checks: ['statistics'] }],
      same_statistics: [mart, same, { checks: ['statistics'] }],
      rows: [mart, lakeOf('1.5', '1', '20', 'null', '5')],
    });
    expect(verdictsOf(results)).toEqual({
      same: 'equal',
      schema: 'different',
      statistics: 'different',
      same_statistics: 'consistent',
      rows: 'different',
    });
    expect(results.rows.rows).toMatchObject({ changed: 1, missing: 0, extra: 1 });
    expect(messagesOf(results.same)).toContain('without a snapshot');
  });

  it('filters, expressions, samples and rules', async () => {
    const sample = { size: 4, expect: [{ mean: 'v', within: '1%' }] };
    const results = await compareAll({
      hidden: [mart, damaged, { where: 'id <> 1' }],
      by_number: [mart, lakeOf('1.5', '100', '21', 'null'), { where: 'v > 9' }],
      doubled: [mart, lakeOf('3', '200', '40', 'null'), { columns: { v: { expression: { source: '{column} * 2' } } } }],
      sampled: [mart, damaged, { checks: ['schema'], sample }],
      same_sample: [mart, same, { checks: ['schema'], sample }],
      ruled: [mart, damaged, { checks: ['schema'], rules: [{ not_null: 'v' }, { condition: 'v > id' }] }],
      queried: [mart, same, { query: { source: 'select 1 as id' } }],
    });
    expect(verdictsOf(results)).toEqual({
      hidden: 'equal',
      by_number: 'different',
      doubled: 'equal',
      sampled: 'different',
      same_sample: 'consistent',
      ruled: 'different',
      queried: 'unverified',
    });
    expect(results.by_number.rows).toMatchObject({ source: 2, changed: 1 });
    expect(
      found(results.ruled, 'rules')
        .map(([kind]) => kind)
        .sort(),
    ).toEqual(['condition', 'not_null_inherited']);
    expect(messagesOf(results.queried)).toContain('cannot run a query');
  });

  it('change logs and watermarks, which need a typed column', async () => {
    const log = 'select * from (values (0, 1), (0, 2)) x(id, v)';
    const results = await compareAll({
      logged: [holding(INTEGER, '2'), log, { latest_by: 'v' }],
      stale: [holding(INTEGER, '1'), log, { latest_by: 'v' }],
      typed: [mart, same, { watermark: 'v' }],
      untyped: [holding(DATE, '0044-03-15 BC'), lakeOf("'0044-03-15 (BC)'::date"), { watermark: 'v' }],
    });
    expect(verdictsOf(results)).toEqual({ logged: 'equal', stale: 'different', typed: 'equal', untyped: 'unverified' });
    expect(messagesOf(results.untyped)).toContain('must be a typed date');
  });

  it('as the lake too, which has no files to disagree', async () => {
    const [source, target] = [jsonWriter(), jsonWriter()];
    for (const side of [source, target]) await side.create('t', holding({ kind: 'interval' }, '1 day'));
    const project = new Project();
    symlinkSync(source.connection.path, join(project.folder, 'link'));
    const { tables } = await project.check({
      connections: { mart: source.connection, lake: target.connection, again: { type: 'json', path: 'link' } },
      compare: ['lake.t', 'again.t'].map((name) => ({ source: 'mart.t', target: name })),
      lake_rules: { uniform_schema: true },
    });
    const byTarget = Object.fromEntries(tables.map((table) => [table.target, table]));
    expect(verdictsOf(byTarget)).toEqual({ 'lake.t': 'equal', 'again.t': 'unverified' });
    expect(found(byTarget['lake.t'], 'rules')).toEqual([]);
    expect(messagesOf(byTarget['again.t'])).toContain('with itself');
  });
});

describe('a value that DuckDB would alter', () => {
  const LONG = `0.${'3'.repeat(45)}`;
  /** A type, a value of it, and what a cast would make of that. */
  const CASES = {
    long: [decimal(), LONG, `0.${'3'.repeat(23)}`],
    huge: [decimal(65, 0), `1${'0'.repeat(60)}1`, null],
    overscaled: [decimal(10, 2), '1.005', '1.01'],
    fractional: [INTEGER, '1.4', '1'],
    nanos: [{ ...TIMESTAMP, digits: 9 }, '2024-01-01 00:00:00.123456001', '2024-01-01 00:00:00.123456'],
    far_ticks: [{ ...TIMESTAMP, digits: 7 }, '9999-12-31 23:59:59.9999999', '9999-12-31 23:59:59.999999'],
    zoned_ticks: [{ ...ZONED, digits: 7 }, '2024-01-01 00:00:00.0000001', '2024-01-01 00:00:00'],
    ticks: [{ ...TIME, digits: 7 }, '10:00:00.0000001', '10:00:00'],
    date_with_time: [DATE, '2024-01-01 10:00:00', '2024-01-01'],
    ancient: [DATE, '0044-03-15 BC', '0044-03-15'],
    zero_date: [DATE, '0000-00-00', null],
    month: [{ kind: 'interval' }, '1 mon', '30 days'],
  };

  it.each(['stream', 'fingerprint'])('equals itself and not what it would become, by %s', async (strategy) => {
    const against = (at) =>
      Object.entries(CASES).map(([name, given]) => {
        const lake = lakeOf(given[at] === null ? 'null::varchar' : `'${given[at]}'`);
        return [name, [holding(given[0], given[1]), lake, { strategy }]];
      });
    for (const [at, verdict] of [
      [1, 'equal'],
      [2, 'different'],
    ]) {
      const results = await compareAll(Object.fromEntries(against(at)));
      expect(verdictsOf(results)).toEqual(Object.fromEntries(Object.keys(CASES).map((name) => [name, verdict])));
    }
  });

  it('is summed exactly, and refused to SQL that would take it for text', async () => {
    const mart = holding(decimal(), '10', LONG);
    const lake = lakeOf("'10'", `'${LONG}'`);
    const results = await compareAll({
      summed: [mart, lake, { checks: ['statistics'] }],
      off: [holding(decimal(), '10', LONG, '0'), lakeOf("'10'", `'${LONG}1'`, "'0'"), { checks: ['statistics'] }],
      filtered: [mart, lakeOf("'11'", `'${LONG}'`), { where: { source: `"V" < '9'`, target: 'id = 1' } }],
      other_filter: [mart, lake, { where: 'id >= 0' }],
    });
    expect(verdictsOf(results)).toEqual({
      summed: 'consistent',
      off: 'different',
      filtered: 'unverified',
      other_filter: 'equal',
    });
    expect(messagesOf(results.filtered)).toContain('cannot hold the decimal values of v exactly');
  });

  it('is unverified where it is not of its type at all', async () => {
    const results = await compareAll({
      flag: [holding(BOOLEAN, '2'), lakeOf('false')],
      single: [holding(REAL, '0.1000000001'), lakeOf('0.1::float')],
      overflow: [holding(DOUBLE, '1e999'), lakeOf("'inf'::double")],
      underflow: [holding(DOUBLE, '1e-999'), lakeOf('0::double')],
      decimal: [holding(DOUBLE, LONG), lakeOf('1 / 3')],
      bytes: [holding(BINARY, 'abcd'), lakeOf("unhex('cd')")],
    });
    for (const table of Object.values(results)) {
      expect(table.verdict, table.source).toBe('unverified');
      expect(messagesOf(table)).toContain('v cannot be read exactly');
    }
  });
});

it('keeps special floats, padding, control characters, nested and long values', async () => {
  const results = await compareAll({
    floats: [holding(DOUBLE, 'NaN', '-Infinity', '1.0E10'), lakeOf("'nan'::double", "'-inf'::double", '1e10')],
    singles: [holding(REAL, '0.1', 'NaN', '1.0E10'), lakeOf('0.1::float', "'nan'::float", '1e10::float')],
    padded: [holding({ ...TEXT, padded: true }, 'a  '), lakeOf("'a'"), { where: "v = 'a'" }],
    control: [
      holding(TEXT, 'a\0\r\n"\\\r', '\ufeff#'),
      lakeOf(`'a' || chr(0) || E'\\r\\n"\\\\\\r'`, "chr(65279) || '#'"),
    ],
    nested: [holding({ kind: 'array', element: decimal(4, 2) }, '["1.50",null]'), lakeOf('[1.5, null]')],
    long: [holding(TEXT, 'x'.repeat(5_000_000)), lakeOf("repeat('x', 5000000)")],
  });
  for (const table of Object.values(results)) expect(table.verdict, table.source + messagesOf(table)).toBe('equal');
});

describe('a reading', () => {
  const columnsNamed = (...names) => names.map((name) => ({ name, nativeType: 'text', type: TEXT }));

  /** Pins a table of one text column and two rows, whose reading is changed by `faults`. */
  function pin(faults, request = {}) {
    const scratch = new Scratch(new Project().folder);
    const close = vi.fn(async () => undefined);
    const reading = { columns: columnsNamed('v'), count: async () => 2, close, ...faults };
    const engine = new StreamedEngine({ read: async () => reading }, 60_000, scratch);
    onTestFinished(() => engine.close());
    const { signal } = new AbortController();
    return { close, pinning: engine.pin({ subject: 'query', folder: scratch.path, signal, ...request }) };
  }

  const sending = (text) => ({
    async *rows() {
      yield Buffer.from(text, 'latin1');
    },
  });

  async function* endless() {
    for (;;) yield formatLines([['a']]);
  }

  it.each([
    ['ends early', sending('====\ta\n'), '1 row arrived where the source counts 2'],
    ['has a row too many', sending('====\ta\n'.repeat(3)), '3 rows arrived where the source counts 2'],
    ['ends within a row', sending('====\ta\n====\tb\n====\tc'), 'cut short'],
    ['has a cell too many', sending('====\ta\n====\tb\t\n'), 'damaged'],
    ['has a cell too few', sending('====\ta\n====\n'), 'damaged'],
    ['is not UTF-8', sending('====\ta\n====\t\xff\n'), 'not valid Unicode'],
    ['has names that differ only in case', { columns: columnsNamed('v', 'V') }, 'the columns v and V apart'],
    ['has no column', { columns: [] }, 'no column'],
  ])('that %s is refused, and closed', async (_, faults, message) => {
    const { pinning, close } = pin(faults);
    await expect(pinning).rejects.toThrow(message);
    expect(close).toHaveBeenCalledOnce();
  });

  it('that is cut short leaves its table unverified, though the lake has just those rows', async () => {
    const { t } = await compareAll({ t: [{ ...counting([0, 1]), count: 3 }, 'select range as id from range(2)'] });
    expect(t.verdict).toBe('unverified');
    expect(messagesOf(t)).toContain('2 rows arrived where the source counts 3');
  });

  it('stops when it is cancelled', async () => {
    const cancel = new AbortController();
    async function* rows() {
      yield formatLines([['a']]);
      cancel.abort(new Interrupted('Cancelled.'));
      yield* endless();
    }
    await expect(pin({ rows }, { signal: cancel.signal }).pinning).rejects.toThrow('Cancelled.');
  });

  it('stops when a sample is full, and has no warning if it names its snapshot', async () => {
    const snapshot = await pin({ rows: endless, pin: 'version 7' }, { sampleRows: 5 }).pinning;
    const counted = await snapshot.query({ columns: ['count(*)'], relation: snapshot.relation, filters: [] });
    await snapshot.release();
    expect([counted, snapshot.pin, snapshot.notes]).toEqual([[['5']], 'version 7', []]);
  });

  it('cannot be written with half a surrogate pair', () => {
    expect(() => formatLines([['\ud83d']])).toThrow('not valid Unicode');
  });
});
