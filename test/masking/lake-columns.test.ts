import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { findTables, isPersonal } from '../../activities/named-tables.ts';
import { harvestRemotely } from '../../activities/remote-harvest.ts';
import { Home } from '../../app/home.ts';
import { withResources } from '../../app/resources.ts';
import { loadConfig } from '../../config/load.ts';
import { estate } from '../support/estate.ts';
import { Project } from '../support/project.ts';

const STAFF = "select * from (values (1, 'Zqa', 7001), (2, 'Zqb', 7002)) x(id, last_name, salary)";
const NAMES = "select * from (values ('Zqa', 'red'), ('Zqb', 'blue')) x(last_name, kind)";
const RENAMED = { last_name: { target: 'c1' }, salary: { target: 'c2' } };
const { signal } = new AbortController();

const entry = (name, more = {}) => ({ source: `mart.${name}`, target: `lake.${name}`, key: ['id'], ...more });
const exposed = ({ findings }) => findings.flatMap(({ kind, column }) => (kind === 'exposed' ? column : [])).sort();

/** A table as `query` and `extract` get it. */
function opened(project, name, connection = 'lake') {
  return withResources(new Home(project.configFile), async (resources) => {
    const [table] = await findTables({ config: loadConfig(project.configFile), resources, signal }, [
      { connection, name },
    ]);
    return table.pin(async ({ snapshot, rows }) => {
      const names = snapshot.columns.map((column) => column.name);
      const [[count]] = await snapshot.query({ ...rows, columns: ['count(*)'] });
      return { names, personal: names.filter((own) => isPersonal(table, own)), count, notes: table.notes };
    });
  });
}

it.for(['maskedInLake', 'absentInLake'])('%s holds however a column is paired', async (rule) => {
  const project = new Project();
  const entries = {
    bare: { csv: { header: false } },
    inferred: {},
    punctuated: { columns: RENAMED },
    titled: { columns: RENAMED, csv: { skip_rows: 1, delimiter: '~' } },
  };
  const mart = await project.duckMart(
    Object.keys(entries)
      .map((name) => `create table ${name} as ${STAFF}`)
      .join(';'),
  );
  for (const name of ['bare', 'inferred']) project.write(`lake/${name}.csv`, '1,Zqa,7001\n2,Zqb,7002\n');
  project.write('lake/punctuated.csv', 'id,C-1.,C.2\n1,Zqa,7001\n2,Zqb,7002\n');
  project.write('lake/titled.csv', 'Staff of~Zqboss~now\nid~c1~c2\n1~Zqa~7001\n2~Zqb~7002\n');
  const report = await project.check({
    connections: { mart },
    compare: Object.entries(entries).map(([name, more]) => entry(name, more)),
    pii: { [rule === 'maskedInLake' ? 'masked_in_lake' : 'absent_in_lake']: ['name', 'pay'] },
  });
  expect(new Set(report.tables.map(({ verdict }) => verdict))).toEqual(new Set(['equal']));
  expect(exposed(report)).toEqual(
    [
      ...['bare', 'inferred'].flatMap((name) => [`lake.${name}.last_name`, `lake.${name}.salary`]),
      ...['punctuated', 'titled'].flatMap((name) => [`lake.${name}.c1`, `lake.${name}.c2`]),
    ].sort(),
  );
});

it.for([{ header: false }, undefined])('takes no row of data for a header, with csv: %j', async (csv) => {
  const { project, configure, cycle, read, evidence } = await estate([]);
  await project.duckMart(`create table staff as ${NAMES}`);
  configure({ compare: [entry('staff', { key: ['last_name'], csv })] });
  const seen = [];
  const load = async (day, rows) => {
    project.write('lake/staff.csv', rows);
    seen.push(await cycle(day), await read('/catalog?search=lake.staff'));
  };
  await load(0, 'Zqa,red\nZqb,blue\n');
  await load(1, 'Zqb,blue\nZqa,red\n');
  expect([seen[2].tables[0].verdict, seen[2].findings]).toEqual(['equal', []]);
  renameSync(join(project.folder, 'mart.duckdb'), join(project.folder, 'away'));
  await load(2, 'Zqa,red\nZqb,blue\n');
  expect(seen[5].items.map(({ id }) => id)).toContain('lake.staff.last_name');
  expect(JSON.stringify([seen, await evidence()])).not.toMatch(/zq[ab]/i);
});

it('gives the data tools a file as its comparison reads it, on either side', async () => {
  const project = new Project();
  const mart = await project.duckMart(`create table staff as ${NAMES}`);
  project.write('lake/staff.csv', 'Zqa,red\nZqb,blue\n');
  const expected = { names: ['last_name', 'kind'], personal: ['last_name'], count: '2' };
  project.configure({ connections: { mart }, compare: [{ source: 'lake.staff', target: 'mart.staff' }] });
  expect(await opened(project, 'staff')).toMatchObject(expected);
  project.configure({ connections: { mart }, compare: [{ source: 'mart.staff', target: 'lake.staff' }] });
  expect(await opened(project, 'staff')).toMatchObject(expected);

  rmSync(join(project.folder, 'mart.duckdb'));
  expect(await opened(project, 'staff')).toMatchObject(expected);
  rmSync(join(project.folder, '.lakeproof'), { recursive: true });
  await expect(opened(project, 'staff')).rejects.toThrow(/its partner in mart, which cannot be read/);
});

it('has the worker that alone may touch a lake read its files as they are compared', async () => {
  const { project, configure, service, begin, read } = await estate([]);
  await project.duckMart(`create table staff as ${NAMES}`);
  project.write('lake/staff.csv', 'Zqa,red\nZqb,blue\n');
  const lake = { type: 'files', path: 'lake', task_queue: 'near' };
  configure({ connections: { lake }, compare: [entry('staff', { key: ['last_name'] })] });
  const { id, resources } = await service.context('sales');
  await harvestRemotely({ migration: id, cycle: 1 }, 'near', loadConfig(project.configFile), resources, signal);
  await begin(0);
  const { items } = await read('/catalog?search=lake.staff');
  expect(Object.fromEntries(items.map(({ id, pii }) => [id, pii]))).toEqual({
    'lake.staff.last_name': 'name',
    'lake.staff.kind': null,
  });
});
