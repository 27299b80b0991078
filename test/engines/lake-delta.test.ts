import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import {
  DeltaWriter,
  field,
  metaData,
  padded,
  protocol,
  removal,
  struct,
  withVector,
} from '../support/delta-writer.ts';
import { compareRows, expectRows, expectUnverified, ids } from '../support/lake-expectations.ts';
import { messagesOf, Project } from '../support/project.ts';

const ID = field('id', 'integer');
const START = [protocol(), metaData([ID])];
const UUID = '80a083e8-7026-4e79-81be-64bd76c43a11';

function table() {
  const project = new Project();
  return { project, delta: new DeltaWriter(project) };
}

/** Version 0 adds 1, version 1 adds 2, version 2 replaces 1 by 3, and version 3 adds 4. */
async function history() {
  const { project, delta } = table();
  const adds = [];
  for (const id of [1, 2, 3, 4]) adds.push(await delta.add(`${id}.parquet`, ids(id)));
  const [one, two, three, four] = adds;
  const commits = [[...START, one], [two], [removal(one), three], [four]].map((actions, at) =>
    delta.commit(at, ...actions),
  );
  const drop = (...versions) => versions.map((version) => rmSync(commits[version]));
  return { project, delta, one, two, three, drop };
}

describe('the log', () => {
  const checkpoint = `${padded(2)}.checkpoint`;
  const part = (number, parts) => `${checkpoint}.${padded(number, 10)}.${padded(parts, 10)}.parquet`;

  it.each([
    [
      'a classic checkpoint',
      ({ delta, one, two, three }) => delta.checkpoint(`${checkpoint}.parquet`, [...START, removal(one), two, three]),
    ],
    [
      'the one whole set of checkpoint parts',
      async ({ delta, two, three }) => {
        await delta.checkpoint(part(1, 2), [...START, two]);
        await delta.checkpoint(part(2, 2), [three]);
        await delta.checkpoint(`${padded(3)}.checkpoint.${padded(1, 10)}.${padded(2, 10)}.parquet`, START);
      },
    ],
    [
      'a JSON checkpoint with a sidecar',
      async ({ delta, two, three }) => {
        await delta.checkpoint('_sidecars/a b.parquet', [two, three]);
        delta.log(`${checkpoint}.${UUID}.json`, [...START, { sidecar: { path: 'a%20b.parquet' } }]);
      },
    ],
    [
      'a compacted range',
      ({ delta, one, two, three }) =>
        delta.log(`${padded(0)}.${padded(2)}.compacted.json`, [...START, removal(one), two, three]),
    ],
  ])('is rebuilt from %s once its commits are gone, whatever _last_checkpoint says', async (_, write) => {
    const written = await history();
    await write(written);
    written.drop(0, 1, 2);
    written.delta.log('_last_checkpoint', [{ version: 1, size: 3 }]);
    expect((await expectRows(written.project, ids(2, 3, 4))).snapshots.target.pin).toMatch(/^Delta version 3, 3 files/);
  });

  it.each([
    ['a gap', /lacks commit 2/, ({ drop }) => drop(2)],
    ['no beginning', /lacks commit 0/, ({ drop }) => drop(0)],
    [
      'a commit cut short',
      /3\.json is damaged/,
      ({ project }) => project.write(`lake/t/_delta_log/${padded(3)}.json`, '{"add":{"pa'),
    ],
    ['an empty commit', /4\.json is damaged/, ({ delta }) => delta.commit(4)],
    ['a damaged checkpoint', /checkpoint\.parquet is damaged/, ({ delta }) => delta.log(`${checkpoint}.parquet`, [{}])],
    [
      'a lost sidecar',
      /missing: t\/_delta_log\/_sidecars\/part-7\.parquet/,
      ({ delta }) => delta.log(`${checkpoint}.${UUID}.json`, [...START, { sidecar: { path: 'part-7.parquet' } }]),
    ],
    ['lost commits at its end', /names version 10/, ({ delta }) => delta.log('_last_checkpoint', [{ version: 10 }])],
    ['a vacuumed file', /missing: t\/2\.parquet/, ({ project }) => rmSync(join(project.lake, 't/2.parquet'))],
    [
      'an unknown feature',
      /Delta feature catalogManaged.*Trino/,
      ({ delta }) => delta.commit(4, protocol('timestampNtz', 'catalogManaged')),
    ],
    [
      'a newer protocol',
      /reader version 4.*Trino/,
      ({ delta }) => delta.commit(4, { protocol: { minReaderVersion: 4 } }),
    ],
    [
      'a commit coordinator',
      /coordinatedCommits.*Trino/,
      ({ delta }) =>
        delta.commit(4, metaData([ID], [], { 'delta.coordinatedCommits.commitCoordinator-preview': 'dynamodb' })),
    ],
    [
      'files in another store',
      /abfss:\/\/c.*Trino/,
      ({ delta, one }) => delta.commit(4, { add: { ...one.add, path: 'abfss://c/1' } }),
    ],
    [
      'a file added twice',
      /2\.parquet twice/,
      ({ delta, two }) => delta.commit(4, withVector(two, delta.inlineVector([0]))),
    ],
  ])('with %s leaves the table unverified', async (_, says, spoil) => {
    const written = await history();
    spoil(written);
    await expectUnverified(written.project, says);
  });

  it('gives a chosen version, and says that it is not the latest', async () => {
    const { project, delta, two, three } = await history();
    await delta.checkpoint(`${checkpoint}.parquet`, [...START, two, three]);
    const result = await expectRows(project, ids(1, 2), { lake: { versions: { t: 1 } } });
    expect(result.snapshots.target.pin).toMatch(/^Delta version 1,/);
    expect(messagesOf(result)).toContain('`versions` holds t at version 1. Its latest state is version 3.');
    await expectUnverified(project, /no version 9/, { lake: { versions: { t: 9 } } });
    await expectUnverified(project, /names tt, .*Did you mean `t`/, { lake: { versions: { tt: 1 } } });
  });

  it('matches paths however they are spelled, and reads an empty table', async () => {
    const { project, delta } = table();
    const odd = await delta.add('a b/100%25 [é]*.parquet', ids(1));
    delta.commit(0, ...START, odd);
    await expectRows(project, ids(1));
    delta.commit(1, { remove: { path: `file:${project.lake}/t/${odd.add.path}` } });
    await expectRows(project, ids());
  });
});

