import { eitherOf } from '../cutover/wording.ts';
import { duckdb } from './duckdb/settings.ts';
import { jdbc } from './jdbc/settings.ts';
import { files } from './lake/settings.ts';
import { mysql } from './mysql/settings.ts';
import { postgres } from './postgres/settings.ts';
import type { Address, ConnectionType, Role } from './settings.ts';
import { trino } from './trino/settings.ts';

/** By the `type` that a config gives. Formats and object stores have their own registries, under `lake/`. */
export const CONNECTION_TYPES: Readonly<Record<string, ConnectionType>> = {
  postgres,
  mysql,
  mariadb: mysql,
  duckdb,
  files,
  trino,
  // Last, so that `init` gives it only the URLs that no other type takes.
  jdbc,
};

export function connectionTypeNamed(written: string): ConnectionType | undefined {
  const name = written.toLowerCase();
  return Object.entries(CONNECTION_TYPES).find(([type, { aliases }]) => type === name || aliases?.includes(name))?.[1];
}

export function isJdbcUrl(place: string): boolean {
  return jdbc.address?.pattern?.test(place) === true;
}

/**
 * The settings of a connection to what a URL or path names. What no engine claims is taken for a lake's files.
 * With a driver at hand, a JDBC URL goes to it even where another type could read that server.
 */
export function settingsFor(place: string, hasDriver = false): { type: string; key: Address['key'] } {
  if (hasDriver && isJdbcUrl(place)) return { type: 'jdbc', key: 'url' };
  for (const [type, { address }] of Object.entries(CONNECTION_TYPES)) {
    // A JDBC URL may end as the name of a file does.
    if (address?.key === 'path' && isJdbcUrl(place)) continue;
    if (address?.pattern?.test(place)) return { type, key: address.key };
  }
  return { type: 'files', key: 'path' };
}

/** What `init` accepts for a role, or for any: "a URL (postgres:// or mysql://), a JDBC URL or a DuckDB file". */
export function describeAddresses(role?: Role): string {
  const addresses = [...new Set(Object.values(CONNECTION_TYPES))]
    .flatMap(({ address }) => address ?? [])
    .filter(({ roles }) => role === undefined || roles.includes(role));
  const urls = addresses.flatMap(({ schemes = [] }) => schemes.map((scheme) => `${scheme}://`));
  const paths = addresses.flatMap(({ path }) => path ?? []);
  return eitherOf([`a URL (${eitherOf(urls)})`, 'a JDBC URL', ...paths]);
}

/** The npm packages of all engines, formats and stores that the bundler must leave out. */
export function unbundledPackages(): string[] {
  return Object.values(CONNECTION_TYPES).flatMap(({ packages = [] }) => packages);
}
