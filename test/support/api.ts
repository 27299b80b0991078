import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { lakeproof } from './cli.ts';
import { until } from './waiting.ts';

/** Calls a running server with a token; by default the home folder's. A body makes it a POST. */
export function apiOf(project, server, token = readFileSync(join(project.folder, '.lakeproof/token'), 'utf8').trim()) {
  return async (path, body?, method = body ? 'POST' : 'GET') => {
    const headers = { authorization: `Bearer ${token}`, ...(body && { 'content-type': 'application/json' }) };
    const response = await fetch(`${server.url}/api${path}`, { method, headers, body: body && JSON.stringify(body) });
    const isJson = response.headers.get('content-type')?.includes('json');
    return { status: response.status, body: await (isJson ? response.json() : response.text()) };
  };
}

export const SALES = '/migrations/sales';

export async function recorded(api, cycle) {
  return await until(async () => (await api(`${SALES}/cycles/${cycle}`)).body.report, `cycle ${cycle}`);
}

export async function runCycle(api, options = {}) {
  return recorded(api, (await api(`${SALES}/run`, options)).body.cycle);
}

export async function addUser(project, words) {
  return (await lakeproof(project, `users add ${words} --json`)).json.token;
}
