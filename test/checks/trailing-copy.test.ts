import { setTimeout } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { serverWith } from '../support/live.ts';
import { services } from '../support/marts.ts';
import { errorsOf, messagesOf, Project } from '../support/project.ts';
import { until } from '../support/waiting.ts';

const TABLE = `create table t (id int primary key, amount numeric(10, 2), written_at timestamp);
  insert into t select g, g, '2024-01-01' from generate_series(1, 2000) g`;
const DELAY_MS = 150;

/** A writer that never rests, and a copy that applies each of its statements to the lake a little later. */
async function liveMart(statementFor) {
  const [mart, lake] = [await serverWith('postgres', TABLE), await serverWith('postgres', TABLE)];
  for (const server of [mart, lake]) await server.run('set synchronous_commit = off');
  const log = [];
  const state = { isOn: true, copied: 0 };
  const write = async () => {
    while (state.isOn) {
      const sql = statementFor(log.length + 1, `'${new Date().toISOString()}'`);
      await mart.run(sql);
      log.push({ sql, at: Date.now() });
      await setTimeout(15);
    }
  };
  const copy = async () => {
    for (; state.isOn; await setTimeout(5))
      for (; log[state.copied]?.at + DELAY_MS <= Date.now(); state.copied++) await lake.run(log[state.copied].sql);
  };
  const running = Promise.all([write(), copy()]);
  onTestFinished(async () => {
    state.isOn = false;
    await running;
  });
  await until(() => state.copied > 0);
  const project = new Project();
  const check = async (entry, options?) => {
    const connections = { mart: mart.connection, lake: lake.connection };
    const compare = [{ source: 'mart.t', target: 'lake.t', totals: { sum: 'amount' }, ...entry }];
    return (await project.check({ connections, compare }, { reuseFromBytes: 0, ...options })).tables[0];
  };
  const caughtUp = (written = log.length + 1) => until(() => state.copied >= written);
  return { mart, check, caughtUp };
}

describe.skipIf(!services.postgres)('a mart under constant writes with a trailing copy', () => {
  it('raises no false alarm in 20 cycles, and the one row that the copy loses is reported', async () => {
    const { mart, check, caughtUp } = await liveMart(
      (step, now) =>
        [
          `insert into t values (${2000 + step}, ${step}.25, ${now})`,
          `update t set amount = amount + 0.01, written_at = ${now} where id = ${(step * 7) % 2000}`,
          `delete from t where id = ${2000 + step - 602}`,
        ][step % 3],
    );
    let arrived = 0;
    for (let cycle = 1; cycle <= 20; cycle++) {
      const table = await check({ lag: '50s' });
      expect([table.verdict, messagesOf(table)]).toEqual(['equal', '']);
      arrived += table.lag?.arrived ?? 0;
    }
    expect(arrived).toBeGreaterThanOrEqual(20);

    await mart.run("insert into t values (-1, 9.99, '2024-01-01')");
    // Waiting for the copy keeps its delay below the lag, however busy this machine is.
    const table = await check({ lag: '1s' }, { onWait: () => caughtUp() });
    expect([table.verdict, errorsOf(table), errorsOf(table, 'totals')]).toMatchObject([
      'different',
      [{ kind: 'missing', count: 1, location: { keyRanges: [{ from: '-1', to: '-1' }] } }],
      [{ amount: '9.99' }],
    ]);
  }, 300_000);

  it('sees a row arrive that is rewritten far more often than the lake trails', async () => {
    const { check } = await liveMart((step) => `update t set amount = ${step}.5 where id = 1`);
    const table = await check({ lag: '100s' });
    expect([table.verdict, messagesOf(table)]).toEqual(['equal', '']);
  });
});
