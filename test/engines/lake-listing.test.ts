import { describe, expect, it } from 'vitest';
import { listFiles } from '../../engines/lake/list-files.ts';
import { disk } from '../../engines/lake/storage/disk.ts';
import { Bucket } from '../support/bucket.ts';
import { DeltaWriter, field, metaData, protocol } from '../support/delta-writer.ts';
import { column, IcebergWriter } from '../support/iceberg-writer.ts';
import { expectRows, expectUnverified, ids } from '../support/lake-expectations.ts';
import { services } from '../support/marts.ts';
import { messagesOf, Project } from '../support/project.ts';

const DATA = 'PAR1';

/** Lists a table of files with the given contents. */
async function listed(files) {
  const project = new Project();
  for (const [name, content] of Object.entries(files)) project.write(`lake/t/${name}`, content);
  const listing = await listFiles(await disk.entry(`${project.lake}/t`), 't');
  return { names: listing.files.map(({ name }) => name.slice(2)), notes: listing.notes.join('\n') };
}

const ofJob = (id, task = 0) => `part-0000${task}-tid-${id}-a-1-1-c000.snappy.parquet`;
const commit = (added, removed = []) => JSON.stringify({ added, removed });
const redshift = (...names) =>
  JSON.stringify({ entries: names.map((name) => ({ url: `s3://old/place/${name}` })) }, null, 2);

describe('transactional folders', () => {
  it.each([
    'delta_1_1/a.parq',
    'base_3/_empty',
    'p=1/q=2/base_12_v345/a.parq',
    'p=1/delete_delta_2_2_0/bucket_00000',
    'delta_10000000_10000001_0000/000000_0',
    'base_-9223372036854775808/000000_0',
    'base_3_$folder$',
  ])('such as %s are refused', async (name) => {
    await expect(listed({ 'a.parquet': DATA, [name]: '' })).rejects.toThrow(/Hive ACID/);
  });

  it('are not seen in the name of one table among others', async () => {
    const project = new Project();
    for (const name of ['base_2024/a', 'orders', 's/delta_1_2/a', 's/fees/a'])
      await project.parquet(`${name}.parquet`, ids(1));
    for (const target of ['lake.base_2024', 'lake.s.delta_1_2'])
      await expectRows(project, ids(1), { entry: { target } });
  });
});

describe("Databricks' markers", () => {
  it('leave out replaced files and failed attempts, and keep those whose markers are gone', async () => {
    const { names, notes } = await listed({
      ...Object.fromEntries([ofJob(1), ofJob(2), ofJob(2, 1), ofJob(3), 'old.parquet'].map((name) => [name, DATA])),
      _committed_1: commit([ofJob(1)]),
      _started_2: '',
      _committed_2: commit([ofJob(2)], [ofJob(1), 'old.parquet']),
      _committed_vacuum4: commit([], ['_started_1']),
    });
    expect(names).toEqual([ofJob(2), ofJob(3)]);
    expect(notes).toMatch(/replaced or never committed were left out/);
  });

  it.each([
    ['no commit', {}, /has no `_committed_`/],
    ['an empty commit', { 'p=2/_committed_1': '' }, /has no `_committed_`/],
    ['a commit that is cut short', { 'p=2/_committed_1': '{"added":["pa' }, /`_committed_` marker in t\/p=.* damaged/],
  ])('refuse a job with %s in one of its partitions', async (_, more, says) => {
    const files = { [`p=1/${ofJob(1)}`]: DATA, 'p=1/_committed_1': commit([ofJob(1)]), 'p=2/_started_1': '' };
    await expect(listed({ ...files, ...more })).rejects.toThrow(says);
  });
});

describe('names', () => {
  it.each(['b.parquet._COPYING_', '000000_0._COPYING_', 'p=1._COPYING_/b.parquet', '.p=1/b.parquet', '.b=1.parquet'])(
    'such as %s are skipped with a warning',
    async (name) => {
      expect(await listed({ 'a.parquet': DATA, [name]: DATA })).toEqual({
        names: ['a.parquet'],
        notes: expect.stringContaining('left out, as Spark does'),
      });
    },
  );

  it('that only resemble those are read', async () => {
    const files = { '_p=1/a.parquet': DATA, license_0000_part_00: DATA };
    const others = { '_temporary/0/b.parquet': DATA, '.hive-staging_1/b': DATA, LICENSE: 'x', 'q.csv.metadata': 'x' };
    expect(await listed({ ...files, ...others })).toEqual({ names: Object.keys(files), notes: '' });
  });

  it('of subfolders that are no partitions bring a warning', async () => {
    expect(await listed({ 'p=1/archive/old/a.parquet': DATA, 'empty/_SUCCESS': '' })).toEqual({
      names: ['p=1/archive/old/a.parquet'],
      notes: expect.stringMatching(/^Subfolders .* Spark and Trino would skip them: t\/p=[^/]*\/archive\.$/),
    });
  });
});

