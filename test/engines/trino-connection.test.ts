import { describe, expect, it } from 'vitest';
import { trinoConnection } from '../support/trino.ts';
import { load, whoAmI } from '../support/trino-engine.ts';
import { listenOnPort } from '../support/trino-proxy.ts';

describe('the settings of a Trino connection', () => {
  it.each([
    [{ url: 'trino://ada@Host/Lake/sales' }, 'trino://host:8080/lake'],
    [{ url: 'trino://ada:p#w/d@host/lake' }, 'trino://host:443/lake'],
    [{ url: 'jdbc:trino://host:8443/lake?user=ada&SSL=true' }, 'trino://host:8443/lake'],
    [{ url: 'https://host', catalog: 'lake', token: 'a.b.c' }, 'trino://host:443/lake'],
    [{ url: 'http://host/lake/' }, 'trino://host:80/lake'],
  ])('%o point at %s', (settings, location) => {
    expect(load({ type: 'trino', ...settings }).location).toBe(location);
  });

  it.each([
    [{ url: 'trino://host:8080' }, '`catalog` must name the catalog'],
    [{ url: 'trino://host/a/b/c' }, 'must look like trino://'],
    [{ url: 'postgres://host/a' }, 'must look like trino://'],
    [{ url: 'http://ada:secret@host/lake' }, 'never sent without it'],
    [{ url: 'trino://host/lake', token: 'a.b.c', tls: { mode: 'disable' } }, 'never sent without it'],
    [{ url: 'https://host/lake?ssl=false' }, 'contradicts the TLS mode'],
    [{ url: 'trino://ada:secret@host/lake', token: 'a.b.c' }, 'together with a password'],
    [{ url: 'trino://host/lake', password: 'secret' }, 'needs the user'],
  ])('%o are refused', (settings, cause) => {
    expect(() => load({ type: 'trino', ...settings })).toThrow(cause);
  });
});

describe('a mock coordinator', () => {
  const signIn = (port) => whoAmI(trinoConnection({ port }, 'memory', 'default'));

  it('cannot redirect a request to another address', async () => {
    const strays = [];
    const elsewhere = await listenOnPort((request, response) => response.end(String(strays.push(request.url))));
    const port = await listenOnPort((_, response) =>
      response.writeHead(307, { location: `http://127.0.0.1:${elsewhere}/v1/statement` }).end(),
    );
    await expect(signIn(port)).rejects.toThrow('a redirect, which is not followed');
    expect(strays).toEqual([]);
  });

  const PAGE = JSON.stringify({
    id: 'q',
    stats: { state: 'FAILED' },
    error: { errorName: 'ADMITTED', errorType: 'EXTERNAL' },
  });

  it.each([
    ['seconds', () => '1'],
    ['a date', () => new Date(Date.now() + 2000).toUTCString()],
  ])('is left alone for as long as its Retry-After says in %s', async (_, retryAfter) => {
    const times = [];
    const port = await listenOnPort((_, response) =>
      times.push(Date.now()) > 1 ? response.end(PAGE) : response.writeHead(429, { 'retry-after': retryAfter() }).end(),
    );
    await expect(signIn(port)).rejects.toThrow('ADMITTED');
    expect(times[1] - times[0]).toBeGreaterThan(950);
  });

  it('is not waited for beyond five minutes, or beyond statement_timeout', async () => {
    let calls = 0;
    const port = await listenOnPort((_, response) =>
      response.writeHead(503, { 'retry-after': calls++ === 0 ? '3600' : '200' }).end(),
    );
    await expect(signIn(port)).rejects.toThrow('Retry-After asks for more than 5 minutes');
    const impatient = trinoConnection({ port }, 'memory', 'default', { statement_timeout: '500ms' });
    await expect(whoAmI(impatient)).rejects.toThrow('statement_timeout');
    expect(calls).toBe(2);
  });

  it("is sent the URL's client tags", async () => {
    const tags = [];
    const port = await listenOnPort(({ headers }, response) =>
      response.end(tags.push(headers['x-trino-client-tags']) && PAGE),
    );
    await expect(whoAmI({ url: `trino://127.0.0.1:${port}/memory?clientTags=batch,night` })).rejects.toThrow(
      'ADMITTED',
    );
    expect(tags).toEqual(['batch,night']);
  });

  it('is named as not being Trino when it answers with a web page', async () => {
    const port = await listenOnPort((_, response) => response.end('<html>'));
    await expect(signIn(port)).rejects.toThrow('The answer is not one of Trino');
  });
});
