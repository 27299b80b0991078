import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join, relative } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Masker } from '../../store/masking.ts';
import { apiOf, recorded, runCycle, SALES } from '../support/api.ts';
import { historiesAsText, lakeproof, serve, temporalClient } from '../support/cli.ts';
import { estate } from '../support/estate.ts';
import { connectAsAdmin, createMart, services } from '../support/marts.ts';
import { Project } from '../support/project.ts';
import { searched } from '../support/renamed-lake.ts';
import { until } from '../support/waiting.ts';
import { fillMarked, MARKERS } from './marked-estate.ts';

const SEED = Number(process.env.SEED ?? 14);
const SEEDS = Array.from({ length: Number(process.env.SWEEPS ?? 1) }, (_, at) => SEED + at);
const PAGES = ['', '/overview', '/tables', '/findings', '/waivers', '/cutover', '/scope', '/changes', '/audit'];

/** Each place and kind of marker that is found, with the text around it. */
function leaksIn(places) {
  return Object.entries(places).flatMap(([place, content]) =>
    Object.entries(MARKERS).flatMap(([kind, marker]) => {
      const at = content.search(marker);
      return at < 0 ? [] : { place, kind, around: content.slice(Math.max(0, at - 200), at + 60) };
    }),
  );
}

/** Every byte of every file but the lake's, and the files' names. */
function filesOf(project) {
  const paths = readdirSync(project.folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(project.folder, join(entry.parentPath, entry.name)))
    .filter((path) => !path.startsWith('lake/'));
  return Object.fromEntries(paths.map((path) => [path, path + readFileSync(join(project.folder, path), 'latin1')]));
}

async function webhook() {
  const bodies = [];
  const server = createServer(async (request, response) => {
    bodies.push(await text(request));
    response.end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}/`, bodies };
}

/** All that the API tells a reader. */
async function repliesOf(api, cycle) {
  const replies = {};
  const read = async (path) => {
    const { status, body } = await api(`${SALES}${path}`);
    expect([path, status]).toEqual([path, 200]);
    replies[`cycle ${cycle}: ${path}`] = JSON.stringify(body);
    return body;
  };
  for (const path of [...PAGES, '/catalog/attributes', `/cycles/${cycle}`]) await read(path);
  for (const list of ['/catalog', '/findings'])
    for (let offset = 0; (await read(`${list}?limit=200&offset=${offset}`)).items.length > 0; ) offset += 200;
  for (const { id } of (await read('/tables?limit=200')).items) await read(`/table?id=${id}`);
  return replies;
}

describe.skipIf(!services.postgres).each(SEEDS)('with a marker in every personal cell, seed %i', (seed) => {
  it.skipIf(!services.temporal)('none is stored, logged, sent or exported', { timeout: 400_000 }, async () => {
    const project = new Project();
    const mart = await createMart('postgres');
    const compare = await fillMarked(project, mart, seed).finally(mart.end);
    const hook = await webhook();
    project.configure({ connections: { mart: mart.connection }, compare, notify: [{ url: hook.url }] });
    const server = await serve(project);
    const api = apiOf(project, server);
    const places = {};

    await api(`${SALES}/start`, {});
    const { tables } = await recorded(api, 1);
    // The sweep would prove little if the tables had not got as far as their values.
    expect(tables.filter(({ verdict }) => verdict === 'different').length).toBeGreaterThanOrEqual(10);
    expect(JSON.stringify(tables)).toContain('"closed"');
    const waivable = (await api(`${SALES}/findings?limit=200`)).body.items.filter((own) => !own.unwaivable);
    for (const { id } of waivable.filter(({ column }) => column === 'salary'))
      await api(`${SALES}/waivers`, { finding: id, until: new Date().toISOString().slice(0, 10), reason: 'known' });
    Object.assign(places, await repliesOf(api, 1));
    const search = await searched(api);
    expect(search.suggestions).not.toEqual([]);
    places.suggestions = JSON.stringify(search);
    for (const words of [
      'check --verbose --differences differences.csv --junit junit.xml',
      'catalog --profile --json',
      'evidence sales --out evidence',
    ]) {
      const { stdout, stderr, status } = await lakeproof(project, words);
      expect([words, status]).toEqual([words, words.startsWith('evidence') ? 0 : expect.any(Number)]);
      places[words] = stdout + stderr;
    }

    const admin = await connectAsAdmin('postgres');
    await admin.run(`alter user ${mart.user} nologin`);
    await admin.run(`select pg_terminate_backend(pid) from pg_stat_activity where usename = '${mart.user}'`);
    await admin.end();
    expect((await runCycle(api)).tables.every(({ verdict }) => verdict === 'unverified')).toBe(true);
    Object.assign(places, await repliesOf(api, 2));

    await until(() => hook.bodies.some((body) => body.includes('cycle 2')), 'the notices');
    places.notices = hook.bodies.join('\n');
    places.history = await historiesAsText(await temporalClient(server.temporal));
    // A running server's journals come and go.
    await server.killAll();
    places.log = server.output.stdout + server.output.stderr;
    const files = filesOf(project);
    expect(Object.keys(files)).toEqual(
      expect.arrayContaining(['.lakeproof/lakeproof.db', 'differences.csv', 'junit.xml', 'evidence/report.html']),
    );
    expect(leaksIn({ ...places, ...files })).toEqual([]);
  });

  it('each kind is found once the masker is switched off', async () => {
    vi.spyOn(Masker.prototype, 'shows').mockReturnValue(true);
    const { project, configure, cycle } = await estate([]);
    const mart = await createMart('postgres');
    const compare = await fillMarked(project, mart, seed).finally(mart.end);
    configure({ connections: { mart: mart.connection }, compare: compare.slice(0, 3) });
    await cycle();
    const inStore = leaksIn(filesOf(project)).filter(({ place }) => place.startsWith('.lakeproof/lakeproof.db'));
    expect(new Set(inStore.map(({ kind }) => kind))).toEqual(new Set(Object.keys(MARKERS)));
  });
});
