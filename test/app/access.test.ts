import { readdirSync, readFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import Ajv from 'ajv/dist/2020.js';
import { describe, expect, it } from 'vitest';
import { addUser, apiOf, recorded, SALES } from '../support/api.ts';
import { lakeproof, serve } from '../support/cli.ts';
import { services } from '../support/marts.ts';
import { Project } from '../support/project.ts';
import { smallMigration } from '../support/small-migration.ts';

/** The least role for each change, as docs/access.md gives it. */
const CHANGES = {
  viewer: ['catalog/needs'],
  engineer: [
    'preview',
    'start',
    'run',
    'pause',
    'resume',
    'findings/assign',
    'findings/{id}/assign',
    'findings/{id}/comments',
    'findings/{id}/differences',
    'waivers',
    'catalog/confirm',
    'suggestions/search',
    'suggestions/diff',
    'suggestions/apply',
  ],
  lead: [
    'abort',
    'reveal',
    'waivers/{id}/accept',
    'waivers/{id}/revoke',
    'approve',
    'reject',
    'accept',
    'incidents',
    'excuses',
    'excuses/revoke',
    'changes/{id}/accept',
    'catalog/dismiss',
  ],
  admin: ['/users', '/users/{name}'],
};
/** Any other is for viewers. */
const READS = { suggestions: 'engineer', '/audit': 'admin' };
const ROLES = Object.keys(CHANGES);

const operationsOf = ({ paths }) =>
  Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({
      path: path.slice('/api'.length),
      method: method.toUpperCase(),
      ...operation,
    })),
  );

/** `fetch` does not let a caller set Host. */
function rawGet(url, headers) {
  return new Promise((resolve, reject) =>
    request(url, { headers }, (response) => resolve(response.resume().statusCode))
      .on('error', reject)
      .end(),
  );
}

