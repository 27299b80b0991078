import { describe, expect, it, onTestFinished } from 'vitest';
import { ASCENDING, expectLogsReduced, logOf, valuesOf } from '../support/change-logs.ts';
import { createMart, SERVERS, services } from '../support/marts.ts';
import { compareQueries, messagesOf, Project } from '../support/project.ts';
import { projectOf } from './compared.ts';

describe('the order of a log', () => {
  const compare = (positions, entry = {}) => {
    const { changes, current } = logOf(positions);
    const lake = `from (values ${valuesOf(changes)}) x(id, v, seq)`;
    return compareQueries(current, lake, { key: ['id'], latest_by: 'seq', ...entry });
  };

  it.each(Object.entries(ASCENDING))('%s', async (_, positions) => {
    const result = await compare(positions);
    expect([result.verdict, messagesOf(result)]).toEqual(['equal', '']);
  });

  it.each([
    [['1.9', '1.10'], 'two ways'],
    [['2e3', '300'], 'two ways'],
    [['31/01/2024', '01/02/2024'], '`format`'],
    [['31-01-2024', '01-02-2024'], '`format`'],
    [['12/2023', '1/2024'], 'two ways'],
    [['2024-01-01 10:00:00', '2024-01-01 11:00:00Z'], 'times of one kind'],
    [['31DEC2023', '01FEB2024'], '`format`'],
    [['FEB2023', 'DEC2023'], '`format`'],
    [['NaN', '5'], 'NaN'],
    [['a.2', 'b.1'], 'one prefix'],
    [['0a', '0B'], 'one width and case'],
    [['ff', '1aa'], 'one width and case'],
    [['', '1'], 'empty_is_null'],
    [['7', '007'], 'tie'],
    [['2024-01-01T10:00:00Z', '2024-01-01T11:00:00+01:00'], 'tie'],
  ])('%j is unverified', async (positions, says) => {
    const result = await compare(positions);
    expect([result.verdict, messagesOf(result)]).toEqual(['unverified', expect.stringContaining(says)]);
  });

  it.each([
    [['31/01/2024', '01/02/2024'], { format: '%d/%m/%Y' }, 'seq: format: %d/%m/%Y'],
    [['31012024', '01022024'], { format: 'DDMMYYYY' }, 'seq: format: DDMMYYYY'],
    [['31DEC2023', '01FEB2024'], { format: '%d%b%Y' }, 'seq: format: %d%b%Y'],
    [['999', '1.000', '1.000,5'], { decimal: ',' }, 'seq: decimal: ,'],
    [['1.25', '1.5'], { decimal: '.' }, 'seq: decimal: .'],
    [['AAAA', '0000'], { encoding: 'base64' }, 'seq: encoding: base64'],
    [['/w==', 'AQ==', 'AIA='], { encoding: 'debezium_decimal' }, 'seq: encoding: debezium_decimal'],
    [['', '9', '10'], { empty_is_null: true }, 'seq: empty_is_null: true'],
    [['2:9', '1:10'], { expression: { target: '{column}[3:]::int' } }, 'seq: target expression: {column}[3:]::int'],
  ])('%j is read with %j, though only the lake has the column', async (positions, seq, applied) => {
    const result = await compare(positions, { columns: { seq } });
    expect([result.verdict, messagesOf(result), result.applied]).toEqual(['equal', '', ['latest_by: seq', applied]]);
  });

  it.each([
    ['99999', '5', { null_values: ['99999'] }, 'equal'],
    ["timestamp '9999-12-31'", "timestamp '2024-01-01'", { null_values: ['9999-12-31 00:00:00'] }, 'equal'],
    ["'nan'::double", '5', { null_values: ['NaN'] }, 'equal'],
    ["'nan'::double", '5', {}, 'unverified'],
    ['1.25::double', '1.5', {}, 'equal'],
  ])('%s before %s with %j is %s', async (first, second, seq, verdict) => {
    const lake = `from (values (1, 'old', ${first}), (1, 'new', ${second})) x(id, v, seq)`;
    const entry = { key: ['id'], latest_by: 'seq', columns: { seq } };
    const result = await compareQueries("select 1 as id, 'new' as v", lake, entry);
    expect([result.verdict, result.findings.length]).toEqual([verdict, verdict === 'equal' ? 0 : 1]);
  });

  const berlin = { timezone: 'Europe/Berlin' };
  it.each([
    ["'999'", "'1.000'", '1000', { decimal: ',' }, 'equal'],
    ["'1.25'", "'1.5'", '1.5', {}, 'equal'],
    ["'0000'", "'AAAA'", '0', { encoding: 'debezium_decimal' }, 'equal'],
    ['99999', '5', '5', { null_values: ['99999'] }, 'equal'],
    ['null', '5', '5', { default: '9' }, 'equal'],
    ["'2024-10-27 02:50'", "'2024-10-27 03:00'", "timestamptz '2024-10-27 02:00:00Z'", berlin, 'equal'],
    ["'2024-10-27 02:10'", "'2024-10-27 02:50'", "timestamptz '2024-10-27 00:50:00Z'", berlin, 'unverified'],
    ["'2024-10-27 00:50'", "'2024-10-27 01:10'", "timestamp '2024-10-27 02:10:00'", berlin, 'equal'],
    ["'1714640400'", "'1714640401'", "timestamp '2024-05-02 09:00:01'", {}, 'different'],
  ])('%s before %s, compared with %s by %j, is %s', async (first, second, inMart, seq, verdict) => {
    const lake = `from (values (1, 'old', ${first}), (1, 'new', ${second})) x(id, v, seq)`;
    const entry = { key: ['id'], latest_by: 'seq', columns: { seq } };
    const result = await compareQueries(`select 1 as id, 'new' as v, ${inMart} as seq`, lake, entry);
    expect(result.verdict, messagesOf(result)).toBe(verdict);
  });

  const german = 'id;v;seq;a\n1;old;999;1.234,50\n1;new;1.000;1.234,50\n';
  it.each([
    ['t.csv', german, ', 1234.5 as a, 1000 as seq', 'equal'],
    ['t.csv', german, ', 1234.5 as a', 'unverified'],
    ['t.jsonl', '{"id":1,"v":"old","seq":1.25}\n{"seq":1.5,"id":1,"v":"new"}\n', '', 'equal'],
    ['t.jsonl', '{"id":1,"v":"old","seq":"1.25"}\n{"id":1,"v":"new","seq":"1.5"}\n', '', 'unverified'],
  ])('in %s %j against%s is %s', async (name, content, more, verdict) => {
    const project = new Project();
    project.write(`lake/${name}`, content);
    const mart = await project.duckMart(`create table t as select 1 as id, 'new' as v${more}`);
    const result = await project.compare(mart, { key: ['id'], latest_by: 'seq' });
    expect(result.verdict, messagesOf(result)).toBe(verdict);
  });

  it('is read from partition paths', async () => {
    const project = new Project();
    await project.parquet('t/batch=b9/0.parquet', "select 1 as id, 'old' as v");
    await project.parquet('t/batch=b10/0.parquet', "select 1 as id, 'new' as v");
    const mart = await project.duckMart("create table t as select 1 as id, 'new' as v");
    expect((await project.compare(mart, { key: ['id'], latest_by: 'batch' })).verdict).toBe('equal');
  });

  it('has no place for a deletion without a position', async () => {
    const lake = "from (values (1, null, 'D'), (1, 5, 'I')) x(id, seq, op)";
    const entry = { key: ['id'], latest_by: 'seq', deleted_when: "op = 'D'" };
    const result = await compareQueries('select 1 as id', lake, entry);
    expect([result.verdict, messagesOf(result)]).toEqual(['unverified', expect.stringContaining('no position')]);
  });
});