describe('a manifest', () => {
  const data = { 'p=a b/0000_part_00.parquet': DATA, 'p=c/0000_part_00.parquet': DATA };
  const [first, second] = Object.keys(data);
  const lines = (...names) => names.map((name) => `s3://old/place/${encodeURI(name)}\n`).join('');

  describe.each([
    ['manifest', redshift],
    ['venue_manifest', redshift],
    ['export.manifest', redshift],
    ['0b1c-manifest.csv', lines],
    ['_symlink_format_manifest/manifest', lines],
  ])('named %s', (name, write) => {
    it('is no data', async () => {
      expect(await listed({ ...data, [name]: write(first, second) })).toEqual({ names: [first, second], notes: '' });
    });

    it('tells of files that are absent, or that it leaves out', async () => {
      const { names, notes } = await listed({ ...data, [name]: write(first, 'p=c/0001_part_00.parquet') });
      expect(names).toEqual([first, second]);
      expect(notes).toMatch(/are absent: [^,]*parquet\.\nFiles that no manifest names .*: t\/p=[^,]*parquet\.$/);
    });
  });

  it('is told from rows by its content', async () => {
    const files = { 'cargo-manifest.csv': 'id\n1\n', 'manifest.csv': 's3://a/b\nother\n', ship_manifest: DATA };
    expect(await listed(files)).toEqual({ names: Object.keys(files), notes: '' });
  });
});

it('a Delta log beside Iceberg metadata is read, with a warning', async () => {
  const project = new Project();
  const delta = new DeltaWriter(project);
  delta.commit(0, protocol(), metaData([field('id', 'integer')]), await delta.add('a.parquet', ids(1)));
  expect(messagesOf(await expectRows(project, ids(1)))).toBe('');
  const ice = new IcebergWriter(project, column(1, 'id', 'int'));
  await ice.commit(await ice.file(ids(2), '{id: 1}'));
  expect(messagesOf(await expectRows(project, ids(1)))).toMatch(/both a Delta log and Iceberg metadata/);
});

it.skipIf(!services.s3)('markers and manifests count on S3 too', async () => {
  const [project, bucket] = [new Project(), new Bucket()];
  for (const id of [1, 2]) await project.parquet(`t/${ofJob(id)}`, ids(id));
  await project.parquet('t/b.parquet._COPYING_', ids(3));
  project.write('lake/t/_committed_2', commit([ofJob(2)], [ofJob(1)]));
  project.write('lake/t/manifest', redshift(ofJob(2), 'lost.parquet'));
  await bucket.upload(project.lake);
  const options = { lake: bucket.connection() };
  expect(messagesOf(await expectRows(project, ids(2), options))).toMatch(/names files that are absent/);
  await bucket.put('t/_started_3', '');
  await expectUnverified(project, /has no `_committed_`/, options);
  await bucket.put('t/base_3/', '');
  await expectUnverified(project, /Hive ACID/, options);
});

describe('a file that its name leaves out', () => {
  it.each([
    ['readme.txt', 'id,s\n3,c\n', /seem to hold rows/],
    ['part-1.metadata', '{"id":3}\n', /seem to hold rows/],
    ['_000001_0', '3\x01c\n', /were left out, as Spark does/],
    ['_000001_0', 'ORC\0\0', /were left out, as Spark does/],
    ['README', 'Orders, by day.\n', /^$/],
    ['_metadata', 'PAR1\0\0', /^$/],
  ])('such as %s is warned of only if it holds rows', async (name, content, warning) => {
    const { names, notes } = await listed({ 'a.parquet': DATA, [name]: content });
    expect(names).toEqual(['a.parquet']);
    expect(notes).toMatch(warning);
  });

  it('is read if Spark would read it and it has magic bytes', async () => {
    expect((await listed({ 'a.parquet': DATA, 'b.metadata': 'ORC\0\0' })).names).toEqual(['a.parquet', 'b.metadata']);
  });
});

it('a commit that lists an absent file is warned of', async () => {
  const { notes } = await listed({ [ofJob(1)]: DATA, _committed_1: commit([ofJob(1), ofJob(1, 1)]) });
  expect(notes).toMatch(/marker names files that are absent/);
});

it.each([
  [{ content_length: 7, record_count: 3 }, /^$/],
  [{ content_length: 900 }, /another size/],
  [{ record_count: 50 }, /has 2, not 50/],
])('a manifest that says %j is held against its file', async (meta, warning) => {
  const project = new Project();
  project.write('lake/t/0000_part_00', 'id\n1\n2\n');
  project.write('lake/t/manifest', JSON.stringify({ entries: [{ url: 's3://b/0000_part_00', meta }] }));
  const table = await project.compare(await project.duckMart('create table t as select unnest([1, 2]) id'));
  expect(table.verdict).toBe('equal');
  expect(messagesOf(table).match(/A manifest.*/)?.[0] ?? '').toMatch(warning);
});
