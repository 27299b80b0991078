import { describe, expect, it } from 'vitest';
import { cycleText } from '../../app/cli/cycle-text.ts';
import { serverWith } from '../support/live.ts';
import { SERVERS, services } from '../support/marts.ts';
import { messagesOf, Project } from '../support/project.ts';

const CREATE = 'create table t (id int primary key, status varchar(9), day date, amount int)';
const VALUES =
  "(1, 'PAID', date '2024-03-01', 10), (2, 'PAID', date '2024-03-02', 20), (3, null, date '2024-03-03', 30)";
const ROWS = `select * from (values ${VALUES}) x(id, status, day, amount)`;
const WRONG = ROWS.replace('*', '* replace (amount + 1 as amount)');
const NONE = `${ROWS} where false`;
const AS_OF = { asOf: '2024-02-01' };

async function tables(engine, { filled = true, lake = WRONG } = {}) {
  const project = new Project();
  const sql = filled ? `${CREATE}; insert into t values ${VALUES}` : CREATE;
  const server = engine === 'duckdb' ? undefined : await serverWith(engine, sql);
  const mart = server?.connection ?? (await project.duckMart(sql));
  await project.parquet('t.parquet', lake);
  return { project, server, mart, compare: (entry, options = {}) => project.compare(mart, entry, options) };
}

const gist = ({ verdict, leftOut, empty }) => ({ verdict, leftOut, empty });
const textOf = (...results) =>
  cycleText({ verdict: 'equal', tables: results, findings: [], excluded: [], personalColumns: {} }).join('\n');

describe.each([...SERVERS, 'duckdb'])('on %s', (engine) => {
  const test = it.skipIf(engine !== 'duckdb' && !services[engine]);

  test('a filter that selects nothing is unverified, whatever the checks', async () => {
    const { compare } = await tables(engine);
    for (const [entry, options] of [
      [{}],
      [{ checks: ['statistics'] }],
      [{ checks: ['schema'] }],
      [{ sample: { size: 10 } }],
      [{}, { sampleOnly: true }],
      [{ lag: '1s' }],
      [{ watermark: 'day' }],
      [{}, { reuseFromBytes: 0 }],
      [{}, { reuseFromBytes: 0 }],
      [{ columns: { day: { expression: { source: 'least({column}, date :as_of)' } } } }, AS_OF],
    ]) {
      const result = await compare({ where: "status = 'Settled'", ...entry }, options);
      expect([gist(result), messagesOf(result)], JSON.stringify([entry, options])).toEqual([
        { verdict: 'unverified', leftOut: { source: 3, target: 3 } },
        expect.stringMatching(/none of the mart's 3 rows.*none of the lake's 3 rows/),
      ]);
    }
  });

  test('rows for which the filter is false or NULL are counted as left out', async () => {
    const { compare } = await tables(engine, { lake: `${ROWS} union all select 4, 'OPEN', null, 0` });
    for (const [entry, options, verdict] of [
      [{}, {}, 'equal'],
      [{ checks: ['statistics'] }, {}, 'consistent'],
      [{ checks: ['schema'] }, {}, 'consistent'],
      [{ sample: { size: 1 } }, { sampleOnly: true }, 'consistent'],
      [{}, { reuseFromBytes: 0 }, 'equal'],
      [{}, { reuseFromBytes: 0 }, 'equal'],
      [{ watermark: 'day' }, {}, 'equal'],
      [{ watermark: 'day' }, {}, 'consistent'],
    ]) {
      const result = await compare({ where: "status = 'PAID'", ...entry }, options);
      expect(gist(result), JSON.stringify(entry)).toEqual({ verdict, leftOut: { source: 1, target: 2 } });
      expect(textOf(result)).toContain('left out by `where`: 1 row of the mart, 2 rows of the lake');
    }
  });

  test('two empty tables are equal, and say that they are empty', async () => {
    const { compare } = await tables(engine, { filled: false, lake: NONE });
    expect(gist(await compare({}))).toEqual({ verdict: 'equal', empty: 'tables' });
    expect(gist(await compare({ checks: ['schema'] }))).toEqual({ verdict: 'consistent', empty: 'tables' });
    for (const where of ["status = 'PAID'", 'day <= :as_of'])
      expect(gist(await compare({ where }, AS_OF))).toEqual({
        verdict: 'equal',
        empty: 'tables',
        leftOut: { source: 0, target: 0 },
      });
  });
});

