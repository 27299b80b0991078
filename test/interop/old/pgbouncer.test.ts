import { sql } from 'kysely';
import { describe, expect, it, onTestFinished } from 'vitest';
import { inTransaction } from '../../../store/database.ts';
import { Leases } from '../../../store/leases.ts';
import { runCases } from '../../conformance/cases.ts';
import { EVERYTHING, engineContract } from '../../contract/suite.ts';
import { serverWriter } from '../../contract/writers.ts';
import { startPgBouncer } from '../../services/servers.ts';
import { services } from '../../support/marts.ts';
import { messagesOf, Project } from '../../support/project.ts';
import { ledger } from '../../support/stores.ts';
import { inPlaceOf, martWith, stopsScanning } from './shared.ts';

describe.skipIf(!services.postgres).each(['session', 'transaction'])('PgBouncer with %s pooling', (mode) => {
  // It resets a connection whenever it takes it back, so whatever is set for a session is lost.
  const settings = { pool_mode: mode, server_reset_query_always: 1, server_round_robin: 1, server_idle_timeout: 2 };
  inPlaceOf('postgres', ({ folder, usual }) => startPgBouncer(folder, usual.port, settings));

  describe('the contract', () => engineContract(() => serverWriter('postgres'), EVERYTHING));
  runCases('types.yaml', ['postgres']);
  stopsScanning('postgres');

  it("keeps the URL's schema, which the pooler would refuse at the login", async () => {
    const mart = await martWith(
      'postgres',
      'create schema sales; create table sales.t as select 1 as id; create table t as select 2 as id',
    );
    const project = new Project();
    await project.parquet('t.parquet', 'select 1 as id');
    const connection = { type: 'postgres', url: `${mart.url}?options=-csearch_path%3Dsales` };
    const table = await project.compare(connection, { query: { source: 'select * from t' } });
    expect(table.verdict, messagesOf(table)).toBe('equal');
  });

  it('holds the store', async () => {
    const { store, runCycle, streaks } = await ledger('postgres');
    for (const day of [0, 1]) await runCycle(day, { t: 'equal' });
    expect(await streaks(1)).toEqual([2]);

    const limit = sql`SELECT current_setting('idle_in_transaction_session_timeout') AS value`;
    expect((await inTransaction(store.database, (own) => limit.execute(own))).rows).toEqual([{ value: '1min' }]);

    const leases = new Leases(store.database);
    const lease = await leases.tryAcquire('mart', 2, 2);
    onTestFinished(() => lease.release());
    expect(await leases.tryAcquire('mart', 1, 2)).toBeUndefined();
  });
});
