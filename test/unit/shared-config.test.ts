import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { stringify } from 'yaml';
import { loadConfig } from '../../config/load.ts';
import { outlineOf } from '../../config/outline.ts';
import { sharedPartOf, withLocalCredentials } from '../../config/shared.ts';

const EXAMPLES = join(import.meta.dirname, '../../config/examples');

function fileOf(config) {
  const folder = mkdtempSync(join(tmpdir(), 'shared-config-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'lakeproof.yaml'), stringify({ name: 'sales', ...config }));
  return join(folder, 'lakeproof.yaml');
}

/** The config of one file, as the worker with the other gets it. */
function handedOver(from, to) {
  return withLocalCredentials(JSON.parse(JSON.stringify(sharedPartOf(loadConfig(from)))), loadConfig(to), to);
}

const withoutFunctions = (config) => ({
  ...config,
  connections: [...config.connections.values()].map((one) =>
    Object.fromEntries(Object.entries(one).filter(([, value]) => typeof value !== 'function')),
  ),
});

it.each(readdirSync(EXAMPLES))('%s loses nothing on its way to a worker', (name) => {
  vi.stubEnv('MART_URL', 'postgres://reader:secret@127.0.0.1/mart');
  vi.stubEnv('CRM_URL', 'mysql://reader:secret@127.0.0.1/crm');
  const file = join(EXAMPLES, name);
  expect(withoutFunctions(handedOver(file, file))).toEqual(withoutFunctions(loadConfig(file)));
  expect(outlineOf(handedOver(file, file))).toEqual(outlineOf(loadConfig(file)));
});

it('no credential is shared, however it is written', () => {
  vi.stubEnv('PASSWORD', 'Zqx1');
  const file = fileOf({
    connections: {
      a: { type: 'postgres', url: 'postgres://Zqx2:${PASSWORD}@127.0.0.1/a' },
      b: { type: 'mysql', url: 'mysql://127.0.0.1/b?user=Zqx3&password=Zqx4' },
      c: { type: 'trino', url: 'https://127.0.0.1/c', user: 'Zqx5', password: 'Zqx6' },
      d: { type: 'trino', url: 'https://127.0.0.1/d?accessToken=Zqx7' },
      e: {
        type: 'files',
        catalog: { url: 'http://127.0.0.1', client_id: 'Zqx8', client_secret: '${UNSET:-Zqx9}' },
        s3: {
          endpoint: 'http://127.0.0.1',
          access_key_id: 'Zqx10',
          secret_access_key: 'Zqx11',
          session_token: 'Zqx12',
        },
      },
    },
    notify: [{ url: 'http://127.0.0.1/Zqx13' }],
  });
  const shared = sharedPartOf(loadConfig(file));
  expect(shared.connections).toHaveLength(5);
  expect(JSON.stringify(shared)).not.toMatch(/zqx/i);
});

it('a worker adds only its credentials, and the folder in which its lineage files are', () => {
  const mart = (password, settings) => ({ type: 'postgres', url: `postgres://u:${password}@127.0.0.1/a`, ...settings });
  const first = fileOf({
    connections: { mart: mart('first', { max_connections: 9, statement_timeout: '5s' }) },
    lineage: [{ sql: '../etl', connection: 'mart' }],
  });
  const own = fileOf({ connections: { mart: mart('own', { hours: '1-2', task_queue: 'q', ready: 'select 1' }) } });
  const { connections, secrets, lineage } = handedOver(first, own);
  expect(connections.get('mart')).toMatchObject({
    slots: 8,
    limits: { statement_timeout: 5000 },
    hours: undefined,
    taskQueue: undefined,
    ready: undefined,
  });
  expect([new Set(secrets), lineage[0].path]).toEqual([new Set(['own']), join(own, '../../etl')]);
});

it.each([
  ['another catalog', { mart: { type: 'trino', url: 'trino://127.0.0.1/other/sales' } }],
  ['another default schema', { mart: { type: 'trino', url: 'trino://127.0.0.1/hive/other' } }],
  ['no such connection', { other: { type: 'trino', url: 'trino://127.0.0.1/hive/sales' } }],
])('a worker with %s cannot open the connection', async (_, connections) => {
  const first = fileOf({ connections: { mart: { type: 'trino', url: 'trino://127.0.0.1/hive/sales' } } });
  const mart = handedOver(first, fileOf({ connections })).connections.get('mart');
  await expect(mart.open()).rejects.toThrow('does not point where it did when the cycle began');
});