describe.skipIf(!services.postgres)('on PostgreSQL', () => {
  const both = { source: 3, target: 3 };
  const query = (sql) => ({ source: sql, target: sql });

  it.each([
    [{ where: "status = 'Paid'" }, { verdict: 'unverified', leftOut: both }],
    [{ where: "status = 'Paid' and day <= :as_of" }, { verdict: 'equal', empty: 'selection', leftOut: both }],
    [{ where: "status = ':as_of'" }, { verdict: 'unverified', leftOut: both }],
    [{ where: { source: 'day <= :as_of', target: 'id < 0' } }, { verdict: 'unverified', leftOut: both }],
    [{ where: { source: 'id < 0' } }, { verdict: 'different', leftOut: { source: 3 } }],
    [{ query: query('select * from t where id < 0') }, { verdict: 'equal', empty: 'selection' }],
    [
      { query: query('select * from t where id < 0'), where: 'id > 0' },
      { verdict: 'equal', empty: 'selection', leftOut: { source: 0, target: 0 } },
    ],
    [
      { query: query('select * from t where id < 3'), where: "status = 'Paid'" },
      { verdict: 'unverified', leftOut: { source: 2, target: 2 } },
    ],
  ])('%j', async (entry, expected) => {
    const { compare } = await tables('postgres');
    expect(gist(await compare({ key: ['id'], ...entry }, AS_OF))).toEqual(expected);
  });

  it('a filter on one side cannot make a table pass for the empty one on the other', async () => {
    const unloaded = await tables('postgres', { lake: NONE });
    expect(gist(await unloaded.compare({ where: { source: 'id < 0' } }))).toEqual({
      verdict: 'unverified',
      leftOut: { source: 3 },
    });
    const emptied = await tables('postgres', { filled: false });
    expect(gist(await emptied.compare({ where: { target: 'id < 0' } }))).toEqual({
      verdict: 'unverified',
      leftOut: { target: 3 },
    });
  });

  it('a table that is too slow to count is compared all the same, and says so', async () => {
    const { server, project, mart } = await tables('postgres', { lake: ROWS });
    await server.run(`alter table t rename to recent; create view t as select * from recent
      union all select 0, 'OLD'::varchar(9), null, 0 from pg_sleep(600)`);
    const entry = { key: ['id'], rules: [{ not_null: ['amount'] }] };
    const compare = (where) => project.compare({ ...mart, statement_timeout: '2s' }, { ...entry, where });
    const result = await compare('id = 1');
    expect(gist(result), messagesOf(result)).toEqual({ verdict: 'equal', leftOut: { source: null, target: 2 } });
    expect(textOf(result)).toContain('an unknown number of rows of the mart, 2 rows of the lake');
    expect(messagesOf(await compare('id = 9'))).toContain("none of the mart's rows, which could not be counted");
  });

  it('a watermark cycle with no recent rows is not empty', async () => {
    const { compare, server, project } = await tables('postgres', { lake: ROWS });
    await compare({ watermark: 'day' });
    await server.run('delete from t where id = 3');
    await project.parquet('t.parquet', `${ROWS} where id < 3`);
    const result = await compare({ watermark: 'day' });
    expect([gist(result), result.rows.source]).toEqual([{ verdict: 'consistent' }, 0]);
  });

  it('under lag, the rows left out are those of the scan', async () => {
    const { compare, server, project } = await tables('postgres', { lake: `${ROWS} where id > 1` });
    const onWait = async () => {
      await server.run('delete from t where id = 3');
      await project.parquet('t.parquet', ROWS);
    };
    const result = await compare({ where: 'id < 3', lag: '20s' }, { onWait });
    expect([gist(result), result.lag.arrived]).toEqual([{ verdict: 'equal', leftOut: { source: 1, target: 1 } }, 1]);
  });

  it('a broken foreign key does not turn the refusal into a finding that could be waived', async () => {
    const { server, project, mart } = await tables('postgres');
    await server.run(`create table child (id int primary key, t_id int);
      insert into child values (1, 9); alter table child add foreign key (t_id) references t not valid`);
    await project.parquet('child.parquet', 'select 1 as id, 8 as t_id');
    const entry = { source: 'mart.t', target: 'lake.t', where: 'id < 0', foreign_keys: true };
    const child = { ...entry, source: 'mart.child', target: 'lake.child' };
    const report = await project.check({ connections: { mart }, compare: [entry, child] });
    expect(report.tables.map(({ verdict, findings }) => [verdict, findings.length])).toEqual([
      ['unverified', 1],
      ['unverified', 1],
    ]);
  });

  describe('a change log', () => {
    const change = (seq, op) => ROWS.replace('*', `*, ${seq} as seq, '${op}' as op`);
    const log = { latest_by: ['seq'], deleted_when: "op = 'D'" };

    it('leaves out current rows, not changes', async () => {
      const lake = `${change(1, 'I')} union all ${change(2, 'U')} union all ${change(3, 'D')} where id = 2`;
      const { compare } = await tables('postgres', { lake });
      expect(gist(await compare({ ...log, where: 'id = 1' }))).toEqual({
        verdict: 'equal',
        leftOut: { source: 2, target: 1 },
      });
    });

    it('is empty once its rows are deleted, but not by a condition that holds for every change', async () => {
      const lake = `${change(1, 'I')} union all ${change(2, 'D')}`;
      const { compare } = await tables('postgres', { filled: false, lake });
      expect(gist(await compare(log))).toEqual({ verdict: 'equal', empty: 'tables' });
      const result = await compare({ ...log, deleted_when: "op <> 'i'" });
      expect([result.verdict, messagesOf(result)]).toEqual(['unverified', expect.stringContaining('deleted_when')]);
      expect(gist(await compare({ ...log, deleted_when: 'day > :as_of' }, AS_OF))).toEqual({
        verdict: 'equal',
        empty: 'selection',
      });
    });
  });
});

it('the terminal names an empty table even among many equal ones, and a quiet day', async () => {
  const empty = await (await tables('duckdb', { filled: false, lake: NONE })).compare({});
  const { compare } = await tables('duckdb', { lake: ROWS });
  const many = Array(31).fill(await compare({}));
  const text = textOf(...many, empty, await compare({ where: 'day <= :as_of' }, AS_OF));
  expect(text).toMatch(/31 tables, 93 rows\n.*both tables are empty\n.*no row was selected/);
});
