import { once } from 'node:events';
import { createServer } from 'node:http';
import getPort from 'get-port';
import Provider from 'oidc-provider';
import { expect, it, onTestFinished } from 'vitest';
import { addUser } from '../support/api.ts';
import { serve } from '../support/cli.ts';
import { services } from '../support/marts.ts';
import { smallMigration } from '../support/small-migration.ts';

const ACCOUNTS = {
  first: { email: 'Lead@example.com', email_verified: true },
  successor: { email: 'lead@example.com', email_verified: true },
  unverified: { email: 'admin@example.com', email_verified: false },
  stranger: { email: 'stranger@example.com', email_verified: true },
};

/** Follows redirects and fills in the provider's own forms, with cookies, until it is back on Lakeproof's pages. */
async function signIn(url, login, alter = (callback) => callback) {
  const jar = new Map();
  const visit = async (to, form?) => {
    const response = await fetch(to, {
      redirect: 'manual',
      headers: { cookie: [...jar.values()].join('; ') },
      ...(form && { method: 'POST', body: new URLSearchParams(form) }),
    });
    for (const [pair] of response.headers.getSetCookie().map((cookie) => cookie.split(';')))
      jar.set(pair.split('=')[0], pair);
    return response;
  };
  let at = new URL('/auth/oidc', url);
  while (at.origin !== url || at.pathname.startsWith('/auth/')) {
    let response = await visit(at.pathname.endsWith('/callback') ? alter(at) : at);
    if (response.status === 200)
      response = await visit(at, {
        prompt: /name="prompt" value="(\w+)"/.exec(await response.text())[1],
        login,
        password: 'any',
      });
    at = new URL(response.headers.get('location'), at);
  }
  return [at.pathname + at.search, (await (await visit(`${url}/api/me`)).json()).name];
}

it.skipIf(!services.temporal)('an identity provider signs in the users who were added, and nobody else', async () => {
  const port = await getPort({ host: '127.0.0.1' });
  const listener = createServer().listen(0, '127.0.0.1');
  await once(listener, 'listening');
  onTestFinished(() => void listener.close().closeAllConnections());
  const issuer = `http://127.0.0.1:${listener.address().port}`;
  const provider = new Provider(issuer, {
    clients: [
      {
        client_id: 'lakeproof',
        client_secret: 'Zqxsecret',
        redirect_uris: [`http://127.0.0.1:${port}/auth/oidc/callback`],
      },
    ],
    claims: { email: ['email', 'email_verified'] },
    cookies: { keys: ['test'] },
    findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, ...ACCOUNTS[sub] }) }),
  });
  listener.on('request', provider.callback());

  const project = await smallMigration();
  for (const role of ['lead', 'admin']) await addUser(project, `${role}@example.com --role ${role}`);
  const env = {
    LAKEPROOF_OIDC_ISSUER: issuer,
    LAKEPROOF_OIDC_CLIENT_ID: 'lakeproof',
    LAKEPROOF_OIDC_CLIENT_SECRET: 'Zqxsecret',
  };
  const { url, output } = await serve(project, { env, words: ['--port', String(port)] });
  expect(await signIn(url, 'first')).toEqual(['/', 'lead@example.com']);
  for (const login of ['successor', 'unverified', 'stranger'])
    expect(await signIn(url, login), login).toEqual(['/sign-in?problem=unknown', undefined]);
  expect(await signIn(url, 'first', ({ href }) => href.replace('state=', 'state=x'))).toEqual([
    '/sign-in?problem=provider',
    undefined,
  ]);
  expect(output.stderr).not.toContain('Zqxsecret');
});
