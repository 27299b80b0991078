// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the config's own placeholders
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { expect, it, onTestFinished, vi } from 'vitest';
import { stringify } from 'yaml';
import { Connections } from '../../activities/connections.ts';
import { ConfigFile } from '../../config/file.ts';
import { loadConfig } from '../../config/load.ts';
import { outlineOf } from '../../config/outline.ts';
import { sharedPartOf } from '../../config/shared.ts';

const URL = 'postgres://reader@127.0.0.1/mart';

function folderWith(mart, secret, rest = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'secret-files-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const write = (content) => writeFileSync(join(folder, 'secret'), content);
  if (secret !== undefined) write(secret);
  const path = join(folder, 'lakeproof.yaml');
  writeFileSync(path, stringify({ name: 'sales', connections: { mart: { type: 'postgres', ...mart } }, ...rest }));
  return { path, write };
}

const secretsOf = ({ path }) => loadConfig(path).connections.get('mart').secrets;

it.each([
  ['Zqx1\n', 'Zqx1'],
  ['Zqx1\r\n  \r\n', 'Zqx1'],
  ['\ufeffZqx1', 'Zqx1'],
  [' Zq x1 \n', ' Zq x1 '],
  ['a%41@/?#:$${X}é\n', 'a%41@/?#:$${X}é'],
])('the file %j holds the password %j, in a key or in a URL', (content, password) => {
  expect(secretsOf(folderWith({ url: URL, password: '${file:secret}' }, content))).toEqual([password]);
  expect(secretsOf(folderWith({ url: URL.replace('@', ':${file:secret}@') }, content)).at(-1)).toBe(password);
});

it('a file may hold the whole URL, or be absent if there is a fallback', () => {
  expect(secretsOf(folderWith({ url: '${file:secret}' }, 'postgres://u:a%40b@h/d\n'))).toContain('a@b');
  expect(secretsOf(folderWith({ url: URL, password: '${file:secret:-none}' }))).toEqual(['none']);
  expect(secretsOf(folderWith({ url: URL, password: '$${file:secret}' }))).toEqual(['${file:secret}']);
});

it.each([
  ['${file:secret}', undefined, /lakeproof.yaml:6: The secret's file .*secret does not exist/],
  ['${file:secret}', '\n', /secret is empty/],
  ['${file:.}', undefined, /is a folder/],
])('%s with the content %j is refused', (password, content, cause) => {
  expect(() => secretsOf(folderWith({ url: URL, password }, content))).toThrow(cause);
});

it.each([
  [{ ready: "select '${file:secret}'" }, {}],
  [{ columns: { password: { default: '${file:secret}' } } }, {}],
  [{}, { compare: [{ source: 'mart.a', target: 'mart.b', where: "key = '${file:secret}'" }] }],
])('a secret cannot stand where it would be stored: %j %j', (mart, rest) => {
  expect(() => secretsOf(folderWith({ url: URL, ...mart }, 'Zqx1', rest))).toThrow(/can stand only in a URL/);
});

it('a rotation gives a new connection under the same config', () => {
  const { path, write } = folderWith({ url: URL, password: '${file:secret}' }, 'Zqx1');
  const file = new ConfigFile(path);
  const before = file.current();
  write('Zqx2');
  const after = file.current();
  expect(after.secrets).toContain('Zqx2');
  expect(after.connections.get('mart').digest).not.toBe(before.connections.get('mart').digest);
  const kept = (config) => [config.digest, outlineOf(config), sharedPartOf(config)];
  expect(kept(after)).toEqual(kept(before));
  expect(JSON.stringify(kept(after))).not.toContain('Zqx');
});

it('the engine of an old secret is closed once nothing uses it', async () => {
  const closed = [];
  const connections = new Connections(undefined);
  const rotate = async (digest) => {
    const engine = { close: async () => closed.push(digest) };
    const opened = await connections.open({
      name: 'mart',
      location: 'here',
      slots: 1,
      digest,
      open: async () => engine,
    });
    await setImmediate();
    return opened;
  };
  await (await rotate('busy')).slots.tryAcquire(1);
  await rotate('idle');
  vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 3_600_000);
  await rotate('recent');
  await rotate('new');
  expect(closed).toEqual(['idle']);
});
