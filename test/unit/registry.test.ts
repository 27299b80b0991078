import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { expect, it } from 'vitest';
import { CONNECTION_TYPES, connectionTypeNamed, settingsFor } from '../../engines/registry.ts';

const ENGINES = resolve(import.meta.dirname, '../../engines');

/** The packages that loading a file loads. */
function packagesOf(file, seen = new Set()) {
  if (seen.has(file)) return [];
  seen.add(file);
  return [...readFileSync(file, 'utf8').matchAll(/^(?:import|export) (?!type )[^;']*?from '([^']+)'/gm)].flatMap(
    ([, path]) => (path.startsWith('.') ? packagesOf(resolve(dirname(file), path), seen) : [path]),
  );
}

it('holding the registries loads no driver', () => {
  const loaded = (file) => new Set(packagesOf(resolve(ENGINES, file)).filter((name) => !name.startsWith('node:')));
  expect(loaded('lake/engine.ts')).toContain('@duckdb/node-api');
  expect(loaded('registry.ts')).toEqual(new Set(['zod']));
});

it.each([
  ['postgres://host/db', 'postgres', 'url'],
  ['postgresql+psycopg2://host/db', 'postgres', 'url'],
  ['JDBC:MariaDB://host/db', 'mysql', 'url'],
  ['mysql://host/sales.db', 'mysql', 'url'],
  ['https://host/hive', 'trino', 'url'],
  ['trino://host/sales.db', 'trino', 'url'],
  ['jdbc:sqlite:sales.db', 'jdbc', 'url'],
  ['jdbc:trino://host/hive', 'trino', 'url'],
  ['postgres-export.DuckDB', 'duckdb', 'path'],
  ['mysql-export', 'files', 'path'],
  ['s3a://bucket/sales.db', 'files', 'path'],
])('init takes %s for %s', (place, type, key) => {
  expect(settingsFor(place)).toEqual({ type, key });
});

it('a type is known by its name or an alias, in any case', () => {
  const { postgres, mysql } = CONNECTION_TYPES;
  const found = ['PostgreSQL', 'MariaDB', 'constructor'].map(connectionTypeNamed);
  expect(found).toEqual([postgres, mysql, undefined]);
});
