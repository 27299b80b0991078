import { createHmac } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { lakeproof } from '../../support/cli.ts';
import { createMart, services, uniqueName } from '../../support/marts.ts';
import { messagesOf, Project } from '../../support/project.ts';
import { attachPostgres, runOnTrino, trinoConnection } from '../../support/trino.ts';
import { pin, whoAmI } from '../../support/trino-engine.ts';
import { listenOnPort, proxyTo } from '../../support/trino-proxy.ts';
import { until } from '../../support/waiting.ts';

const { trino } = services;

function streamOf(snapshot) {
  const values = snapshot.columns.map((column) => ({ value: { sql: column.name, column }, peer: column.type }));
  return snapshot.stream(values, { relation: snapshot.relation, filters: [] });
}

describe.skipIf(!trino)('signing in to Trino', () => {
  const secure = (login, host = 'localhost') => `trino://${login}${host}:${trino.securePort}/memory`;
  const tls = { ca: trino?.certificate };

  it('takes a password over TLS', async () => {
    expect(await whoAmI({ url: secure(`reader:${trino.password}@`), tls })).toBe('reader');
    await expect(whoAmI({ url: secure('reader:wrong@'), tls })).rejects.toThrow('the password was refused');
    await expect(whoAmI({ url: secure('reader@'), tls })).rejects.toThrow('it wants a password or token');
  });

  it('takes a token over TLS', async () => {
    const tokenOf = (key) => {
      const signed = [{ alg: 'HS256' }, { sub: 'ada' }]
        .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
        .join('.');
      return `${signed}.${createHmac('sha256', key).update(signed).digest('base64url')}`;
    };
    expect(await whoAmI({ url: secure(''), tls, token: tokenOf(Buffer.from(trino.jwtKey, 'base64')) })).toBe('ada');
    await expect(whoAmI({ url: secure(''), tls, token: tokenOf('forged') })).rejects.toThrow('the token was refused');
  });

  it('checks the certificate and its name, unless told not to', async () => {
    const login = `reader:${trino.password}@`;
    await expect(whoAmI({ url: secure(login) })).rejects.toThrow('self-signed certificate');
    await expect(whoAmI({ url: secure(login, '127.0.0.1'), tls })).rejects.toThrow('does not match');
    expect(await whoAmI({ url: secure(login), tls: { mode: 'require' } })).toBe('reader');
  });

  it('is set up by init, which keeps the password out of the config and of every output', async () => {
    const schema = uniqueName('s');
    await runOnTrino(trino, `CREATE SCHEMA memory.${schema}`);
    await runOnTrino(trino, `CREATE TABLE memory.${schema}.t AS SELECT 1 AS id`);
    const project = new Project();
    await project.parquet('t.parquet', 'select 1 as id');
    const url = `${secure(`reader:${trino.password}@`)}/${schema}?sslrootcert=${trino.certificate}`;
    const made = await lakeproof(project, ['init', url, 'lake']);
    const checked = await lakeproof(project, 'check --json');
    expect(checked, made.stderr).toMatchObject({ status: 0, json: { tables: [{ verdict: 'equal' }] } });
    expect(JSON.stringify([made, checked, readFileSync(join(project.folder, 'lakeproof.yaml'), 'utf8')])).not.toContain(
      trino.password,
    );
  });
});

