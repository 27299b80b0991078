import { cpSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { loadConfig } from '../../config/load.ts';
import { Interrupted, StateGone } from '../../engines/errors.ts';
import { Scratch } from '../../engines/scratch.ts';
import { Bucket } from '../support/bucket.ts';
import { DeltaWriter, field, metaData, protocol, removal, withVector } from '../support/delta-writer.ts';
import { column, IcebergWriter } from '../support/iceberg-writer.ts';
import { services } from '../support/marts.ts';
import { Project } from '../support/project.ts';

const ids = (...values) => `select unnest([${values}])::int as id`;

/** Pins `lake.t` with an engine of its own, as another worker would. The table is the one that was harvested first. */
async function pinning(project, lake = {}) {
  project.configure({
    connections: { lake: { type: 'files', path: 'lake', ...lake } },
    compare: [{ source: 'lake.s', target: 'lake.t' }],
  });
  const { signal } = new AbortController();
  const open = async () => {
    const scratch = new Scratch(join(project.folder, 'scratch'));
    const engine = await loadConfig(project.configFile).connections.get('lake').open(scratch);
    onTestFinished(() => engine.close());
    return { engine, folder: scratch.path };
  };
  const { tables } = await (await open()).engine.harvest(signal, [{ connection: 'lake', name: 't' }]);
  return async (request = {}) => {
    const { engine, folder } = await open();
    const snapshot = await engine.pin({ subject: tables[0], expectedColumns: [], folder, signal, ...request });
    onTestFinished(() => snapshot.release());
    return snapshot;
  };
}

const tokenOf = async (pin, request?) => (await pin(request)).token();
const rowsOf = async (snapshot) => (await snapshot.session.rows('FROM t ORDER BY ALL')).map((row) => row.join(' '));

/** Leaves the same bytes and modification times at the same paths. */
function replaceByCopy({ lake }) {
  renameSync(lake, `${lake}-first`);
  cpSync(`${lake}-first`, lake, { recursive: true, preserveTimestamps: true });
}

describe("a folder's token", () => {
  async function folder() {
    const project = new Project();
    await project.parquet('t/name=ada/a.parquet', ids(1));
    project.write('lake/t/name=bob/b.csv', 'id\n2\n');
    return { project, pin: await pinning(project) };
  }

  it('is only a digest, and gives the same rows, which are still checked after reading', async () => {
    const { project, pin } = await folder();
    const token = await tokenOf(pin);
    expect(token).toMatch(/^[\da-f]{64}$/);
    const second = await pin({ token });
    expect(await rowsOf(second)).toEqual(['1 ada', '2 bob']);
    await second.verify();
    project.write('lake/t/name=bob/c.csv', 'id\n3\n');
    await expect(second.verify()).rejects.toThrow(Interrupted);
  });

  it.each([
    ['a file is added', (project) => project.write('lake/t/name=bob/c.csv', 'id\n3\n')],
    ['a file is rewritten', (project) => project.write('lake/t/name=bob/b.csv', 'id\n22\n')],
    ['a file is removed', ({ lake }) => rmSync(join(lake, 't/name=bob'), { recursive: true })],
    ['the table is removed', ({ lake }) => rmSync(join(lake, 't'), { recursive: true })],
    ['other files have the same paths', replaceByCopy],
  ])('is refused once %s', async (_, change) => {
    const { project, pin } = await folder();
    const token = await tokenOf(pin);
    change(project);
    await expect(pin({ token })).rejects.toThrow(StateGone);
  });

  it('is neither given nor accepted for a query or a sample', async () => {
    const { pin } = await folder();
    const token = await tokenOf(pin);
    for (const request of [{ subject: 'select * from t' }, { sampleRows: 1 }]) {
      expect(await tokenOf(pin, request)).toBeUndefined();
      await expect(pin({ ...request, token })).rejects.toThrow(StateGone);
    }
  });

  it.skipIf(!services.s3)('holds on S3 until an object is replaced', async () => {
    const bucket = new Bucket();
    await bucket.put('t/a.csv', 'id\n1\n');
    const pin = await pinning(new Project(), bucket.connection());
    const token = await tokenOf(pin);
    expect(await rowsOf(await pin({ token }))).toEqual(['1']);
    await bucket.put('t/a.csv', 'id\n2\n');
    await expect(pin({ token })).rejects.toThrow(StateGone);
  });
});

describe("a Delta table's token", () => {
  const schema = (id) => ({ metaData: { ...metaData([field('id', 'integer')]).metaData, id } });

  async function table() {
    const project = new Project();
    const delta = new DeltaWriter(project);
    const first = withVector(await delta.add('a.parquet', ids(1, 2)), delta.inlineVector([0]));
    const second = await delta.add('b.parquet', ids(3));
    delta.commit(0, protocol(), schema('one'), first, second);
    const pin = await pinning(project);
    return { project, delta, first, second, pin, token: await tokenOf(pin) };
  }

  it('gives its version after a later commit', async () => {
    const { delta, first, pin, token } = await table();
    expect(token).toMatch(/^[\da-f]{64}@0$/);
    delta.commit(1, removal(first), await delta.add('c.parquet', ids(4)));
    expect(await rowsOf(await pin({ token }))).toEqual(['2', '3']);
    expect(await rowsOf(await pin())).toEqual(['3', '4']);
  });

  it('holds when the same version lists its files in another order', async () => {
    const { delta, first, second, pin, token } = await table();
    delta.commit(0, protocol(), schema('one'), second, first);
    expect(await rowsOf(await pin({ token }))).toEqual(['2', '3']);
  });

  it.each([
    ['a file is vacuumed', ({ project }) => rmSync(join(project.lake, 't/a.parquet'))],
    [
      'the table is made again',
      ({ delta, first, second }) => delta.commit(0, protocol(), schema('two'), first, second),
    ],
    [
      'the version deletes other rows',
      ({ delta, first, second }) =>
        delta.commit(0, protocol(), schema('one'), withVector(first, delta.inlineVector([1])), second),
    ],
    ['other files have the same paths', ({ project }) => replaceByCopy(project)],
  ])('is refused once %s', async (_, change) => {
    const made = await table();
    change(made);
    await expect(made.pin({ token: made.token })).rejects.toThrow(StateGone);
  });
});

describe("an Iceberg table's token", () => {
  async function table() {
    const project = new Project();
    const ice = new IcebergWriter(project, column(1, 'id', 'int'));
    const data = await ice.file(ids(1, 2), '{id: 1}');
    await ice.commit(data, await ice.positions(data, [0]));
    return { ice, data, pin: await pinning(project) };
  }

  it('gives its snapshot and its schema after both have changed', async () => {
    const { ice, data, pin } = await table();
    // The snapshot was written under the first schema, and is pinned under the second.
    ice.schemas.push([column(1, 'renamed', 'int')]);
    ice.save('v1');
    const token = await tokenOf(pin);
    expect(token).toMatch(/^[\da-f]{64}@9007199254740991001:1$/);
    ice.schemas.push([column(1, 'renamed_again', 'int')]);
    await ice.commit(await ice.positions(data, [1]), await ice.file(ids(3), '{id: 1}'));
    const second = await pin({ token });
    expect(second.columns.map(({ name }) => name)).toEqual(['renamed']);
    expect(await rowsOf(second)).toEqual(['2']);
    expect(await rowsOf(await pin())).toEqual(['3']);
  });

  it('gives no rows if the table had no snapshot', async () => {
    const project = new Project();
    const ice = new IcebergWriter(project, column(1, 'id', 'int'));
    ice.save('v0');
    const pin = await pinning(project);
    const token = await tokenOf(pin);
    await ice.commit(await ice.file(ids(1), '{id: 1}'));
    expect(await rowsOf(await pin({ token }))).toEqual([]);
  });

  it.each([
    ['the snapshot has expired', { snapshots: [], 'current-snapshot-id': -1 }],
    ['the table is made again', { 'table-uuid': 'two' }],
  ])('is refused once %s', async (_, changed) => {
    const { ice, pin } = await table();
    const token = await tokenOf(pin);
    ice.save('v1', changed);
    await expect(pin({ token })).rejects.toThrow(StateGone);
  });
});