describe.skipIf(!services.temporal)('access', () => {
  it('every route needs a sign-in and its role, and answers as /openapi.json says', async () => {
    const project = new Project();
    const mart = await project.duckMart(
      "create table t (id int primary key, email text); insert into t values (1, 'zq1@example.com'); create view v as select email from t",
    );
    await project.parquet('t.parquet', "select 1 as id, 'zq2@example.com' as email");
    project.configure({ connections: { mart }, compare: [{ source: 'mart.*', target: 'lake.*' }] });
    const server = await serve(project);
    const owner = apiOf(project, server);
    const as = {};
    for (const role of ROLES)
      as[role] = apiOf(project, server, (await owner('/users', { name: `a ${role}`, role })).body.token);
    const operations = operationsOf(await (await fetch(`${server.url}/openapi.json`)).json());

    const changes = operations.filter(({ method }) => method !== 'GET');
    const shortName = ({ path }) => path.replace('/migrations/{name}/', '');
    expect(changes.map(shortName).sort()).toEqual(Object.values(CHANGES).flat().sort());
    for (const operation of operations) {
      // No migration has this name, so a call that is let through changes nothing.
      const path = operation.path.replace('{name}', 'none').replace('{id}', '1');
      const call = async (api) =>
        (await api(path, operation.method === 'POST' ? {} : undefined, operation.method)).status;
      expect(await call(apiOf(project, server, 'wrong')), path).toBe(401);
      const least =
        operation.method === 'GET'
          ? ROLES.indexOf(READS[shortName(operation)] ?? 'viewer')
          : ROLES.findIndex((role) => CHANGES[role].includes(shortName(operation)));
      for (const [rank, role] of ROLES.entries())
        expect((await call(as[role])) === 403, `${role} ${path}`).toBe(rank < least);
    }

    expect((await as.engineer(`${SALES}/preview`, {})).body.pairs).toMatchObject([
      { source: 'mart.main.t', target: 'lake.t' },
    ]);
    await as.engineer(`${SALES}/start`, {});
    await recorded(owner, 1);
    await as.engineer(`${SALES}/waivers`, { finding: 1, until: '2999-01-01', reason: 'r' });
    const queries = { table: '?id=mart.main.t', 'catalog/lineage': '?id=mart.main.t.email' };
    const { reading } = (await as.admin(`${SALES}/findings/1/differences`, {})).body;
    for (const operation of operations.filter(({ method }) => method === 'GET')) {
      const { status, body } = await as.admin(
        operation.path.replace('{name}', 'sales').replace('{id}', '1').replace('{reading}', reading) +
          (queries[shortName(operation)] ?? ''),
      );
      expect(status, operation.path).toBe(200);
      expect(JSON.stringify(body), operation.path).not.toMatch(/zq\d@/);
      const schema = operation.responses[200].content['application/json']?.schema;
      const validate = new Ajv({ strict: false }).compile(schema ?? { type: 'string' });
      expect(validate(body) || validate.errors, operation.path).toBe(true);
    }
    expect((await owner('/metrics')).body).toContain('lakeproof_tables{migration="sales",verdict="different"} 1\n');

    await project.parquet('t.parquet', "select 1 as id, 'zq3@example.com' as email");
    const revealed = await as.lead(`${SALES}/reveal`, { table: 'mart.main.t', reason: 'ticket 7' });
    expect(revealed.body.examples).toMatchObject([{ source: 'zq1@example.com', target: 'zq3@example.com' }]);
    expect((await owner(`${SALES}/audit`)).body[0]).toMatchObject({ kind: 'reveal', person: 'a lead' });
    expect((await as.engineer(`${SALES}/findings/1/comments`, { text: 'x'.repeat(70_000) })).status).toBe(413);
  });

  it('sessions come from a one-time link or a token, serve one site, and end when revoked', async () => {
    const project = await smallMigration();
    const server = await serve(project);
    const open = (url) => fetch(url, { redirect: 'manual' });
    const [first, again] = [await open(server.signIn), await open(server.signIn)];
    expect([first, again].map(({ headers }) => headers.get('location'))).toEqual(['/', '/sign-in?problem=link']);
    expect(first.headers.get('set-cookie')).toMatch(/HttpOnly; SameSite=Strict/);
    expect(first.headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'self';/);

    const token = await addUser(project, 'Ana@example.com --role lead --group Finance,platform');
    expect((await lakeproof(project, 'users add ANA@example.com')).status).toBe(1);
    expect((await lakeproof(project, 'users list --json')).json.users).toEqual([
      { name: 'ana@example.com', role: 'lead', groups: ['finance', 'platform'] },
    ]);
    const signIn = (given) =>
      fetch(`${server.url}/auth/session`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ token: given }),
      });
    const cookie = (await signIn(token)).headers.get('set-cookie').split(';')[0];
    const change = async (origin) =>
      (
        await fetch(`${server.url}/api${SALES}/preview`, {
          method: 'POST',
          headers: { cookie, ...(origin && { origin }) },
        })
      ).status;
    expect([
      await change(server.url),
      await change('http://127.0.0.1:1'),
      await change('null'),
      await change(),
    ]).toEqual([200, 403, 403, 401]);
    const me = (host) => rawGet(`${server.url}/api/me`, { cookie, host });
    expect([await me(new URL(server.url).host), await me('rebound.example')]).toEqual([200, 403]);

    const home = join(project.folder, '.lakeproof');
    const stored = readdirSync(home)
      .filter((name) => name.startsWith('lakeproof.db'))
      .map((name) => readFileSync(join(home, name), 'latin1'))
      .join();
    expect(stored).toContain('ana@example.com');
    for (const secret of [token, cookie.split('=')[1], server.signIn.split('=')[1]])
      expect(stored + server.output.stderr).not.toContain(secret);

    await lakeproof(project, 'users revoke ana@example.com');
    expect([await change(server.url), (await apiOf(project, server, token)('/me')).status]).toEqual([401, 401]);
    const statuses = await Promise.all(Array.from({ length: 45 }, async () => (await signIn('guess')).status));
    expect(new Set(statuses)).toEqual(new Set([401, 429]));
  });

  it('serves each config of a folder', async () => {
    const project = await smallMigration();
    project.write('second.yml', readFileSync(project.configFile, 'utf8').replace('name: sales', 'name: second'));
    project.write('compose.yaml', 'services: {}');
    const server = await serve(project, { words: ['-c', '.'] });
    for (const name of ['sales', 'second']) await lakeproof(project, `start ${name}`);
    expect((await lakeproof(project, '-c second.yml run second --wait')).status).toBe(0);
    expect((await apiOf(project, server)('/migrations')).body.map(({ name, status }) => [name, status.phase])).toEqual([
      ['sales', 'validating'],
      ['second', 'validating'],
    ]);
  });
});
