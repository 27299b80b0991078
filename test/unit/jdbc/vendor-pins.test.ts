import { describe, expect, it } from 'vitest';
import { Interrupted } from '../../../engines/errors.ts';
import { answering, TYPES, table, vendor, WILLING } from './vendors.ts';

/* What each profile makes of a server's answers. The answers are as the manuals describe them. */

async function pinned(name: string, answers = [], { subject = table(), token = undefined } = {}) {
  const { profile, dialect } = vendor(name);
  const server = answering(dialect, [...answers, ...WILLING[name]]);
  const pin = await profile.pin({ subject, relation: `"S"."${subject.name}"`, token }, server);
  return { ...pin, server };
}

/** Each statement that fits gets the next of these. */
const inTurn =
  (...answers) =>
  () =>
    answers.length > 1 ? answers.shift() : answers[0];

it.each([
  ['oracle', 'without a read-only transaction', [[/READ ONLY/, undefined]]],
  ['oracle', 'as SYS', [[/SELECT USER/, [['SYS']]]]],
  ['oracle', 'of an external table', [[/all_objects/, [['7001', '1', '0']]]]],
  ['sqlserver', 'where it is not allowed', [[/snapshot_isolation_state/, [['0']]]]],
  ['sqlserver', 'while it is being allowed', [[/snapshot_isolation_state/, [['3']]]]],
  ['sqlserver', 'if the first read is refused', [[/SELECT TOP/, undefined]]],
  ['teradata', 'ever', []],
  ['redshift', 'of an external table', [[/pg_class/, []]]],
  ['redshift', 'of a query', [], 'SELECT 1'],
  ['redshift', 'of a late-binding view', [], table('V', { kind: 'view', viewSql: 'select 1 WITH NO SCHEMA BINDING;' })],
  ['snowflake', 'without a history', [[/information_schema/, []]]],
  ['snowflake', 'if time travel is refused', [[/ AT\(/, undefined]]],
  ['snowflake', 'of a view', [], table('V', { kind: 'view' })],
])('%s claims no snapshot %s', async (name, _, answers, subject) => {
  const { label, token, mark, relation } = await pinned(name, answers, { subject });
  expect([label, token, mark, relation]).toEqual([undefined, undefined, undefined, undefined]);
  if (name !== 'teradata') expect((await pinned(name)).label).toBeDefined();
});

it('SQL Server is never left at a level that holds locks, or at one that it refuses', async () => {
  const [allowed, refused] = [await pinned('sqlserver'), await pinned('sqlserver', [[/SELECT TOP/, undefined]])];
  expect([allowed.server.levels, refused.server.levels]).toEqual([[4096], [4096, 2]]);
});

it.each([
  ['without the grant on DBMS_FLASHBACK', [/get_system_change_number/, undefined]],
  ['without FLASHBACK on the table', [/AS OF SCN/, undefined]],
  ['with an invisible column', [/all_objects/, [['7001', '0', '1']]]],
])('Oracle has a snapshot but no token %s', async (_, answer) => {
  const { label, token, preamble } = await pinned('oracle', [answer]);
  expect([label, token, preamble]).toEqual([expect.stringContaining('read-only'), undefined, undefined]);
});

describe.each([
  ['oracle', 'AS OF SCN 123456', /get_system_change_number/, [/all_objects/, [['7002', '0', '0']]]],
  ['snowflake', '1700000600000', /current_timestamp/, [/information_schema/, [['1650000000000', '1', 'NO', 'NO']]]],
])("%s's token", (name, clause, clock, replaced) => {
  const later = [clock, [['1800000000000']]];

  it('gives a later pin the same state, under the same name', async () => {
    const { token, relation } = await pinned(name);
    expect(await pinned(name, [later], { token })).toMatchObject({ token, preamble: expect.stringContaining(clause) });
    expect(await pinned(name, [later])).toMatchObject({ relation, preamble: expect.not.stringContaining(clause) });
  });

  it('fits no other table, nor one that has taken its name', async () => {
    const { token } = await pinned(name);
    expect((await pinned(name, [], { token, subject: table('U') })).token).not.toBe(token);
    expect((await pinned(name, [replaced], { token })).token).not.toBe(token);
  });

  it('puts nothing but digits into SQL', async () => {
    const { server } = await pinned(name, [], { token: '1) UNION SELECT 2' });
    expect(server.asked.join()).not.toContain('UNION');
  });
});

describe('Snowflake', () => {
  const facts = (...cells) => [/information_schema/, [cells]];
  const commits = (...cells) => [/last_change_commit_time/, inTurn(...cells.map((row) => row && [row]))];

  it('has a mark that changes with a commit, a new definition or another role, and not with the time', async () => {
    const changes = [
      [],
      [commits(['2', 'READER'])],
      [commits(['2', 'ADMIN'])],
      [facts('1600000000000', '1700000000001', 'NO', 'NO')],
    ];
    const marks = await Promise.all(changes.map(async (answers) => (await pinned('snowflake', answers)).mark));
    expect(new Set(marks.filter(Boolean)).size).toBe(changes.length);
    expect((await pinned('snowflake', [[/current_timestamp/, [['1800000000000']]]])).mark).toBe(marks[0]);
  });

  it.each([
    ['just after a change', facts('1600000000000', '1700000599000', 'NO', 'NO')],
    ['if a commit comes while it pins', commits(['1', 'READER'], ['2', 'READER'])],
    ['if the commit is not told', commits(undefined)],
    ['for an Iceberg table', facts('1600000000000', '1700000000000', 'YES', 'NO')],
  ])('has a snapshot but no mark %s', async (_, answer) => {
    expect(await pinned('snowflake', [answer])).toMatchObject({ label: expect.any(String), mark: undefined });
  });

  it('notices that the table was swapped while it was read', async () => {
    let created = '1600000000000';
    const { verify } = await pinned('snowflake', [[/information_schema/, () => [[created, '1', 'NO', 'NO']]]]);
    await verify();
    created = '1650000000000';
    await expect(verify()).rejects.toThrow(Interrupted);
  });
});

describe('a harvest', () => {
  async function completed(name: string, answers, tables = [table()]) {
    const { profile, dialect } = vendor(name);
    const harvest = { tables, partlyVisible: [] };
    await profile.completeHarvest(harvest, answering(dialect, answers), (schema) => schema !== 'UNWANTED');
    return harvest;
  }

  it.each(Object.keys(TYPES))('of %s may lack any table, unless the server shows otherwise', async (name) => {
    expect((await completed(name, [])).partlyVisible).toEqual(['*', 'S']);
  });

  it.each([
    ['oracle', /dba_objects/],
    ['teradata', /TablesV/],
    ['redshift', /pg_class/],
    ['snowflake', /account_usage/],
  ])("of %s is held against the server's full catalog", async (name, catalog) => {
    const hiddenAmong = async (...names) =>
      (await completed(name, [[catalog, names.map((own) => own.split('.'))]])).partlyVisible;
    expect(await hiddenAmong('S.T', 'UNWANTED.T')).toEqual([]);
    expect(await hiddenAmong('S.T', 'S.U', 'HR.T')).toEqual(['S', 'HR']);
  });

  it('of SQL Server is whole where the schema may be read', async () => {
    expect((await completed('sqlserver', [[/sys.schemas/, [['HR'], ['UNWANTED']]]])).partlyVisible).toEqual(['HR']);
  });

  it("of Oracle is whole in the account's own schema, and for one that may read any table", async () => {
    expect((await completed('oracle', [[/SELECT USER/, [['S']]]])).partlyVisible).toEqual(['*']);
    expect((await completed('oracle', [[/session_privs/, [['READ ANY TABLE']]]])).partlyVisible).toEqual([]);
  });

  it('of Oracle has neither the recycle bin nor the parts of indexes', async () => {
    const names = ['BIN$zx8PTSLyCEXgQ6wQCIUIRQ==$0', 'DR$NOTES$I', 'BIN$', 'T'];
    const { tables } = await completed(
      'oracle',
      [[/all_tables/, [['S', 'DR$NOTES$I']]]],
      names.map((name) => table(name)),
    );
    expect(tables.map(({ name }) => name)).toEqual(['BIN$', 'T']);
  });
});
