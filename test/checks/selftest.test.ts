import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Home } from '../../app/home.ts';
import { runSelftest } from '../../app/local-selftest.ts';
import { withResources } from '../../app/resources.ts';
import { loadConfig } from '../../config/load.ts';
import { lakeproof } from '../support/cli.ts';
import { serverWith } from '../support/live.ts';
import { services } from '../support/marts.ts';
import { Project } from '../support/project.ts';

const table = (
  timestamp,
) => `create table t (id int primary key, amount decimal(10, 2), seen ${timestamp}, note varchar(9), day date);
  insert into t values (1, 10.50, '2024-01-01 10:00:00', null, '2024-01-01'), (2, 20, '2024-01-02 00:00:00', 'b', '2024-01-02'),
  (3, 30, '2024-01-03 10:00:00', 'c', '2024-01-03')`;
const ON_SERVER = {
  mysql: table('datetime'),
  postgres: `set time zone 'UTC'; create type label as enum ('b', 'c'); ${table('timestamptz').replace('varchar(9)', 'label')}`,
};
const CSV =
  'id,amount,seen,note,day\n1,10.5,2024-01-01 10:00:00,,2024-01-01\n2,20,2024-01-02 00:00:00,b,2024-01-02\n3,30,2024-01-03 10:00:00,c,2024-01-03\n';
const LOOSE = {
  amount: { tolerance: '0.01' },
  seen: { tolerance: '1ms' },
  note: { empty_is_null: true },
  day: { ignore: 'derived' },
};

const selftest = (project) =>
  withResources(new Home(project.configFile), (resources) =>
    runSelftest(loadConfig(project.configFile), resources, [], { signal: new AbortController().signal }),
  );

async function projectWith(lake) {
  const project = new Project();
  const connections = { mart: await project.duckMart(table('timestamp')) };
  if (lake === 'csv' || lake === 'parquet') project.write(lake === 'csv' ? 'lake/t.csv' : 't.csv', CSV);
  else connections.lake = (await serverWith(lake, ON_SERVER[lake])).connection;
  if (lake === 'parquet')
    await project.parquet(
      't.parquet',
      `select * replace (amount::decimal(10, 2) as amount) from '${join(project.folder, 't.csv')}'`,
    );
  const trials = async (entry, outcome) => {
    project.configure({ connections, compare: [{ source: 'mart.t', target: 'lake.t', ...entry }] });
    const { tables } = await selftest(project);
    expect(tables[0].problem).toBeUndefined();
    return tables[0].trials
      .filter((trial) => trial.outcome === outcome)
      .map(({ column, fault, reason }) => [column, fault, reason].filter(Boolean).join(' '));
  };
  return Object.assign(project, { trials });
}

it('a doubled row is no fault in a change log', async () => {
  const { trials } = await projectWith('parquet');
  expect(await trials({ latest_by: 'seen' }, 'untested')).toEqual([expect.stringMatching(/^doubled_row a change log/)]);
});

describe.each(['parquet', 'csv', 'postgres', 'mysql'])('on a %s lake', (lake) => {
  it.skipIf(!['parquet', 'csv'].includes(lake) && !services[lake])(
    'strict options catch every fault, and loose ones miss theirs',
    async () => {
      const { trials } = await projectWith(lake);
      expect(await trials({ strategy: 'fingerprint' }, 'caught')).toEqual([
        ...['dropped_row', 'doubled_row', 'id one_unit', 'amount one_cent', 'seen one_microsecond'],
        ...['note null_to_empty', 'note other_text', 'day one_day'],
      ]);
      expect(await trials({ columns: LOOSE, where: 't.id <> 3' }, 'missed')).toEqual([
        'dropped_filtered_row target where: t.id <> 3',
        'amount one_cent tolerance: 0.01',
        'seen one_microsecond tolerance: 1ms',
        'note null_to_empty empty_is_null: true',
        `day ${lake === 'csv' ? 'other_text' : 'one_day'} ignore: derived`,
      ]);
    },
  );
});

it('statistics are tried on the whole table, expressions see the fault, and a difference hides none', async () => {
  const { trials } = await projectWith('parquet');
  expect(
    await trials(
      {
        checks: ['statistics'],
        statistics_tolerance: { sum: '1%', min: '0.5' },
        columns: { id: { ignore: 'x' } },
      },
      'missed',
    ),
  ).toEqual([
    expect.stringMatching(/^id one_unit .*ignore: x/),
    expect.stringMatching(/^amount one_cent statistics_tolerance: .*checks: statistics$/),
    expect.stringMatching(/^seen one_microsecond .*min: 0.5/),
  ]);
  const rounded = { source: 'floor(amount)', target: 'floor(amount)' };
  expect(await trials({ columns: { amount: { expression: rounded } } }, 'missed')).toEqual([
    expect.stringMatching(/^amount one_cent source expression/),
  ]);
  const wrong = {
    columns: {
      amount: { expression: { target: 'amount + 1' }, tolerance: '0.5' },
      seen: { expression: { target: 'null::timestamp' } },
    },
  };
  expect(await trials(wrong, 'untested')).toEqual(['seen one_microsecond the rows differ already']);
});

it('`selftest` writes nothing, and its exit status says whether a fault is missed', async () => {
  const project = await projectWith('parquet');
  const bytes = () =>
    ['lake/t.parquet', 'mart.duckdb'].map((file) => readFileSync(join(project.folder, file), 'latin1'));
  const before = bytes();
  await project.trials({ columns: { amount: LOOSE.amount } }, 'missed');
  const { status, stdout } = await lakeproof(project, 'selftest t');
  expect([status, stdout]).toEqual([
    1,
    expect.stringMatching(/7 faults caught, 1 missed\n +missed +amount +one cent more +tolerance: 0.01/),
  ]);
  expect(await lakeproof(project, 'selftest t nope')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('nope matches no'),
  });
  expect(bytes()).toEqual(before);
});

it.skipIf(!services.postgres)('a fault that the lake refuses is untested, and the others are still tried', async () => {
  const sql = 'create table t (id int primary key, most int, v int); insert into t values (1, 2147483647, 1)';
  const project = new Project();
  const connections = { mart: await project.duckMart(sql), lake: (await serverWith('postgres', sql)).connection };
  project.configure({ connections, compare: [{ source: 'mart.t', target: 'lake.t' }] });
  const { outcome, tables } = await selftest(project);
  expect([outcome, tables[0].trials.slice(-2)]).toMatchObject([
    'caught',
    [
      { column: 'most', outcome: 'untested', reason: expect.stringContaining('out of range') },
      { column: 'v', outcome: 'caught' },
    ],
  ]);
});

it('proves nothing where no fault can be injected', async () => {
  const project = new Project();
  const mart = await project.duckMart('create table t (id int primary key, batch int)');
  await project.parquet('t.parquet', 'select 1 as id where false');
  project.configure({
    connections: { mart },
    compare: [{ source: 'mart.t', target: 'lake.t', columns: { batch: { ignore: 'bookkeeping' } } }],
  });
  const { outcome, tables } = await selftest(project);
  expect([outcome, tables[0].trials.at(-1)]).toMatchObject(['unverified', { column: 'batch', outcome: 'untested' }]);
});
