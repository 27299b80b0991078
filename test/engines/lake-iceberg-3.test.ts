import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { DeleteTargets } from '../../engines/lake/iceberg/delete-targets.ts';
import { column, IcebergWriter, identity } from '../support/iceberg-writer.ts';
import { compareRows, expectRows, expectUnverified, ids } from '../support/lake-expectations.ts';
import { messagesOf, Project } from '../support/project.ts';

function table(...fields) {
  const project = new Project();
  const ice = new IcebergWriter(project, column(1, 'id', 'int'), ...fields);
  ice.version = 3;
  return { project, ice };
}

describe('deletion vectors', () => {
  it('share a file, and replace the position deletes of their own data file only', async () => {
    const { project, ice } = table();
    const [a, b, c] = [
      await ice.file(ids(1, 2, 3), '{id: 1}'),
      await ice.file(ids(4, 5), '{id: 1}'),
      await ice.file(ids(6, 7), '{id: 1}'),
    ];
    await ice.commit(a, b, c, await ice.positions(a, [0]), await ice.positions(c, [0]));
    await expectRows(project, ids(2, 3, 4, 5, 7));
    const gone = { ...a, file_path: `${ice.location}/data/gone.parquet` };
    await ice.commit(...ice.vectors([a, [1, 2]], [gone, [0]], [b, [0]]));
    await expectRows(project, ids(1, 5, 7));
  });

  const flipped = (vector) => {
    const bytes = readFileSync(vector.local);
    bytes[bytes.length - 6] ^= 1;
    writeFileSync(vector.local, bytes);
    return [vector];
  };
  it.each([
    ['a changed bit', /size or checksum is wrong/, flipped],
    ['another offset', /size or checksum is wrong/, (vector) => [{ ...vector, content_offset: 5 }]],
    ['another count', /as many rows/, (vector) => [{ ...vector, record_count: 2 }]],
    ['no data file', /`referenced_data_file` is missing/, (vector) => [{ ...vector, referenced_data_file: null }]],
    ['a twin', /two deletion vectors/, (vector) => [vector, vector]],
    [
      'another scheme',
      /spells its path otherwise/,
      (vector) => [{ ...vector, referenced_data_file: vector.referenced_data_file.replace('s3a', 's3') }],
    ],
  ])('with %s leave the table unverified', async (_, says, spoil) => {
    const { project, ice } = table();
    const data = await ice.file(ids(1, 2), '{id: 1}');
    await ice.commit(data, ...spoil(ice.vectors([data, [1]])[0]));
    await expectUnverified(project, says);
  });
});

describe('the path in a delete', () => {
  it('may add the scheme and host that the manifest lacks', async () => {
    const { project, ice } = table();
    ice.location = '/warehouse/t';
    const [a, b] = [await ice.file(ids(1, 2), '{id: 1}'), await ice.file(ids(3, 4), '{id: 1}')];
    const qualified = (file) => ({ ...file, file_path: `hdfs://name-node:8020${file.file_path}` });
    const referenced_data_file = qualified(a).file_path;
    await ice.commit(
      ...[a, b, await ice.positions(qualified(a), [0], { referenced_data_file })],
      ...ice.vectors([qualified(b), [1]]),
    );
    await expectRows(project, ids(2, 3));
  });

  it('counts only for the file that its manifest entry refers to', async () => {
    const { project, ice } = table();
    const [a, b] = [await ice.file(ids(1), '{id: 1}'), await ice.file(ids(2), '{id: 1}')];
    await ice.commit(a, b, await ice.positions(a, [0], { referenced_data_file: b.file_path }));
    await expectRows(project, ids(1, 2));
  });

  const targetsOf = (recordedPath, named, sequence = 1n) =>
    new DeleteTargets([{ recordedPath, path: recordedPath, sequence }], { path: '/t', name: 't' }).of(named, {
      sequence: 1n,
    });
  const UNIQUE = '00000-0-8a6c3f0e-1b2d-4c5e-9f70-123456789abc-00001.parquet';

  it.each([
    ['s3://b/t/data/0.parquet', 's3a://b/t/data/0.parquet'],
    ['hdfs://one/t/data/0.parquet', 'hdfs://two/t/data/0.parquet'],
    ['hdfs://one/t/data/0.parquet', '/t/data/0.parquet'],
    ['file:/t/data/0.parquet', 'file:///t/data/0.parquet'],
    ['/t/data//0.parquet', 'hdfs://one/t/data/0.parquet'],
    ['/t/data/p=a%3Ab/0.parquet', '/t/data/p=a%253Ab/0.parquet'],
    ['/t/data/p=a+b/0.parquet', '/t/data/p=a%20b/0.parquet'],
    ['/new/t/data/p=1/0.parquet', '/old/place/data/p=1/0.parquet'],
    [`/t/data/${UNIQUE}`, `/elsewhere/${UNIQUE}`],
  ])('is a near miss of %s as %s, unless the file is newer', (recorded, named) => {
    expect(() => targetsOf(recorded, named)).toThrow(/spells its path otherwise/);
    expect(targetsOf(recorded, named, 2n)).toEqual([]);
  });

  it.each([
    ['/t/data/0.parquet', 'hdfs://one/t/data/1.parquet'],
    ['/t/y=1/m=1/000000_0', '/t/y=2/m=1/000000_0'],
    ['/t/a/000000_0', '/t/b/000000_0'],
  ])('is harmless beside %s as %s', (recorded, named) => {
    expect(targetsOf(recorded, named)).toEqual([]);
  });
});