describe('the key of a log', () => {
  it.each([
    ['7', '007', '7', {}],
    ['1.5', '1.50', '15e-1', {}],
    ["timestamp '2024-01-02 03:00:00'", '2024-01-02T03:00:00.000', '2024-01-02 04:00:00+01', {}],
    ["date '2024-02-01'", '1/2/2024', '01/02/2024', { format: '%d/%m/%Y' }],
    ["'é'", 'É', ' é', { trim: true, ignore_case: true }],
    ["'jk'::blob", '6a6B', '6A6b', { encoding: 'hex' }],
    ['null::int', '', '-1', { null_values: ['-1'] }],
  ])('%s is one key as %j and as %j', async (id, first, second, options) => {
    const project = new Project();
    const mart = await project.duckMart(`create table t as select ${id} as id, 'old' as v`);
    const entry = { key: ['id'], columns: { id: options }, deleted_when: "op = 'D'" };
    project.write('lake/t.csv', `id,v,seq,op\n${first},old,1,U\n${second},old,2,D\n`);
    const reduced = await project.compare(mart, { ...entry, latest_by: 'seq' });
    expect(reduced.rows, messagesOf(reduced)).toMatchObject({ target: 0, missing: 1 });
    expect(messagesOf(await project.compare(mart, entry))).toContain('both a live and a deleted row for 1 key');
  });

  it('keeps apart the texts that the mart keeps apart', async () => {
    const mart = "from (values ('7'), ('007'), ('a'), ('A'), ('a ')) x(id)";
    const result = await compareQueries(mart, `select *, 1 as seq from (${mart})`, { key: ['id'], latest_by: 'seq' });
    expect([result.verdict, result.rows.target]).toEqual(['equal', 5]);
  });

  it('is read through the key map of the dimension that it references', async () => {
    const { project, check } = await projectOf(
      "create table dim as select 1 as sk, 'a' as code; create table fact as select 1 as sk, 'new' as v",
      { dim: "select 7 as sk, 'a' as code" },
    );
    project.write('lake/fact.csv', 'sk,v,seq\n007,old,9\n7,new,10\n');
    const { fact } = await check({
      dim: { key: ['code'], surrogate: 'sk' },
      fact: { key: ['sk'], latest_by: 'seq', columns: { sk: { references: 'dim' } } },
    });
    expect([fact.verdict, messagesOf(fact)]).toEqual(['equal', '']);
  });

  it('may have two spellings in every row of a large log', async () => {
    const mart = "select md5(range::text)::uuid as id, 'new' as v from range(3000)";
    const lake = `select upper(id::text) as id, 'old' as v, 1 as seq from (${mart})
      union all select id::text, v, 2 from (${mart})`;
    const result = await compareQueries(mart, lake, { key: ['id'], latest_by: 'seq' });
    expect([result.verdict, result.rows.target]).toEqual(['equal', 3000]);
  });
});

