import { appendFileSync, mkdirSync, readFileSync, rmdirSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { apiOf, recorded, runCycle, SALES } from '../support/api.ts';
import { serve } from '../support/cli.ts';
import { createMart, services } from '../support/marts.ts';
import { Project } from '../support/project.ts';
import { renamedLake, searched } from '../support/renamed-lake.ts';
import { until } from '../support/waiting.ts';

const SUGGESTIONS = `${SALES}/suggestions`;
const choiceOf = (...suggestions) => ({ ids: suggestions.map(({ id }) => id) });
const refusal = (status, words) => ({ status, body: { error: expect.stringContaining(words) } });

describe.skipIf(!services.temporal)('suggestions through the API', () => {
  it('are refused when stale, do what they said they would, and leave the last word to a lead', async () => {
    const project = await renamedLake();
    const server = await serve(project);
    const owner = apiOf(project, server);
    const userOf = async (name, role) => apiOf(project, server, (await owner('/users', { name, role })).body.token);
    const [ann, lead] = [await userOf('ann', 'engineer'), await userOf('lead', 'lead')];
    const config = () => readFileSync(project.configFile, 'utf8');
    const apply = (...suggestions) => ann(`${SUGGESTIONS}/apply`, choiceOf(...suggestions));
    const state = async (query = '') => (await ann(SUGGESTIONS + query)).body.state;
    const original = config();

    expect(await state()).toBe('none');
    expect(await apply({ id: '0123456789abcdef' })).toMatchObject(refusal(404, 'Look for suggestions again'));
    expect(await apply({ id: 'compare: []' })).toMatchObject(refusal(400, 'no id of a suggestion'));
    expect((await apply()).status).toBe(400);
    expect(await searched(ann, 'nowhere')).toMatchObject({
      state: 'failed',
      error: expect.stringContaining('nowhere'),
    });

    // Before the start, nothing needs consent. That is no longer true after it.
    const [early] = (await searched(ann, 'mart.main.stores')).suggestions;
    expect(early).toMatchObject({ kind: 'meaning', needsConsent: false, clears: [] });
    await ann(`${SALES}/start`, {});
    await recorded(ann, 1);
    const [later] = (await ann(`${SUGGESTIONS}?table=mart.main.stores`)).body.suggestions;
    expect(later).toMatchObject({ id: early.id, needsConsent: true, clears: [expect.any(Number)] });

    const { suggestions } = await searched(ann);
    const titled = (words) => suggestions.find(({ title }) => title.includes(words));
    const [folding, loaders] = [titled('stores.city'), titled('etl_batch')];
    const pairing = suggestions.filter(({ tables }) => tables.includes('mart.main.customers'));
    appendFileSync(project.configFile, '# edited by hand\n');
    expect(await state()).toBe('outdated');
    for (const verb of ['diff', 'apply'])
      expect(await ann(`${SUGGESTIONS}/${verb}`, choiceOf(folding))).toMatchObject(refusal(409, 'config has changed'));
    project.write('lakeproof.yaml', original);

    // Permissions would not stop a test that runs as root.
    mkdirSync(`${project.configFile}.new`);
    expect(await apply(folding)).toMatchObject(refusal(409, 'lakeproof.yaml cannot be written'));
    rmdirSync(`${project.configFile}.new`);
    const { files } = (await ann(`${SUGGESTIONS}/diff`, choiceOf(...pairing))).body;
    expect(config()).toBe(original);

    // A later search that has the same suggestion does not take the place of the one that listed it.
    await searched(ann, 'mart.main.stores');
    const standing = async () => (await ann(`${SALES}/findings?state=unresolved`)).body.items.map(({ id }) => id);
    const status = async () => (await ann(SALES)).body;
    const waitsForLead = async () =>
      (await status()).gate.blockers.some((text) => text.includes('no lead has accepted'));
    const streaks = async () => Object.fromEntries((await status()).tables.map((own) => [own.id, own.cleanCycles]));
    /** Applies them, and holds what they promised against the gate and the next cycle. */
    async function tryOut(...chosen) {
      const before = { findings: await standing(), streaks: await streaks() };
      const applied = (await apply(...chosen)).body.suggestions;
      const promised = (field) => [...new Set(applied.flatMap((own) => own[field]))].sort();
      const needsConsent = promised('needsConsent').includes(true);
      expect(await waitsForLead()).toBe(needsConsent);
      await runCycle(ann);
      const after = { findings: await standing(), streaks: await streaks() };
      expect(before.findings.filter((id) => !after.findings.includes(id)).sort()).toEqual(promised('clears'));
      const restarted = Object.entries(before.streaks).filter(([id, was]) => was > 0 && after.streaks[id] <= was);
      expect(restarted.map(([id]) => id)).toEqual(promised('restartsStreaks'));
      expect(await waitsForLead()).toBe(needsConsent);
      if (needsConsent) {
        const accepting = `${SALES}/changes/${(await ann(`${SALES}/changes`)).body[0].number}/accept`;
        expect((await ann(accepting, { reason: 'Mine' })).status).toBe(403);
        await lead(accepting, { reason: 'Intended' });
        expect(await waitsForLead()).toBe(false);
      }
      return { needsConsent, clears: promised('clears').length > 0, restarts: promised('restartsStreaks') };
    }
    expect((await streaks())['mart.main.products']).toBe(1);
    expect(await tryOut(...pairing)).toMatchObject({ clears: true });
    const added = files[0].lines.map(({ line, text }) => [line, text]);
    expect(added.map(([line]) => [line, config().split('\n')[line - 1]])).toEqual(added);
    expect(config()).toBe(`${original}${added.map(([, text]) => text).join('\n')}\n`);
    expect(await tryOut(folding, loaders)).toEqual({ needsConsent: true, clears: true, restarts: [] });
    expect([await state(), await state('?table=mart.main.stores')]).toEqual(['done', 'outdated']);
    expect((await apply(folding)).body.suggestions).toEqual([]);
    expect((await status()).verdict).toBe('equal');

    const entries = (await ann(`${SALES}/audit`)).body.filter(({ summary }) => summary.startsWith('Applied'));
    expect(entries.map(({ person }) => person)).toEqual(['ann', 'ann']);
    expect(entries[0].summary).toContain(folding.title);

    // The table has a streak when the lake renames a column.
    await project.parquet('products.parquet', 'select i::int + 900 as id, (i * 11)::int as grams from range(30) r(i)');
    const renaming = (await searched(ann, 'mart.main.products')).suggestions;
    expect(await tryOut(...renaming)).toMatchObject({ restarts: ['mart.main.products'] });
  });

  it.skipIf(!services.postgres)('show no password, and a search ends with the server', async () => {
    const mart = await createMart('postgres');
    onTestFinished(() => mart.end());
    await mart.run('create table t as select i as id, i * 7 as cust_no from generate_series(1, 40) i');
    const project = new Project();
    await project.parquet('t.parquet', 'select i::int as id, i::int * 7 as customer_number from range(1, 41) r(i)');
    // Every setting shares its line with the credentials, and the password is not spelled as it is sent.
    const config = JSON.stringify({
      name: 'sales',
      notify: [{ url: 'http://127.0.0.1:1/hook-token' }],
      connections: { mart: mart.connection, lake: { type: 'files', path: 'lake' } },
      compare: [{ source: 'mart.*', target: 'lake.*' }],
    });
    project.write('lakeproof.yaml', config.replace(':secret', ':\\u0073ecret'));
    const server = await serve(project);
    const api = apiOf(project, server);

    const found = await searched(api);
    const choice = choiceOf(...found.suggestions);
    const [diff, applied] = [await api(`${SUGGESTIONS}/diff`, choice), await api(`${SUGGESTIONS}/apply`, choice)];
    expect(diff.body.files[0].lines).toMatchObject([
      { change: 'removed', line: 1 },
      { change: 'added', line: 1, text: expect.stringContaining('customer_number') },
    ]);
    await mart.run(`alter user ${mart.user} nologin`);
    await mart.run(`select pg_terminate_backend(pid) from pg_stat_activity where usename = '${mart.user}'`);
    const lockedOut = await searched(api);
    expect(lockedOut).toMatchObject({ suggestions: [], verdicts: { unverified: 1 } });
    const answers = JSON.stringify([found, diff, applied, lockedOut, await api(`${SALES}/audit`)]);
    for (const secret of [mart.password.slice(1), 'hook-token']) expect(answers).not.toContain(secret);

    await mart.run(`alter user ${mart.user} login`);
    await mart.run('drop table t; create view t as select 1 as id, 7 as cust_no from pg_sleep(600)');
    const sleepers = async () =>
      (await mart.run(`select from pg_stat_activity where usename = '${mart.user}' and wait_event = 'PgSleep'`)).length;
    await api(`${SUGGESTIONS}/search`, {});
    await until(sleepers);
    expect((await api(`${SUGGESTIONS}/search`, {})).body).toMatchObject({ state: 'running', progress: {} });
    expect(await api(`${SUGGESTIONS}/search`, { table: 't' })).toMatchObject(refusal(409, 'Wait for those'));
    server.child.kill('SIGTERM');
    expect(await server.closed).toEqual([0, null]);
    await until(async () => (await sleepers()) === 0);
    expect(server.output.stderr).not.toMatch(/error|unhandled/i);
  });
});
