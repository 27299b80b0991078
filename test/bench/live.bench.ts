import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { lakeproof } from '../support/cli.ts';
import { serverWith } from '../support/live.ts';
import { errorsOf, messagesOf, Project } from '../support/project.ts';
import { COLUMNS, selectRows } from './table.ts';

const ROWS = Number(process.env.ROWS ?? 5_000_000);
const CYCLES = Number(process.env.CYCLES ?? 20);

it('the canary beside the full comparison', async () => {
  const columns = Object.entries(COLUMNS).map((column) => column.join(' '));
  const mart = await serverWith(
    'postgres',
    `create table t (${columns}); insert into t ${selectRows('postgres', 1, ROWS)}`,
  );
  await mart.run('vacuum analyze t');
  const project = new Project().configure({
    connections: { mart: mart.connection },
    compare: [{ source: 'mart.t', target: 'lake.t' }],
  });
  for (const [lake, bump, status] of [
    ['equal', '0', 0],
    ['every amount off', '1', 1],
  ]) {
    await project.parquet('t.parquet', selectRows('duckdb', 1, ROWS, bump));
    for (const flag of ['--sample', '--full']) {
      const { json, ...run } = await lakeproof(project, `check ${flag} --json`);
      expect(run.status).toBe(status);
      console.log(`${lake}, check ${flag}: ${json.tables[0].durationMs / 1000} s for the table`);
    }
  }
});

it('a mart under constant writes, and a change log in Parquet that trails it', async () => {
  const mart = await serverWith(
    'postgres',
    'create table t (id int primary key, v int); insert into t select g, 0 from generate_series(0, 9999) g',
  );
  const project = new Project();
  await project.parquet('t/0.parquet', 'select range::int as id, 0 as v, 0 as change from range(10000)');
  const entry = { source: 'mart.t', target: 'lake.t', latest_by: 'change', lag: '30s' };
  project.configure({ connections: { mart: mart.connection }, compare: [entry] });
  const state = { isOn: true, changes: [] };
  const write = async () => {
    for (let change = 1; state.isOn; change++, await setTimeout(50)) {
      const id = (change * 7919) % 20_000;
      await mart.run(`insert into t values (${id}, ${change}) on conflict (id) do update set v = excluded.v`);
      state.changes.push(`(${id}, ${change}, ${change})`);
    }
  };
  const copy = async () => {
    for (let file = 1; state.isOn; file++) {
      await setTimeout(3000);
      if (state.changes.length === 0) continue;
      await project.parquet('../draft', `from (values ${state.changes.splice(0)}) x(id, v, change)`);
      renameSync(join(project.folder, 'draft'), join(project.lake, `t/${file}.parquet`));
    }
  };
  const running = Promise.all([write(), copy()]);
  try {
    const lags = [];
    for (let cycle = 1; cycle <= CYCLES; cycle++) {
      const [table] = (await lakeproof(project, 'check --json')).json.tables;
      expect([table.verdict, messagesOf(table)]).toEqual(['equal', '']);
      lags.push(`${table.lag?.arrived ?? 0} in ${table.lag?.measuredMs ?? 0} ms`);
    }
    console.log(`rows that arrived: ${lags.join(', ')}`);
    await mart.run('insert into t values (-1, 0)');
    const [table] = (await lakeproof(project, 'check --json')).json.tables;
    expect(errorsOf(table)).toMatchObject([{ kind: 'missing', count: 1, location: { keyRanges: [{ from: '-1' }] } }]);
  } finally {
    state.isOn = false;
    await running;
  }
});
