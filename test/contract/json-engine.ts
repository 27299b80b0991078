import { readdir, readFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { Unverifiable } from '../../engines/errors.ts';
import { identityByName } from '../../engines/identity.ts';
import { formatLines } from '../../engines/lines.ts';
import { CONNECTION_TYPES } from '../../engines/registry.ts';
import { connectionType, loadKeys, realPath, resolvePath, word } from '../../engines/settings.ts';
import type { Transport } from '../../engines/streamed/transport.ts';

/* The engine of docs/extending.md, which can only list and stream. Each table is a file of `{ columns, count, rows }`. */

export function jsonTransport(folder: string): Transport {
  const load = async (name: string) => JSON.parse(await readFile(join(folder, `${name}.json`), 'utf8'));
  return {
    family: 'json',
    async list() {
      const names = (await readdir(folder)).map((file) => basename(file, '.json'));
      const tables = names.map(async (name) => {
        const { columns } = await load(name);
        return { schema: '', name, kind: 'table' as const, columns, indexes: [], foreignKeys: [] };
      });
      return { tables: await Promise.all(tables), defaultSchema: '', partlyVisible: [] };
    },
    async read({ subject }) {
      if (typeof subject === 'string') throw new Unverifiable('A folder of JSON tables cannot run a query.');
      const { columns, count, rows } = await load(subject.name);
      return {
        columns,
        identity: identityByName(realPath(folder), subject),
        async *rows() {
          yield formatLines(rows);
        },
        count: async () => count,
      };
    },
  };
}

export const json = connectionType({
  keys: { path: word, ...loadKeys },
  create(settings, folder) {
    const path = resolvePath(folder, settings.path);
    return {
      location: `json:${path}`,
      secrets: [],
      slots: settings.max_connections,
      local: true,
      sqlDialect: 'duckdb',
      async open(scratch) {
        const { StreamedEngine } = await import('../../engines/streamed/engine.ts');
        return new StreamedEngine(jsonTransport(path), settings.statement_timeout, scratch);
      },
    };
  },
});

/** Adds types to the registry while the tests of one file run. */
export function register(types) {
  beforeAll(() => {
    Object.assign(CONNECTION_TYPES, types);
  });
  afterAll(() => {
    for (const name of Object.keys(types)) delete CONNECTION_TYPES[name];
  });
}
