import { Project } from './project.ts';

/** A migration named `sales` over one table that agrees, with a gate that one clean cycle opens. */
export async function smallMigration(overrides = {}) {
  const project = new Project();
  const mart = await project.duckMart(
    'create table t (id int primary key, v int); insert into t values (1, 10), (2, 20)',
  );
  await project.parquet('t.parquet', 'select * from (values (1, 10), (2, 20)) x(id, v)');
  const config = {
    connections: { mart },
    compare: [{ source: 'mart.*', target: 'lake.*' }],
    cutover: { clean_cycles: 1, min_days: 1 },
    ...overrides,
  };
  return Object.assign(project.configure(config), { config });
}