describe('partition values', () => {
  const CASES = [
    ['timestamp', '2024-03-31 02:30:00.000001', "timestamptz '2024-03-31 02:30:00.000001Z'"],
    ['timestamp', '1969-12-31T23:59:59.5Z', "timestamptz '1969-12-31 23:59:59.5Z'"],
    ['timestamp', '2024-01-01T00:00:00-03:30', "timestamptz '2024-01-01 03:30:00Z'"],
    ['timestamp_ntz', '9999-12-31 23:59:59.999999', "timestamp '9999-12-31 23:59:59.999999'"],
    ['date', '0001-01-01', "date '0001-01-01'"],
    ['decimal(38,18)', '-1E-18', '-0.000000000000000001'],
    ['long', '9007199254740993', '9007199254740993'],
    ['double', '-Infinity', "'-inf'::double"],
    ['float', '1.0E-10', '1e-10::float'],
    ['boolean', 'false', 'false'],
    ['binary', 'é\u0000', "unhex('c3a900')"],
    ['string', "it's null", "'it''s null'"],
    ['string', '', 'null::text'],
    ['integer', null, 'null::int'],
  ];

  it('come from the log, not from the path or the file', async () => {
    const { project, delta } = table();
    const fields = CASES.map(([type], at) => field(`p${at}`, type));
    const add = await delta.add(
      'p6=7/0.parquet',
      'select 1 as id, 8 as p6',
      Object.fromEntries(CASES.map(([, text], at) => [`p${at}`, text])),
    );
    delta.commit(
      0,
      protocol('timestampNtz'),
      metaData(
        [ID, ...fields],
        fields.map(({ name }) => name),
      ),
      add,
    );
    const sql = `select 1 as id, ${CASES.map(([, , value], at) => `${value} as p${at}`)}`;
    const result = await expectRows(project, sql);
    delta.commit(1, await delta.add('1.parquet', 'select 2 as id, 8 as p6'));
    await expectRows(project, `${sql} union all by name select 2 as id`);
    expect(messagesOf(result).match(/\w+(?= without their writer's time zone)/g)).toEqual(['p0']);
  });

  it.each([
    ['decimal(5,1)', '1.25'],
    ['integer', '1.5'],
    ['date', '2023-02-30'],
    ['timestamp', '2024-01-01 00:00:00.0000001'],
  ])('are never rounded to fit a %s', async (type, text) => {
    const { project, delta } = table();
    delta.commit(
      0,
      protocol(),
      metaData([ID, field('p', type)], ['p']),
      await delta.add('0.parquet', ids(1), { p: text }),
    );
    expect(messagesOf(await expectUnverified(project, /partition value of p is not a valid/))).not.toContain(text);
  });

  it('name a partition that was lost', async () => {
    const { project, delta } = table();
    delta.commit(
      0,
      protocol(),
      metaData([ID, field('p', 'boolean')], ['p']),
      await delta.add('0.parquet', ids(1), { p: 'true' }),
    );
    const { findings } = await compareRows(project, 'from (values (1, true), (2, true), (3, false)) t(id, p)');
    expect(
      findings
        .filter(({ kind }) => kind === 'missing')
        .map(({ cause }) => cause)
        .sort(),
    ).toEqual(['missing_partition', undefined]);
  });
});

describe('columns', () => {
  const mapped = (name, type, id) =>
    field(name, type, { 'delta.columnMapping.id': id, 'delta.columnMapping.physicalName': `c${id}` });

  it.each(['name', 'id'])('are mapped by %s at every depth', async (mode) => {
    const { project, delta } = table();
    const item = struct(mapped('y', 'long', 5), mapped('x', 'integer', 4), mapped('later', 'string', 9));
    const fields = [
      mapped('id', 'integer', 1),
      mapped('c1', 'string', 8),
      mapped('p', 'date', 7),
      mapped('items', { type: 'map', keyType: 'string', valueType: { type: 'array', elementType: item } }, 3),
    ];
    // By id, the stored names mislead.
    const [x, y] = mode === 'id' ? ['c5', 'c4'] : ['c4', 'c5'];
    const stored = `select 1 as c1, 'dropped' as c2, map {'k': [{${x}: 10, ${y}: 20}, null], 'none': null} as c3`;
    const fieldIds = `FIELD_IDS {c1: 1, c2: 2, c3: {__duckdb_field_id: 3, value: {element: {${x}: 4, ${y}: 5}}}}`;
    const add = await delta.add('0.parquet', stored, { c7: '2024-01-02' }, mode === 'id' ? fieldIds : '');
    delta.commit(0, protocol('columnMapping'), metaData(fields, ['p'], { 'delta.columnMapping.mode': mode }), add);
    const expected = `select 1 as id, null::text as c1, date '2024-01-02' as p, map {'k': [{x: 10, y: 20, later: null::text}, null], 'none': null} as items`;
    await expectRows(project, expected);
    if (mode === 'name') return;
    delta.commit(1, await delta.add('1.parquet', stored));
    await expectUnverified(project, /1\.parquet has no field ids/);
  });

  it('are widened exactly, and never narrowed', async () => {
    const { project, delta } = table();
    const types = {
      id: 'long',
      f: 'double',
      d: 'decimal(12,4)',
      n: 'decimal(20,2)',
      t: 'timestamp_ntz',
      l: { type: 'array', elementType: 'double' },
    };
    const fields = Object.entries(types).map(([name, type]) => field(name, type));
    const narrow =
      "select 1::tinyint as ID, 0.1::float as f, 1.25 as d, 7 as n, date '2024-01-02' as t, [3] as l, 5 as file_row_number";
    delta.commit(0, protocol('typeWidening'), metaData(fields), await delta.add('0.parquet', narrow));
    await expectRows(
      project,
      narrow.replace('0.1::float', '0.10000000149011612::double').replace(', 5 as file_row_number', ''),
    );
    delta.commit(1, await delta.add('1.parquet', 'select 1.4 as id'));
    await expectUnverified(project, /1\.parquet holds DECIMAL\(2,1\) where the table's schema has BIGINT/);
  });

  it('may have the names that the reader uses for its own', async () => {
    const { project, delta } = table();
    const names = ['file_index', 'stored', 'gone', 'c1', 'file', 'position'];
    const fields = [...names, 'p'].map((name) => field(name, 'integer'));
    const row = (from) => `select ${names.slice(1).map((name, at) => `${from + at} as "${name}"`)}`;
    const adds = [
      await delta.add('0.parquet', `${row(10)} union all ${row(0)}`, { p: '1' }),
      await delta.add('1.parquet', row(20), { p: '2' }),
    ];
    delta.commit(0, protocol(), metaData(fields, ['p']), withVector(adds[0], delta.inlineVector([1])), adds[1]);
    await expectRows(project, `${row(10)}, 1 as p, null::int as file_index union all ${row(20)}, 2, null`);
  });

  it('of a type that is not supported are named, and can be ignored', async () => {
    const { project, delta } = table();
    delta.commit(
      0,
      protocol('variantType'),
      metaData([ID, field('v', 'variant')]),
      await delta.add('0.parquet', ids(1)),
    );
    const sql = 'select 1 as id, null::text as v';
    const result = await compareRows(project, sql);
    expect([result.verdict, messagesOf(result)]).toEqual(['unverified', expect.stringMatching(/type variant.*Trino/)]);
    await expectRows(project, sql, { entry: { columns: { v: { ignore: 'compared through Trino' } } } });
  });
});

describe('deletion vectors', () => {
  const without = (rows, ...gone) => `select range::int as id from range(${rows}) where id not in (${gone})`;

  it("include the protocol's own inline example", async () => {
    const { project, delta } = table();
    const vector = {
      storageType: 'i',
      pathOrInlineDv: 'wi5b=000010000siXQKl0rr91000f55c8Xg0@@D72lkbi5=-{L',
      sizeInBytes: 40,
      cardinality: 6,
    };
    delta.commit(0, ...START, withVector(await delta.add('0.parquet', without(30, -1)), vector));
    await expectRows(project, without(30, 3, 4, 7, 11, 18, 29));
  });

  it('count positions within each file, across row groups and under a filter', async () => {
    const { project, delta } = table();
    const adds = [];
    for (const p of [0, 1, 2]) {
      const sql = `select ${p} * 5000 + range::int as id, -1 as file_row_number from range(5000)`;
      adds.push(await delta.add(`${p}.parquet`, sql, { p: String(p) }, 'ROW_GROUP_SIZE 2048'));
    }
    const vectors = [
      adds[0],
      withVector(adds[1], delta.inlineVector([0, 4999])),
      withVector(adds[2], delta.fileVector([1, 4500])),
    ];
    delta.commit(0, protocol('deletionVectors'), metaData([ID, field('p', 'integer')], ['p']), ...vectors);
    const sql = `select id, id // 5000 as p from (${without(15_000, 5000, 9999, 10_001, 14_500)})`;
    await expectRows(project, sql);
    await expectRows(project, sql, { entry: { where: 'p = 2 and id > 14400' } });
  });

  it.each([
    ['a flipped bit', /checksum is wrong/, {}, 30],
    ['another number of rows', /as many rows as the log says/, { cardinality: 2 }, 0],
  ])('with %s leave the table unverified', async (_, says, change, byte) => {
    const { project, delta } = table();
    delta.commit(
      0,
      ...START,
      withVector(await delta.add('0.parquet', ids(0, 1)), { ...delta.fileVector([0]), ...change }),
    );
    writeFileSync(
      delta.vectorFile,
      readFileSync(delta.vectorFile).map((value, at) => (at === byte ? value ^ 1 : value)),
    );
    await expectUnverified(project, says);
  });
});