describe('the columns of format 3', () => {
  const NANOS = "timestamp_ns '1969-12-31 23:59:59.999999991'";

  it('keep nanoseconds in files, defaults and partitions, and widen a date', async () => {
    const { project, ice } = table(
      column(2, 'stored', 'timestamp_ns'),
      column(3, 'added', 'timestamp_ns', { 'initial-default': '1969-12-31T23:59:59.999999991' }),
      column(4, 'part', 'timestamp_ns'),
      column(5, 'zoned', 'timestamptz_ns'),
      column(6, 'widened', 'timestamp_ns'),
    );
    ice.specs.push([identity(4), identity(5, 1001)]);
    const write = (nanos) =>
      ice.file(`select 1 as id, ${NANOS} as stored, date '2024-02-29' as widened`, '{id: 1, stored: 2, widened: 6}', {
        spec: 1,
        partition: { 1000: ['long', -9], 1001: ['long', nanos] },
      });
    await ice.commit(await write(2000));
    const rows = (added) => `select 1 as id, ${NANOS} as stored, ${added} as added, ${NANOS} as part,
      timestamptz '1970-01-01 00:00:00.000002+00' as zoned, timestamp '2024-02-29' as widened`;
    await expectRows(project, rows(NANOS));
    expect((await compareRows(project, rows(NANOS.replace('991', '992')))).verdict).toBe('different');
    await ice.commit(await write(2001));
    await expectUnverified(project, /zoned timestamp with nanoseconds/);
  });

  it('are NULL if unknown, and leave out row lineage, under a transform of two columns', async () => {
    const { project, ice } = table(
      column(2, 'u', 'unknown'),
      column(3, 's', { type: 'struct', fields: [column(4, 'a', 'int'), column(5, 'b', 'unknown')] }),
    );
    ice.specs.push([{ name: 'z', transform: 'zorder', 'source-ids': [1, 4], 'field-id': 1000 }]);
    await ice.commit(
      await ice.file(
        'select 1 as id, {a: 2} as s, 7 as _row_id, 8 as _last_updated_sequence_number',
        '{id: 1, s: {__duckdb_field_id: 3, a: 4}, _row_id: 2147483540, _last_updated_sequence_number: 2147483539}',
        { spec: 1, partition: { 1000: ['int', 5] } },
      ),
    );
    const rows = (u) => `select 1 as id, ${u}::text as u, {a: 2, b: null::text} as s`;
    expect(messagesOf(await expectRows(project, rows('null')))).not.toMatch(/_row_id/);
    expect((await compareRows(project, rows("'x'"))).verdict).toBe('different');
  });

  it.each([
    ['variant', `'{"a": 1}'::json::variant`],
    ['geometry(srid:4326)', "'POINT(1 2)'::geometry"],
    ['geography', "'POINT(1 2)'::geometry"],
  ])('of the type %s are unverified unless ignored', async (type, value) => {
    const { project, ice } = table(column(2, 'v', type));
    await ice.commit(await ice.file(`select 1 as id, ${value} as v`, '{id: 1, v: 2}'));
    const rows = "select 1 as id, 'x' as v";
    const result = await compareRows(project, rows);
    expect([result.verdict, messagesOf(result)]).toEqual(['unverified', expect.stringContaining(`the type ${type}`)]);
    await expectRows(project, rows, { entry: { columns: { v: { ignore: 'not read' } } } });
  });
});
