import type { Profile } from '../profile.ts';
import { hive } from '../spark/hive.ts';
import { databricks, spark } from '../spark/profiles.ts';
import { mysql } from './mysql.ts';
import { oracle } from './oracle.ts';
import { postgres } from './postgres.ts';
import { redshift } from './redshift.ts';
import { snowflake } from './snowflake.ts';
import { sqlserver } from './sqlserver.ts';
import { standard } from './standard.ts';
import { teradata } from './teradata.ts';

export const PROFILES: Profile[] = [
  postgres,
  mysql,
  oracle,
  sqlserver,
  teradata,
  redshift,
  snowflake,
  spark,
  hive,
  databricks,
  standard,
];

/** Those that may apply, the likeliest first. None if `chosen` is not known. */
export function profilesFor(url: string, chosen: string | undefined): Profile[] {
  if (chosen !== undefined) return PROFILES.filter(({ name }) => name === chosen.toLowerCase());
  return [...PROFILES.filter(({ urls }) => urls?.test(url)), standard];
}
