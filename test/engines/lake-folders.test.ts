import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadConfig } from '../../config/load.ts';
import { column, IcebergWriter } from '../support/iceberg-writer.ts';
import { expectRows, expectUnverified, ids } from '../support/lake-expectations.ts';
import { Project } from '../support/project.ts';

describe('a folder is never read as plain files', () => {
  it.each([
    ['t/000000_0', 'SEQ\x06', /SequenceFile format.*Trino/],
    ['t/part.orc', 'ORC', /part.orc is damaged or is not readable ORC/],
    ['t/part.avro', 'Obj\x01', /part.avro is damaged or is not readable Avro/],
    ['t/.hoodie/hoodie.properties', '', /Hudi format.*Trino/],
    ['t/p=1/.hoodie_partition_metadata', '', /Hudi format.*Trino/],
    ['t/p=1/delta_0000001_0000001_0000/_metadata_acid', '', /Hive ACID format.*Trino/],
    ['t/archive/_delta_log/00000000000000000000.json', '', /t\/archive is a table of its own, in Delta format/],
    ['t/_delta_log/.keep', '', /log holds no commits/],
    ['t/metadata/version-hint.text', '', /without a metadata file/],
    ['_delta_log/00000000000000000000.json', '', /is itself a table, in Delta format/],
  ])('when the lake holds %s', async (name, content, says) => {
    const project = new Project();
    await project.parquet('t/part.parquet', ids(1));
    project.write(`lake/${name}`, content);
    await expectUnverified(project, says);
  });

  it('when it is the data folder of an Iceberg table, or has a chosen version', async () => {
    const project = new Project();
    const ice = new IcebergWriter(project, column(1, 'id', 'int'));
    await ice.commit(await ice.file(ids(1), '{id: 1}'));
    await expectUnverified(project, /lake\.t\.data/, { entry: { source: 'lake.t.data', target: 'mart.t' } });
    await project.parquet('plain.parquet', ids(1));
    await expectUnverified(project, /neither a Delta nor an Iceberg/, {
      lake: { versions: { plain: 1 } },
      entry: { target: 'lake.plain' },
    });
  });
});

it('a table goes by its name without the ending that Trino gives its folder', async () => {
  const project = new Project();
  const ice = new IcebergWriter(project, column(1, 'id', 'int'));
  await ice.commit(await ice.file(ids(1), '{id: 1}'));
  const [one, other] = ['a', 'b'].map((digit) => `orders-${digit.repeat(32)}`);
  const copy = (name) => cpSync(join(project.lake, 't'), join(project.lake, name), { recursive: true });
  copy(one);
  await expectRows(project, ids(1), { entry: { target: 'lake.orders' } });
  copy(other);
  await expectUnverified(project, /The name fits orders-a+ and orders-b+/, { entry: { target: 'lake.orders' } });
  await expectRows(project, ids(1), { entry: { target: `lake.${other}` } });
});

describe('the settings', () => {
  const S3 = { endpoint: 'http://127.0.0.1:9000', access_key_id: 'dummy', secret_access_key: 'dummysecret' };
  const load = (lake) =>
    loadConfig(
      new Project().configure({ connections: { lake: { type: 'files', ...lake } } }).configFile,
    ).connections.get('lake');

  it('give a location that changes with the state that is read, and holds no secret', () => {
    expect(load({ path: '/lake' }).location).toBe('files:/lake');
    expect(load({ path: '/lake', versions: { b: 2, a: 1 } }).location).toBe('files:/lake?version.a=1&version.b=2');
    expect(load({ path: 's3a://bucket/a/', s3: { ...S3, session_token: null } })).toMatchObject({
      location: 'files:s3://bucket/a?endpoint=http://127.0.0.1:9000',
      secrets: ['dummysecret'],
    });
  });

  it.each([
    [{}, /`path` is missing/],
    [{ path: 'gs://bucket' }, /other object stores are read through Trino/],
    [{ path: 's3://key:secret@bucket' }, /s3:\/\/bucket\/prefix/],
    [{ path: 's3://bucket', s3: { access_key_id: 'dummy' } }, /both `access_key_id` and `secret_access_key`/],
    [{ path: 's3://bucket', s3: { ...S3, endpoint: '127.0.0.1:9000' } }, /an address such as/],
    [{ path: 's3://bucket', s3: { ...S3, regoin: 'x' } }, /regoin/],
    [{ path: 'lake', catalog: { url: 'http://127.0.0.1:8181' } }, /`path` must be left out/],
  ])('%j are refused', (lake, says) => {
    expect(() => load(lake)).toThrow(says);
  });
});
