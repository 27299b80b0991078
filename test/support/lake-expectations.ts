import { expect } from 'vitest';
import { messagesOf } from './project.ts';

/** Compares `lake.t` with the rows of a query. Even a small table is reused from the project's last comparison. */
export async function compareRows(project, sql, { lake = {}, entry = {} } = {}) {
  const mart = await project.duckMart(`create or replace table t as ${sql}`);
  const connections = { mart, lake: { type: 'files', path: 'lake', ...lake } };
  const { tables } = await project.check(
    { connections, compare: [{ source: 'mart.t', target: 'lake.t', ...entry }] },
    { reuseFromBytes: 0 },
  );
  return tables[0];
}

export async function expectRows(project, sql, options?) {
  const table = await compareRows(project, sql, options);
  expect(table.verdict, messagesOf(table)).toBe('equal');
  return table;
}

export async function expectUnverified(project, says, options?) {
  const table = await compareRows(project, 'select 1 as id', options);
  expect([table.verdict, messagesOf(table)]).toEqual(['unverified', expect.stringMatching(says)]);
  return table;
}

export const ids = (...numbers) => `select unnest(${JSON.stringify(numbers)}::int[]) as id`;
