import { sql } from 'kysely';
import { pino } from 'pino';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Home } from '../../app/home.ts';
import { storeOf } from '../../app/resources.ts';
import { runGateTimer } from '../../app/server/gate-timer.ts';
import { inTransaction } from '../../store/database.ts';
import { openStore } from '../../store/store.ts';
import { estate } from '../support/estate.ts';
import { emptyStore, START, STORES } from '../support/stores.ts';

const QUERIES = { table: '?id=mart.main.t', lineage: '?id=mart.main.t' };
const signersOf = ({ approvals }) => approvals.given.map(({ person }) => person);

describe.each(STORES)('reads, on %s', (kind) => {
  /** A ready gate with one of its two approvals. */
  async function halfApproved() {
    if (kind === 'postgres') vi.stubEnv('LAKEPROOF_STORE', await emptyStore(kind));
    const own = await estate(['t'], { cutover: { approvals: 2 } });
    await own.damage('t', 10.37, 20, 30);
    await own.cycle(0);
    await own.waive();
    await own.approve('lead');
    const setMaxAge = (days) => own.configure({ cutover: { max_age: days && `${days}d` } });
    return { ...own, setMaxAge };
  }

  /** Every GET that the OpenAPI document lists, with its status. */
  async function readEverything({ server }, token) {
    const { paths } = (await server.inject('/openapi.json')).json();
    const statuses = {};
    // The log of users is for admins, suggestions for engineers, and a download for whoever read its rows.
    const isForViewers = (path) => !/^\/api\/audit$|\/suggestions$|\{reading}/.test(path);
    for (const path of Object.keys(paths).filter((own) => paths[own].get && isForViewers(own))) {
      const url = path.replace('{name}', 'sales').replace('{id}', '1') + (QUERIES[path.split('/').at(-1)] ?? '');
      statuses[path] = (await server.inject({ url, headers: { authorization: `Bearer ${token}` } })).statusCode;
    }
    expect(Object.keys(statuses).length).toBeGreaterThan(15);
    expect(Object.entries(statuses).filter(([, status]) => status !== 200)).toEqual([]);
  }

  async function contentsOf({ database }) {
    const contents = {};
    for (const { name } of await database.introspection.getTables())
      contents[name] = (await sql`SELECT * FROM ${sql.table(name)}`.execute(database)).rows;
    return contents;
  }

  /** Returns the function that commits. */
  function holdWriteLock(store) {
    return new Promise((locked) => {
      const ended = inTransaction(store.database, () => new Promise((commit) => locked(() => commit() ?? ended)));
    });
  }

  const stoppedTimer = (own) => {
    const stopping = new AbortController();
    const timer = runGateTimer(own.service, pino({ level: 'warn' }), stopping.signal);
    stopping.abort();
    return timer;
  };

  it('write nothing, though the config has changed and an approval no longer counts', async () => {
    const own = await halfApproved();
    own.setMaxAge(2);
    const before = await contentsOf(own.store);
    await readEverything(own, own.tokens.viewer);
    expect(signersOf(await own.read())).toEqual([]);
    expect((await own.read('/changes')).map(({ number }) => number)).toEqual([2, 1]);
    expect(before.approvals).toHaveLength(1);
    expect(await contentsOf(own.store)).toEqual(before);
  });

  it.each(['this', 'another'])('answer while %s connection holds the write lock, and writers wait', async (which) => {
    const own = await halfApproved();
    const holder = which === 'this' ? own.store : await openStore(storeOf(new Home(own.project.configFile)));
    if (which !== 'this') onTestFinished(holder.close);
    const commit = await holdWriteLock(holder);
    // More than PostgreSQL's pool has connections.
    const writes = [1, 2, 3, 4, 5].map(() =>
      own.store.audit.append('sales', { at: START, kind: 'request', summary: 's' }),
    );
    own.setMaxAge(2);
    await readEverything(own, own.tokens.viewer);
    expect(await own.store.read(({ audit }) => audit.entries('sales', { kind: 'request' }))).toEqual([]);
    await commit();
    await Promise.all(writes);
    expect(await own.audit('request')).toHaveLength(5);
  });

  it('see one state of the store, and cannot write', async () => {
    const own = await halfApproved();
    await own.service.read('sales', async (context) => {
      await own.store.users.remove('lead', { by: 'owner', at: START });
      expect((await context.gateStatus()).approvals).toHaveLength(1);
    });
    expect(signersOf(await own.read())).toEqual([]);
    const writing = own.store.read(({ database }) => database.deleteFrom('approvals').execute());
    await expect(writing).rejects.toThrow(/read.?only/);
  });

  it('an approval that only a read has seen lapse stays lapsed when the edit is undone', async () => {
    const own = await halfApproved();
    // Neither this edit nor its undoing loosens anything, so only the lapse stands in the way of the cutover.
    own.configure({ schedule: { cron: '0 7 * * *' } });
    const { lapsed } = (await own.read()).approvals;
    expect(lapsed).toMatchObject([{ person: 'lead', why: 'the evidence that it signed has changed' }]);
    own.setDay(0.1);
    own.configure({ schedule: undefined });
    const { approvals, digest } = await own.read();
    expect([approvals.given, approvals.lapsed]).toEqual([[], lapsed]);
    // A refusal rolls its transaction back.
    expect((await own.approve('second', { digest: 'stale' })).status).toBe(409);
    const status = (await own.approve('second', { digest })).body;
    expect([status.phase, signersOf(status), status.approvals.lapsed]).toEqual(['validating', ['second'], lapsed]);
    expect([(await own.audit('config')).length, (await own.audit('approval_lapsed')).length]).toEqual([3, 1]);
  });

  it('a lead cannot accept another config under the number that they read', async () => {
    const own = await halfApproved();
    own.setMaxAge(20);
    const [{ number }] = await own.read('/changes');
    own.setMaxAge(200);
    const { status, body } = await own.api('lead', `/changes/${number}/accept`, { reason: 'r' });
    expect([status, body.error]).toEqual([409, expect.stringContaining('at version 3, not 2')]);
  });

  it('a version that a cycle has stored since it was read is not stored again', async () => {
    const own = await halfApproved();
    own.setMaxAge(2);
    await own.read();
    await own.begin(1);
    own.setMaxAge(1);
    await own.begin(1);
    await stoppedTimer(own);
    expect((await own.store.configVersions.list(1)).map(({ number }) => number)).toEqual([3, 2, 1]);
  });

  it('the timer records and announces, once, what reads have found', async () => {
    const own = await halfApproved();
    const told = async (text) => (await own.notices()).filter((notice) => notice.includes(text)).length;
    expect(await told('is ready')).toBe(1);
    for (const day of [30, 0]) {
      own.setDay(day);
      expect(await own.isReady()).toBe(day === 0);
      expect(await told('is ready')).toBe(1);
      await stoppedTimer(own);
    }
    expect(await told('is ready')).toBe(2);

    own.setMaxAge(2);
    await own.read();
    own.setMaxAge(undefined);
    for (const _ of [1, 2]) await stoppedTimer(own);
    expect([await told('lapsed'), (await own.audit('config')).length]).toEqual([1, 3]);
  });
});