describe('a deletion of an unknown row', () => {
  const mart = "select 1 as id, 1 as k, 'a' as v";
  const compare = (deletion, entry) =>
    compareQueries(mart, `select *, 1 as seq from (${mart}) union all select ${deletion}, null, 2`, {
      key: ['id', 'k'],
      deleted_when: 'v is null',
      ...entry,
    });

  it.each([
    ['null, null', { latest_by: 'seq' }],
    ['1, null', { latest_by: 'seq' }],
    ['1, null', {}],
    ["'{id: 1}'::text, 1", { latest_by: 'seq' }],
    ["'-'::text, 1", { columns: { id: { null_values: ['-'] } } }],
    ['null, null', { key: [] }],
  ])('with the key (%s) and %j is unverified', async (deletion, entry) => {
    const result = await compare(deletion, entry);
    expect([result.verdict, messagesOf(result)]).toEqual(['unverified', expect.stringContaining('what was deleted')]);
  });

  it.each([
    ['', 'equal'],
    ['not null', 'unverified'],
  ])("follows a live row with a NULL key, where the mart's key is int %s: %s", async (constraint, verdict) => {
    const project = new Project();
    project.write('lake/t.csv', 'id,seq,op\n1,1,I\n,2,I\n,3,D\n');
    const connection = await project.duckMart(`create table t (id int ${constraint}); insert into t values (1)`);
    const result = await project.compare(connection, { key: ['id'], latest_by: 'seq', deleted_when: "op = 'D'" });
    expect(result.verdict, messagesOf(result)).toBe(verdict);
  });
});

it('says that no JSON object has the field that marks a deletion', async () => {
  const project = new Project();
  project.write('lake/t.jsonl', '{"id":1}\n');
  const result = await project.compare(await project.duckMart('create table t as select 1 as id'), {
    deleted_when: '_gone is not null',
  });
  expect([result.verdict, messagesOf(result)]).toEqual(['unverified', expect.stringContaining('_gone, which no JSON')]);
});

describe('deleted_when without latest_by', () => {
  const lake = "from (values (1, 'a', false), (2, 'b', true), (3, 'c', null)) x(id, v, gone)";
  const mart = "from (values (1, 'a'), (3, 'c')) x(id, v)";

  it.each([
    [{ key: ['id'], sample: { size: 5 }, rules: [{ unique: ['v'] }], lag: '1s' }],
    [{ key: ['id'], strategy: 'fingerprint', slices: 2 }],
    [{ key: [] }],
  ])('leaves out the rows for which it is true, with %j', async (entry) => {
    const result = await compareQueries(mart, lake, { ...entry, deleted_when: 'gone' });
    expect([result.verdict, result.rows.target], messagesOf(result)).toEqual(['equal', 2]);
  });

  it('counts no deleted row as left out by `where`', async () => {
    const result = await compareQueries(mart, lake, { deleted_when: 'gone', where: 'id < 3' });
    expect([result.verdict, result.leftOut]).toEqual(['equal', { source: 1, target: 1 }]);
  });

  it('knows a row without a key by its values', async () => {
    const result = await compareQueries(mart, `${lake} union all select 1, 'a', true`, { deleted_when: 'gone' });
    expect([result.verdict, messagesOf(result)]).toEqual(['unverified', expect.stringContaining('1 row both live')]);
  });

  it('proves nothing where it holds for every row', async () => {
    const result = await compareQueries(`${mart} where false`, lake, { deleted_when: 'id > 0' });
    expect([result.verdict, messagesOf(result)]).toEqual(['unverified', expect.stringContaining('every row')]);
  });

  it('sees a row that was marked since the last cycle', async () => {
    const project = new Project();
    const connection = await project.duckMart(`create table t as ${mart}`);
    const compare = () => project.compare(connection, { key: ['id'], deleted_when: 'gone' }, { reuseFromBytes: 0 });
    await project.parquet('t.parquet', lake);
    expect((await compare()).verdict).toBe('equal');
    await project.parquet('t.parquet', lake.replace('null', 'true'));
    expect((await compare()).rows).toMatchObject({ missing: 1 });
  });
});

describe.each(SERVERS)('a log in %s', (engine) => {
  it.skipIf(!services[engine])('is ordered and reduced as one in files is', async () => {
    const server = await createMart(engine);
    onTestFinished(() => server.end());
    await expectLogsReduced(server.connection, (name, values) =>
      server.run(
        `create table ${name} (id varchar(9), v varchar(9), seq varchar(80)); insert into ${name} values ${values}`,
      ),
    );
  });
});
