import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { column, IcebergWriter } from '../support/iceberg-writer.ts';
import { expectRows, expectUnverified, ids } from '../support/lake-expectations.ts';
import { listen } from '../support/loopback.ts';
import { messagesOf, Project } from '../support/project.ts';

const BASE = '/api/v1/wh%2F1/namespaces';
const SIGN_IN = { client_id: 'reader', client_secret: 'open sesame' };

/** A stand-in for a REST catalog, after its OpenAPI description. Its table is one commit behind the folder. */
async function catalog() {
  const project = new Project();
  const ice = new IcebergWriter(project, column(1, 'id', 'int'));
  ice.location = `file://${join(project.lake, 't')}`;
  const first = await ice.commit(await ice.file(ids(1), '{id: 1}'));
  const second = await ice.commit(await ice.file(ids(2), '{id: 1}'));
  const table = `{"metadata": ${ice.metadata()}}`;
  await ice.commit(await ice.file(ids(3), '{id: 1}'));
  const answers = {
    '/api/v1/config?warehouse=main': { defaults: { prefix: 'other' }, overrides: { prefix: 'wh%2F1' } },
    [BASE]: { namespaces: [['hr']], 'next-page-token': '2' },
    [`${BASE}?pageToken=2`]: { namespaces: [['sales']], 'next-page-token': null },
    [`${BASE}?parent=sales`]: { namespaces: [['sales', 'e u']] },
    [`${BASE}/hr/tables`]: {},
    [`${BASE}/sales/tables`]: { identifiers: [], 'next-page-token': 'more' },
    [`${BASE}/sales/tables?pageToken=more`]: { identifiers: [{ namespace: ['sales'], name: 't' }] },
    [`${BASE}/sales/tables/t`]: table,
    [`${BASE}/sales%1Fe%20u/tables`]: { identifiers: [{ namespace: ['sales', 'e u'], name: 'a/b?' }] },
    [`${BASE}/sales%1Fe%20u/tables/a%2Fb%3F`]: table,
  };
  const state = { token: 'token-1', outages: 0, afterListing: () => {} };
  const address = await listen(async (request, response) => {
    const reply = (status, body) =>
      response.writeHead(status).end(typeof body === 'string' ? body : JSON.stringify(body));
    if (state.outages-- > 0) return reply(503, '');
    if (request.url === '/api/v1/oauth/tokens') {
      const form = new URLSearchParams(await text(request));
      const isKnown =
        form.get('grant_type') === 'client_credentials' && form.get('client_secret') === SIGN_IN.client_secret;
      return isKnown ? reply(200, { access_token: state.token }) : reply(401, { error: form.get('client_secret') });
    }
    if (request.headers.authorization !== `Bearer ${state.token}`)
      return reply(401, { error: { message: request.headers.authorization } });
    if (request.url.endsWith('=more')) state.afterListing();
    return request.url in answers ? reply(200, answers[request.url]) : reply(404, {});
  });
  const lake = (keys, more) => ({
    path: undefined,
    catalog: { url: `${address}/api/`, warehouse: 'main', namespace: 'sales', ...keys },
    ...more,
  });
  return { project, lake, state, first, second };
}

it('lets a query name a table with or without its namespace', async () => {
  const { project, lake } = await catalog();
  const query = { target: 'select * from sales.t semi join t alike using (id)' };
  await expectRows(project, ids(1, 2), { lake: lake(SIGN_IN), entry: { query } });
});

it('reads the state that the catalog names, through an outage and an expired token', async () => {
  const { project, lake, state, second } = await catalog();
  Object.assign(state, { outages: 1, afterListing: () => Object.assign(state, { token: 'token-2' }) });
  const table = await expectRows(project, ids(1, 2), { lake: lake(SIGN_IN) });
  expect(table.snapshots.target.pin).toContain(`Iceberg snapshot ${second},`);
});

it('finds tables in nested namespaces, and reads a chosen snapshot', async () => {
  const { project, lake, first } = await catalog();
  const connection = { type: 'files', ...lake({ token: 'token-1' }, { versions: { t: first } }) };
  const mart = await project.duckMart(`create table t as ${ids(1)}; create table "a/b?" as ${ids(1, 2)}`);
  const { tables } = await project.check({
    connections: { mart, lake: connection },
    compare: [{ source: 'lake.*.*', target: 'mart.{table}' }],
  });
  expect(tables.map(({ source, verdict }) => [source, verdict]).sort()).toEqual([
    ['lake.sales.e u.a/b?', 'equal'],
    ['lake.sales.t', 'equal'],
  ]);
});

it.each([
  ['a wrong token', /refused access/, { token: 'wrong-secret' }],
  ['a wrong client secret', /refused access .*oauth/, { ...SIGN_IN, client_secret: 'wrong-secret' }],
  ['an unknown warehouse', /answered 404 for .*config/, { ...SIGN_IN, warehouse: 'other' }],
])('is unverified with %s', async (_, says, keys) => {
  const { project, lake } = await catalog();
  expect(messagesOf(await expectUnverified(project, says, { lake: lake(keys) }))).not.toContain('wrong-secret');
});
