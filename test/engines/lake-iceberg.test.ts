import { readFileSync, rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { column, IcebergWriter, identity } from '../support/iceberg-writer.ts';
import { expectRows, expectUnverified, ids } from '../support/lake-expectations.ts';
import { messagesOf, Project } from '../support/project.ts';

const ID = column(1, 'id', 'int');
const struct = (...fields) => ({ type: 'struct', fields });

function table(...fields) {
  const project = new Project();
  return { project, ice: new IcebergWriter(project, ID, ...fields) };
}

/** The first snapshot has the row 1, and the second adds 2. */
async function history() {
  const { project, ice } = table();
  const first = await ice.commit(await ice.file(ids(1), '{id: 1}'));
  const older = ice.metadata();
  const second = await ice.commit(await ice.file(ids(2), '{id: 1}'));
  const metadata = (name) => join(project.lake, 't/metadata', name);
  return { project, ice, first, second, older, metadata };
}

describe('the metadata', () => {
  it.each(['null', 'snappy', 'zstandard'])('may have manifests compressed with %s', async (codec) => {
    const { project, ice } = table();
    ice.codec = codec;
    await ice.commit(await ice.file(ids(1), '{id: 1}'), await ice.file(ids(2), '{id: 1}', { status: 2 }));
    await expectRows(project, ids(1));
  });

  it('is the newest file, gzipped or not, even behind an old hint', async () => {
    const { project, ice, older, second } = await history();
    project.write('lake/t/metadata/v9.metadata.json', older);
    project.write('lake/t/metadata/v10.gz.metadata.json', gzipSync(ice.metadata()));
    project.write('lake/t/metadata/version-hint.text', '9\n');
    const result = await expectRows(project, ids(1, 2));
    expect(result.snapshots.target.pin).toContain(`Iceberg snapshot ${second},`);
    expect(messagesOf(result)).toContain('version hint of t is out of date');
  });

  it('may be a file without a number, if it follows the others', async () => {
    const { project, ice, first } = await history();
    const log = [{ 'metadata-file': `${ice.location}/metadata/v2.metadata.json` }];
    ice.save('00000001-aaaa-4bbb-8ccc-dddddddddddd', { 'current-snapshot-id': `#${first}`, 'metadata-log': log });
    await expectRows(project, ids(1));
  });

  it('names the current snapshot, which after a rollback is not the last', async () => {
    const { project, ice, first } = await history();
    ice.save('v3', { 'current-snapshot-id': `#${first}` });
    await expectRows(project, ids(1));
    ice.save('v4', { 'current-snapshot-id': -1 });
    await expectRows(project, ids());
  });

  it('gives a chosen snapshot, tag or file with the schema of its day', async () => {
    const { project, ice, first, second } = await history();
    ice.schemas.push([column(1, 'renamed', 'int')]);
    ice.save('v3', { refs: { audited: { type: 'tag', 'snapshot-id': `#${first}` } } });
    for (const t of [first, 'audited', 'v1.metadata.json']) {
      const result = await expectRows(project, ids(1), { lake: { versions: { t } } });
      expect(result.snapshots.target.pin).toContain(`Iceberg snapshot ${first}`);
    }
    await expectUnverified(project, /no snapshot, tag or branch/, {
      lake: { versions: { t: `${second.slice(0, -1)}2` } },
    });
  });

  it.each([
    ['format 4', /format version 4.*Trino/, ({ ice }) => ice.save('v3', { 'format-version': 4 })],
    [
      'a file that is not in the format that its manifest gives',
      /not readable ORC/,
      async ({ ice }) => ice.commit(await ice.file(ids(3), '{id: 1}', { file_format: 'ORC' })),
    ],
    ['another codec', /bzip2.*Trino/, ({ ice }) => Object.assign(ice, { codec: 'bzip2' }).commit()],
    ['rival files', /rival metadata files/, ({ ice }) => ['00003-a', '00003-b'].map((name) => ice.save(name))],
    ['a table that was made again', /more than one table/, ({ ice }) => ice.save('00000-new', { 'table-uuid': 'two' })],
    [
      'a hint beyond its files',
      /hint .* missing/,
      ({ project }) => project.write('lake/t/metadata/version-hint.text', '3'),
    ],
    [
      'its newest file cut short',
      /v2\.metadata\.json is damaged/,
      ({ metadata }) => truncateSync(metadata('v2.metadata.json'), 99),
    ],
    ['a lost manifest', /missing: t\/metadata\/m1\.avro/, ({ metadata }) => rmSync(metadata('m1.avro'))],
    [
      'a manifest cut short',
      /m1\.avro is damaged/,
      ({ metadata }) => truncateSync(metadata('m1.avro'), readFileSync(metadata('m1.avro')).length - 1),
    ],
    [
      'a manifest that ends after its header',
      /lists 0 of its 1 files/,
      ({ metadata }) => {
        const bytes = readFileSync(metadata('m1.avro'));
        truncateSync(metadata('m1.avro'), bytes.indexOf(bytes.subarray(-16)) + 16);
      },
    ],
    ['files without ids or a name mapping', /no field ids/, async ({ ice }) => ice.commit(await ice.file(ids(3), ''))],
  ])('with %s leaves the table unverified', async (_, says, spoil) => {
    const written = await history();
    await spoil(written);
    await expectUnverified(written.project, says);
  });
});

describe('columns', () => {
  it('go by field id at every depth, and take their default only where they are not stored', async () => {
    const point = struct(
      column(5, 'x', 'long'),
      column(4, 'y', 'int'),
      column(9, 'z', 'string', { 'initial-default': 'new' }),
    );
    const { project, ice } = table(
      column(2, 'points', { type: 'list', 'element-id': 3, element: point }),
      column(7, 'n', 'long', { 'initial-default': '#9007199254740993' }),
      column(
        8,
        'm',
        { type: 'map', key: 'string', value: { type: 'list', element: 'date' } },
        { 'initial-default': { keys: ['k'], values: [['2024-02-29']] } },
      ),
    );
    await ice.commit(
      await ice.file(
        'select [{x: 1, y: 2}, null] as old, 1 as key, 0 as n',
        '{key: 1, old: {__duckdb_field_id: 2, element: {__duckdb_field_id: 3, x: 4, y: 5}}, n: 6}',
      ),
      await ice.file('select 2 as id, null::bigint as n', '{id: 1, n: 7}'),
    );
    await expectRows(
      project,
      `select *, map {'k': [date '2024-02-29']} as m from (values (1, [{x: 2, y: 1, z: 'new'}, null], 9007199254740993), (2, null, null)) t(id, points, n)`,
    );
  });

  it('of imported files come from the name mapping and the partition', async () => {
    const { project, ice } = table(
      column(2, 's', struct(column(3, 'a', 'int'))),
      column(4, 'at', 'timestamptz'),
      column(5, 'price', 'decimal(9, 2)'),
    );
    ice.properties['schema.name-mapping.default'] = JSON.stringify([
      { 'field-id': 1, names: ['id', 'key'] },
      { 'field-id': 2, names: ['s'], fields: [{ 'field-id': 3, names: ['b'] }] },
    ]);
    ice.specs.push([identity(4), identity(5, 1001)]);
    const partition = (micros, bytes) => ({ spec: 1, partition: { 1001: ['bytes', bytes], 1000: ['long', micros] } });
    await ice.commit(
      await ice.file('select 1 as key, {a: 0, b: 5} as s', '', partition(-1, Buffer.of(0xff, 0x85))),
      await ice.file('select 2 as key, {a: 0, b: 6} as s', '', partition(null, null)),
    );
    await expectRows(
      project,
      `from (values (1, {a: 5}, timestamp '1969-12-31 23:59:59.999999', -1.23), (2, {a: 6}, null, null)) t(id, s, "at", price)`,
    );
  });

  it('must agree with their partition', async () => {
    const { project, ice } = table();
    ice.specs.push([identity(1)]);
    await ice.commit(await ice.file(ids(1), '{id: 1}', { spec: 1, partition: { 1000: ['int', 2] } }));
    await expectUnverified(project, /value of id that contradicts its partition/);
  });
});

describe('deletes', () => {
  const equal = (ice, sql, fieldIds, equality_ids, more) =>
    ice.file(sql, fieldIds, { content: 2, equality_ids, ...more });

  it('by position reach their own commit, and by equality only older ones', async () => {
    const { project, ice } = table();
    await ice.commit(await ice.file(ids(1, 2, 3, null), '{id: 1}'));
    const own = await ice.file(ids(2, 4, 5), '{id: 1}');
    const later = await ice.file(ids(6), '{id: 1}');
    await ice.commit(
      own,
      await ice.positions(own, [1]),
      await ice.positions(later, [0]),
      await equal(ice, ids(2, 7, null), '{id: 1}', [1]),
    );
    // A compaction gives its file the sequence number of the rows that it holds.
    await ice.commit(later, await ice.file(ids(7, 8), '{id: 1}', { sequence_number: 1 }));
    await expectRows(project, ids(1, 2, 3, 5, 6, 8));
  });

  it('by equality stay in their partition and spec, unless their spec has none', async () => {
    const { project, ice } = table(column(2, 'p', 'long'));
    ice.specs.push(
      [identity(2)],
      [identity(2), { ...identity(1, 1001), transform: 'void' }],
      [{ ...identity(2), transform: 'void' }],
    );
    const within = (p, spec = 1, type = 'int') => ({ spec, partition: { 1000: [type, p] } });
    const rows = (p, spec) => ice.file(ids(1, 2, 3), '{id: 1}', within(p, spec));
    await ice.commit(await rows(10), await rows(20), await rows(null), await rows(10, 2));
    await ice.commit(
      await equal(ice, ids(1), '{id: 1}', [1], within(10, 1, 'long')),
      await equal(ice, ids(2), '{id: 1}', [1], within(null)),
      await equal(ice, ids(3), '{id: 1}', [1], within(null, 3)),
    );
    await expectRows(project, 'from (values (2, 10), (1, 20), (2, 20), (1, null), (1, 10), (2, 10)) t(id, p)');
  });

  it('by equality go by nested and dropped fields, and by those alone', async () => {
    const { project, ice } = table(column(2, 's', struct(column(3, 'a', 'int'), column(4, 'b', 'string'))));
    const fieldIds = '{id: 1, s: {__duckdb_field_id: 2, a: 3, b: 4}}';
    await ice.commit(
      await ice.file("from (values (1, {a: 1, b: 'x'}), (2, {a: 1, b: 'y'}), (3, null)) t(id, s)", fieldIds),
    );
    ice.schemas.push([ID]);
    await ice.commit(
      await equal(ice, "from (values (9, {a: 9, b: 'y'}), (9, {a: 9, b: null})) t(id, s)", fieldIds, [4]),
    );
    await expectRows(project, ids(1));
  });

  it.each([
    ['lacks its column', /lacks the column id/, (ice) => equal(ice, 'select 1 as other', '{other: 2}', [1])],
    ['names an unknown field', /unknown field 2/, (ice) => equal(ice, 'select 1 as other', '{other: 2}', [2])],
    [
      'is not the Avro that it should be',
      /not readable Avro/,
      (ice, data) => ice.positions(data, [0], { file_format: 'AVRO' }),
    ],
    [
      'names a file of another partition',
      /another partition/,
      (ice, data) => ice.positions(data, [0], { spec: 1, partition: { 1000: ['int', 5] } }),
    ],
  ])('leave the table unverified when one %s', async (_, says, write) => {
    const { project, ice } = table();
    ice.specs.push([identity(1)]);
    const data = await ice.file(ids(1), '{id: 1}');
    await ice.commit(data);
    await ice.commit(await write(ice, data));
    await expectUnverified(project, says);
  });
});
