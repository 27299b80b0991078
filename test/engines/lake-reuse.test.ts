import { copyFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { DeltaWriter, field, metaData, protocol, removal, withVector } from '../support/delta-writer.ts';
import { column, IcebergWriter } from '../support/iceberg-writer.ts';
import { Project } from '../support/project.ts';

const rows = (from) => `select range::int as id, id as a, -id as b from range(${from}, ${from + 1000})`;
const FIELD_IDS = '{id: 1, a: 2, b: 3}';

/** The mart never changes, so only the lake's marks can tell that work must be done again. */
async function cycles(project, sql) {
  const mart = await project.duckMart(`create table t as ${sql}`);
  return () => project.compare(mart, { key: ['id'] }, { reuseFromBytes: 0 });
}

it('a Delta file is read again when its deleted rows, partition or mapping change, and not otherwise', async () => {
  const project = new Project();
  const delta = new DeltaWriter(project);
  const schema = (...stored) => {
    const fields = ['id', 'a', 'b', 'p'].map((name, at) =>
      field(name, 'integer', { 'delta.columnMapping.physicalName': stored[at] }),
    );
    return metaData(fields, ['p'], { 'delta.columnMapping.mode': 'name' });
  };
  const plain = await delta.add('0.parquet', `${rows(0)} union all select 0, 7, 7`, { p: '1' });
  const [first, second] = [
    withVector(plain, delta.fileVector([1000])),
    await delta.add('1.parquet', rows(1000), { p: '1' }),
  ];
  delta.commit(0, protocol(), schema('id', 'a', 'b', 'p'), first, second);
  const cycle = await cycles(project, `select *, 1 as p from (${rows(0)} union all ${rows(1000)})`);
  const spoils = async (version, spoil, mend, changedCells) => {
    delta.commit(version, ...spoil());
    expect((await cycle()).changedCells).toEqual(changedCells);
    delta.commit(version + 1, ...mend());
    expect((await cycle()).verdict).toBe('equal');
  };
  await cycle();
  delta.commit(1, { commitInfo: {} });
  expect((await cycle()).reading.rowsReused.target).toBe(2000);

  // Each change keeps the files, and the number of rows in every segment.
  const other = withVector(plain, delta.inlineVector([0]));
  await spoils(
    2,
    () => [removal(first), other],
    () => [removal(other), first],
    { a: 1, b: 1 },
  );
  await spoils(
    4,
    () => [withVector(plain, delta.fileVector([0]))],
    () => [withVector(plain, delta.fileVector([1000]))],
    { a: 1, b: 1 },
  );
  await spoils(
    6,
    () => [{ add: { ...second.add, partitionValues: { p: '2' } } }],
    () => [second],
    { p: 1000 },
  );
  await spoils(
    8,
    () => [schema('id', 'b', 'a', 'p')],
    () => [schema('id', 'a', 'b', 'p')],
    { a: 1999, b: 1999 },
  );
});

it.each([
  ['position', (ice, data, a) => ice.positions(data, [a === 7 ? 0 : 1])],
  [
    'equality',
    (ice, _, a) => ice.file(`select 5000 as id, ${a} as a`, '{id: 1, a: 2}', { content: 2, equality_ids: [1, 2] }),
  ],
])('an Iceberg file is read again when a %s delete of its rows changes', async (_, deleting) => {
  const project = new Project();
  const ice = new IcebergWriter(project, ...['id', 'a', 'b'].map((name, at) => column(at + 1, name, 'int')));
  const twins = await ice.file('from (values (5000, 7, 0), (5000, 8, 0)) t(id, a, b)', FIELD_IDS);
  await ice.commit(await ice.file(rows(0), FIELD_IDS), twins);
  const deletes = await deleting(ice, twins, 7);
  await ice.commit(deletes);
  const cycle = await cycles(project, `${rows(0)} union all select 5000, 8, 0`);
  expect((await cycle()).verdict).toBe('equal');
  expect((await cycle()).reading.rowsReused.target).toBe(1001);
  copyFileSync((await deleting(ice, twins, 8)).local, deletes.local);
  expect((await cycle()).changedCells).toEqual({ a: 1 });
});
