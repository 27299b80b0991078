import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import Sqlite from 'libsql';
import { describe, expect, it, onTestFinished } from 'vitest';
import { readPublicKey, verifyEvidence } from '../../app/evidence/verify.ts';
import { addUser, apiOf, recorded, runCycle, SALES } from '../support/api.ts';
import { lakeproof, serve, statusOf } from '../support/cli.ts';
import { services } from '../support/marts.ts';
import { Project } from '../support/project.ts';
import { smallMigration } from '../support/small-migration.ts';
import { until } from '../support/waiting.ts';

const MARKUP = '<script>alert(1)</script><!channel>';

/** A webhook that fails its first call. */
async function webhook() {
  const received = [];
  let calls = 0;
  const listener = createServer(async (request, response) => {
    const body = await json(request);
    if (calls++ > 0) received.push(body);
    response.writeHead(calls > 1 ? 200 : 503).end();
  }).listen(0, '127.0.0.1');
  await once(listener, 'listening');
  onTestFinished(() => void listener.close().closeAllConnections());
  return { url: `http://127.0.0.1:${listener.address().port}/Zqxhook`, received };
}

describe.skipIf(!services.temporal)('from a waiver to sealed evidence', () => {
  it('on the command line, with two groups, a webhook, a backup and a watch', async () => {
    const hook = await webhook();
    const cutover = { clean_cycles: 2, min_days: 1, approvals: ['finance', 'platform'], watch_days: 3 };
    const project = await smallMigration({ cutover, notify: [{ url: hook.url }] });
    const lake = (v) => project.parquet('t.parquet', `select * from (values (1, 10), (2, ${v})) x(id, v)`);
    await lake(23);
    const [finance, platform] = [
      await addUser(project, 'controller --role lead --group finance'),
      await addUser(project, 'architect --role lead --group platform'),
    ];
    const server = await serve(project);
    const api = apiOf(project, server);
    const as = (token, words) => lakeproof(project, words, { env: { LAKEPROOF_TOKEN: token } });
    await lakeproof(project, 'start sales');
    await runCycle(api);
    const [finding] = (await lakeproof(project, 'findings sales --json')).json.findings.filter(
      ({ severity }) => severity === 'error',
    );
    expect(finding).toMatchObject({ table: 'mart.main.t', column: 'v', state: 'open', count: 1, amount: '3' });
    expect(
      (await lakeproof(project, `finding sales ${finding.id} --assign controller --comment known`)).stdout,
    ).toMatch(/controller[\s\S]*owner on .*: known/);

    // Editing the config is no way round.
    project.configure({ ...project.config, columns: { v: { tolerance: 5 } } });
    expect((await runCycle(api)).verdict).toBe('equal');
    expect((await lakeproof(project, 'changes sales')).stdout).toContain('columns.v.tolerance: 5 added  (loosens)');
    expect((await as(finance, 'approve sales --reason x')).stderr).toContain('no lead has accepted');
    project.configure(project.config);
    await runCycle(api);

    expect(
      (await as(finance, `waive sales ${finding.id} --amount 3 --until 2999-01-01 --reason ${MARKUP}`)).status,
    ).toBe(0);
    expect((await as(finance, 'waivers sales --accept 1')).status).toBe(1);
    expect((await as(platform, 'waivers sales --accept 1')).status).toBe(0);
    expect(await lakeproof(project, 'run sales --only t --wait')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('says nothing of the other tables'),
    });
    expect((await as(finance, `approve sales --reason ${MARKUP}`)).stdout).toContain('it needs a lead from platform');

    symlinkSync('lake', join(project.folder, 'link'));
    for (const lakeFolder of ['lake', 'link'])
      expect((await lakeproof(project, `backup ${lakeFolder}/a/copy`)).stderr).toContain('never writes');
    expect((await lakeproof(project, 'backup saved')).status).toBe(0);
    await server.killAll();
    rmSync(join(project.folder, '.lakeproof'), { recursive: true });
    cpSync(join(project.folder, 'saved'), join(project.folder, '.lakeproof'), { recursive: true });
    const restored = await serve(project);
    await lakeproof(project, 'start sales');
    await recorded(apiOf(project, restored), 6);
    expect((await as(platform, 'approve sales --reason agreed --json')).json).toMatchObject({
      phase: 'approved',
      verdict: 'different',
      watchUntil: expect.any(String),
    });

    await project.parquet('t.parquet', 'select 1 as id, 10 as v');
    await runCycle(apiOf(project, restored));
    await until(() => hook.received.some(({ text }) => text.includes('new after cutover')));
    expect((await lakeproof(project, 'abort sales --json')).json).not.toHaveProperty('watchUntil');
    expect((await statusOf(project)).phase).toBe('approved');
    expect(new Set(hook.received.map(({ event }) => event))).toEqual(new Set(['finding', 'ready', 'approval']));
    expect(hook.received.map(({ text }) => text).join()).toMatch(/cycle 1 has 1 new[\s\S]*&lt;!channel&gt;/);
    expect(server.output.stderr).toContain('it answered 503');
    expect(server.output.stderr).not.toContain('Zqxhook');

    await lakeproof(project, 'evidence sales --out remote', {
      env: { LAKEPROOF_URL: restored.url, LAKEPROOF_TOKEN: finance },
    });
    await restored.killAll();
    expect((await lakeproof(project, 'evidence sales --out proof')).status).toBe(0);
    const read = (name) => readFileSync(join(project.folder, 'proof', name), 'utf8');
    const evidence = JSON.parse(read('evidence.json'));
    expect(evidence.status.approvals.given.map(({ person }) => person)).toEqual(['controller', 'architect']);
    expect(evidence.tables).toMatchObject([
      { history: 'ddewwwd', cycle: 6, result: { snapshots: { source: { sql: expect.any(Array) } } } },
    ]);
    expect(evidence.waivers[0].hid).toEqual([4, 5, 6].map((cycle) => ({ cycle, rows: 1, amount: '3' })));
    expect(read('report.html')).toContain('Cutover was approved by controller and architect.');
    expect(read('report.html')).not.toMatch(/<script|src=|href=/);
    for (const folder of ['proof', 'remote']) expect((await lakeproof(project, `verify ${folder}`)).status).toBe(0);
    const check =
      'sha256sum -c SHA256SUMS && openssl pkeyutl -verify -pubin -inkey public-key.pem -rawin -in SHA256SUMS -sigfile SHA256SUMS.sig';
    expect(execFileSync('sh', ['-c', check], { cwd: join(project.folder, 'proof'), encoding: 'utf8' })).toContain(
      'Verified Successfully',
    );
  }, 300_000);

  it('any changed byte, another key or an altered store is noticed', async () => {
    const project = await smallMigration();
    const server = await serve(project);
    const api = apiOf(project, server);
    await api(`${SALES}/start`, {});
    await recorded(api, 1);
    await server.killAll();
    await lakeproof(project, 'evidence sales --out proof');
    const folder = join(project.folder, 'proof');
    const files = new Map(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));
    for (const key of [undefined, readPublicKey(files.get('public-key.pem'))]) {
      expect(verifyEvidence(files, key).valid).toBe(true);
      for (const [name, content] of files) {
        const flipped = (at) => content.map((byte, own) => (own === at ? byte ^ 1 : byte));
        const places = Array.from({ length: 40 }, (_, step) => Math.floor((step * (content.length - 1)) / 39));
        for (const altered of [...places.map(flipped), Buffer.concat([content, Buffer.from('\n')])])
          expect(verifyEvidence(new Map(files).set(name, altered), key).valid, name).toBe(false);
      }
      expect(verifyEvidence(new Map(files).set('note.txt', Buffer.from('')), key).problems).toEqual([
        'note.txt was added',
      ]);
    }

    const auditor = new Project();
    expect(await lakeproof(auditor, ['verify', folder])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('not who signed it'),
    });
    execFileSync('sh', ['-c', 'openssl genpkey -algorithm ed25519 | openssl pkey -pubout -out other.pem'], {
      cwd: auditor.folder,
    });
    expect((await lakeproof(auditor, ['verify', folder, '--key', 'other.pem'])).status).toBe(1);
    expect(await lakeproof(auditor, ['verify', folder, '--key', 'absent.pem'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('absent.pem does not exist'),
    });
    writeFileSync(join(folder, 'report.html'), files.get('report.html').toString().replace('NOT ', ''));
    expect(await lakeproof(auditor, ['verify', folder])).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('report.html was changed'),
    });

    const sqlite = new Sqlite(join(project.folder, '.lakeproof/lakeproof.db'));
    sqlite.exec("UPDATE audit SET at = at + 1 WHERE name = 'sales' AND number = 2");
    sqlite.close();
    expect(await lakeproof(project, 'evidence sales --out later')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('altered at entry 2'),
    });
  });
});
