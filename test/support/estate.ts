import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { MockActivityEnvironment } from '@temporalio/testing';
import { DefaultLogger } from '@temporalio/worker';
import { pino } from 'pino';
import { onTestFinished } from 'vitest';
import { createActivities } from '../../activities/activities.ts';
import { evidenceOf } from '../../app/evidence/document.ts';
import { reportHtml } from '../../app/evidence/report.ts';
import { Home } from '../../app/home.ts';
import { withResources } from '../../app/resources.ts';
import { createHttpServer } from '../../app/server/http.ts';
import { Service } from '../../app/service.ts';
import { ConfigFiles } from '../../config/files.ts';
import { Project } from './project.ts';
import { DAY, START } from './stores.ts';

export const WILDCARD = { source: 'mart.*', target: 'lake.*' };
const ROWS = 'select * from (values (1, 10.00), (2, 20.00), (3, 30.00)) x(id, amount)';
const PEOPLE = {
  viewer: ['viewer'],
  engineer: ['engineer'],
  lead: ['lead', 'finance'],
  second: ['lead', 'finance'],
  third: ['lead', 'platform'],
};
/** The server takes this as a Temporal that does not answer, so only what the store knows is asked of it. */
const NO_TEMPORAL = { options: {}, withDeadline: () => Promise.reject(new Error('no Temporal')) };

/**
 * A migration whose real activities, store and API run in this process, under a clock that the test sets. Each of
 * `tables` starts out equal in a DuckDB mart and a Parquet lake. Days count from 1 January 2025.
 */
export async function estate(tables, config = {}) {
  const project = new Project();
  const load = (table, rows = ROWS) => project.parquet(`${table}.parquet`, rows);
  const create = async (table, rows = ROWS) => {
    await project.duckMart(`create or replace table ${table} as ${rows}`);
    await load(table, rows);
  };
  for (const table of tables) await create(table);
  const mart = await project.duckMart('select 1');
  let written = { compare: [{ ...WILDCARD, key: ['id'] }] };
  const configure = ({ connections, cutover, ...rest }) => {
    written = {
      ...written,
      ...rest,
      connections: { mart, ...written.connections, ...connections },
      cutover: { clean_cycles: 1, min_days: 1, ...written.cutover, ...cutover },
    };
    project.configure(written);
  };
  configure(config);

  const home = new Home(project.configFile);
  const resources = await new Promise((opened, failed) => {
    let close = () => undefined;
    const open = withResources(home, (own) => {
      opened(own);
      return new Promise((done) => {
        close = done;
      });
    }).catch(failed);
    onTestFinished(() => close() ?? open);
  });
  const { store } = resources;
  let day = 0;
  const now = () => Math.round(START + day * DAY);
  const configs = new ConfigFiles(project.configFile);
  const service = new Service(configs, resources, NO_TEMPORAL, undefined, now);
  const server = createHttpServer({
    service,
    home,
    urls: [],
    isHealthy: async () => true,
    log: pino({ level: 'error' }),
  });
  const tokens = {};
  for (const [name, [role, ...groups]] of Object.entries(PEOPLE)) {
    await store.users.add({ name, role, groups }, { by: 'owner', at: START });
    tokens[name] = await store.users.issue(name, 'token', { by: 'owner', at: START });
  }
  const migration = (await store.decisions.open('sales', START)).id;

  /** A body makes it a POST. */
  const api = async (person, path, body?, headers = {}) => {
    const response = await server.inject({
      method: body ? 'POST' : 'GET',
      url: `/api/migrations/sales${path}`,
      headers: { authorization: `Bearer ${tokens[person]}`, ...headers },
      payload: body,
    });
    return { status: response.statusCode, body: response.json() };
  };
  /** Throws unless it is carried out. */
  const must = async (person, path, body?) => {
    const answer = await api(person, path, body);
    if (answer.status !== 200) throw new Error(`${path}: ${answer.status} ${JSON.stringify(answer.body)}`);
    return answer.body;
  };
  const read = (path = '') => must('viewer', path);

  const activities = createActivities(configs, resources, now);
  const context = new MockActivityEnvironment(undefined, { logger: new DefaultLogger('ERROR') });
  let cycles = 0;
  /** Gives every table one look, and leaves the cycle running. */
  const begin = (on = day, only?, asOf?) => {
    day = on;
    const ref = { migration, cycle: ++cycles, only, asOf };
    return context.run(async () => {
      const { batches } = await activities.planTables({ ref, full: true, waitedMs: 0 });
      for (let batch = 0; batch < batches; batch++) await activities.compareTables({ ref, batch });
      return ref;
    });
  };
  const review = () => context.run(() => activities.review({ migration }));
  const cycle = async (on?, only?, asOf?) => {
    const ref = await begin(on, only, asOf);
    await context.run(() => activities.recordCycle(ref));
    await review();
    return store.cycles.report(ref);
  };

  const findings = async () => (await read('/findings')).items.filter(({ severity }) => severity === 'error');
  const propose = async (terms = {}) =>
    must('engineer', '/waivers', { finding: (await findings())[0].id, until: '2025-12-31', reason: 'r', ...terms });
  const evidence = async () => evidenceOf(await service.context('sales'));
  return {
    ...{ project, store, tokens, configure, create, load, api, must, read, begin, cycle, findings, propose, evidence },
    server,
    service,
    review,
    drop: (table) => project.duckMart(`drop table ${table}`),
    unload: (table) => rmSync(join(project.lake, `${table}.parquet`)),
    /** The usual rows with other amounts. */
    damage: (table, ...amounts) =>
      load(table, `select id, [${amounts.join(', ')}][id]::decimal(12, 2) as amount from (${ROWS})`),
    setDay: (on) => {
      day = on;
    },
    blockers: async () => (await read()).gate.blockers,
    isReady: async () => (await read()).gate.ready,
    approve: (person, more) => api(person, '/approve', { reason: 'r', ...more }),
    excuse: (names, more) => must('lead', '/excuses', { tables: names, reason: 'retired', ...more }),
    waive: async (terms) => must('lead', `/waivers/${(await propose(terms)).id}/accept`, {}),
    acceptConfig: async () => must('lead', `/changes/${(await read('/changes'))[0].number}/accept`, { reason: 'r' }),
    notices: async () => (await store.notices.due('sales', Number.MAX_SAFE_INTEGER)).map(({ text }) => text),
    audit: async (kind) => (await store.audit.entries('sales', { kind })).map(({ summary }) => summary),
    report: async () => reportHtml(await evidence(), 'key'),
  };
}
