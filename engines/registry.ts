import { duckdb } from './duckdb/settings.ts';
import { files } from './lake/settings.ts';
import { mysql } from './mysql/settings.ts';
import { postgres } from './postgres/settings.ts';
import type { ConnectionType } from './settings.ts';
import { trino } from './trino/settings.ts';

export const CONNECTION_TYPES: Readonly<Record<string, ConnectionType>> = {
  postgres,
  mysql,
  mariadb: mysql,
  duckdb,
  files,
  trino,
};

/** The settings of a connection to what a URL or path names. */
export function settingsFor(place: string): { type: string; key: 'url' | 'path' } {
  if (/^(jdbc:)?postgres/i.test(place) && place.includes('://')) return { type: 'postgres', key: 'url' };
  if (/^(jdbc:)?(mysql|mariadb)/i.test(place) && place.includes('://')) return { type: 'mysql', key: 'url' };
  if (/^(jdbc:)?(trino|https?):\/\//i.test(place)) return { type: 'trino', key: 'url' };
  return { type: /\.(duckdb|ddb|db)$/i.test(place) ? 'duckdb' : 'files', key: 'path' };
}