describe.skipIf(!trino)("Trino's protocol", () => {
  const through = (server) => trinoConnection(server, 'memory', 'default');
  const MANY = "SELECT rpad('', 1000, 'x') || CAST(n AS varchar) AS v FROM UNNEST(sequence(1, 5000)) AS numbers(n)";

  it('gets every page, though some requests are refused or dropped', async () => {
    let [requests, pages] = [0, 0];
    const proxy = await proxyTo(trino, {
      before: (_, response) => {
        if (++requests % 7 === 0) response.writeHead(503).end();
        else if (requests % 11 === 0) response.destroy();
        else return false;
        return true;
      },
      after: (page) => {
        pages += Number(page.includes('xxxxx'));
        return page;
      },
    });
    const chunks = [];
    for await (const chunk of streamOf(await pin(through(proxy), MANY))) chunks.push(chunk);
    const numbers = Buffer.concat(chunks).toString().match(/\d+/g).map(Number);
    expect(numbers).toEqual(Array.from({ length: 5000 }, (_, at) => at + 1));
    expect(pages).toBeGreaterThan(1);
  });

  it('sends nothing to another address that a page names', async () => {
    const strays = [];
    const elsewhere = await listenOnPort((request, response) => response.end(String(strays.push(request.url))));
    const renaming = await proxyTo(trino, {
      after: (page) => page.replace(/("nextUri":"http:\/\/[^:]+:)\d+/, `$1${elsewhere}`),
    });
    expect(await whoAmI(through(renaming))).toBe('reader');
    expect(strays).toEqual([]);
  });

  it('names a wrong catalog', async () => {
    await expect(whoAmI(trinoConnection(trino, 'nothing', 'default'))).rejects.toThrow('Trino has no catalog nothing');
  });

  it('says so when the coordinator keeps its record of a query back', async () => {
    const before = ({ url }, response) => url.startsWith('/v1/query/') && Boolean(response.writeHead(403).end());
    const { notes } = await pin(through(await proxyTo(trino, { before })), 'SELECT 1 AS one');
    expect(notes.join()).toContain('did not tell whether it filters rows');
  });

  it('cannot be made to write by a query in the config', async () => {
    const schema = uniqueName('s');
    const admin = { url: `trino://admin@127.0.0.1:${trino.port}/memory` };
    for (const sql of [`CREATE SCHEMA ${schema}`, `SELECT 1) q; CREATE SCHEMA ${schema}; SELECT * FROM (SELECT 1`])
      await expect(pin(admin, sql)).rejects.toThrow('mismatched input');
    expect(await runOnTrino(trino, `SHOW SCHEMAS FROM memory LIKE '${schema}'`)).toEqual([]);
  });

  /** How the cluster saw the one scan that names `mark` and reads rows. */
  const scanOf = async (mark) =>
    (
      await runOnTrino(
        trino,
        `SELECT state, error_code FROM system.runtime.queries WHERE source = 'lakeproof' AND query LIKE 'SELECT CAST(%${mark}%'`,
      )
    )[0];
  const expectCancelled = async (mark) =>
    expect(await until(async () => (await scanOf(mark)).error_code)).toBe('USER_CANCELED');

  it('ends a query on the cluster when its reader leaves', async () => {
    const mark = uniqueName('mark');
    const endless = `SELECT a AS ${mark} FROM UNNEST(sequence(1, 10000)) AS x(a), UNNEST(sequence(1, 10000)) AS y(b)`;
    const stream = streamOf(await pin(through(trino), endless));
    await stream.next();
    await stream.return(0);
    await expectCancelled(mark);
  });

  describe.skipIf(!services.postgres)('a scan that takes ten minutes', () => {
    async function slowScan(settings, options) {
      const mart = await createMart('postgres');
      onTestFinished(() => mart.end());
      const connection = trinoConnection(trino, await attachPostgres(services, mart), 'public', settings);
      const project = new Project();
      await project.parquet('t.parquet', 'select 1 as id');
      // A slow view would be sampled first, and that scan is not the comparison's.
      const slow = `TABLE(${mart.database}.system.query(query => 'select 1 as id from pg_sleep(600)'))`;
      const entry = { query: { source: `SELECT id FROM ${slow}` }, checks: ['rows'] };
      return { mark: mart.database, comparing: project.compare(connection, entry, options) };
    }

    it('ends on the cluster when the cycle is cancelled', async () => {
      const stop = new AbortController();
      const { mark, comparing } = await slowScan({}, { signal: stop.signal });
      await until(async () => (await scanOf(mark))?.state === 'RUNNING');
      stop.abort(new Error('Stopped.'));
      await expect(comparing).rejects.toThrow('Stopped.');
      await expectCancelled(mark);
    });

    it('ends on the cluster after `statement_timeout`', async () => {
      const timers = vi.spyOn(globalThis, 'setTimeout');
      onTestFinished(() => timers.mockRestore());
      const { mark, comparing } = await slowScan({ statement_timeout: '7m' });
      await until(async () => (await scanOf(mark))?.state === 'RUNNING');
      // A timeout short enough to wait for could strike an earlier statement, so the clock is rung instead.
      timers.mock.calls.findLast(([, delay]) => delay === 420_000)[0]();
      expect(messagesOf(await comparing)).toBe('A statement ran longer than `statement_timeout`.');
      await expectCancelled(mark);
    });
  });
});
