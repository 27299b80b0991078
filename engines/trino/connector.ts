import { type Sentence, say, words } from '../../catalog/sentence.ts';
import type { Column } from '../../catalog/table.ts';
import { childTypes, type LogicalType } from '../../catalog/types.ts';
import { Unverifiable } from '../errors.ts';
import { literal } from '../sql/dialect.ts';
import type { Client, SessionProperties } from './client.ts';
import { TrinoError } from './failures.ts';

/** What stands behind a catalog, and the session under which it delivers every column unaltered. */
export interface Connector {
  name: string;
  properties: SessionProperties;
  /** It reads another database through a driver. */
  federated: boolean;
}

/** Left to the cluster, `*` may leave out the columns that the user may not read. */
const FOR_ALL = { hide_inaccessible_columns: 'false' };

/** By default, Hive's timestamps are rounded to milliseconds. */
const FOR_HIVE = { timestamp_precision: 'NANOSECONDS', ignore_absent_partitions: 'false' };

/** By default, a column of a type that Trino lacks is left out without a word. A cluster may also round numbers. */
const FOR_DATABASES = { unsupported_type_handling: 'CONVERT_TO_VARCHAR', decimal_rounding_mode: 'UNNECESSARY' };

const BY_CONNECTOR: Record<string, SessionProperties> = {
  hive: FOR_HIVE,
  lakehouse: FOR_HIVE,
  iceberg: {},
  delta_lake: {},
  memory: {},
  oracle: { ...FOR_DATABASES, number_rounding_mode: 'UNNECESSARY' },
};

/** Undefined if there is no such catalog, or the user is not shown it. */
export async function connectorName(catalog: string, client: Client): Promise<string | undefined> {
  const [[name] = []] = await client.rows(
    `SELECT connector_name FROM system.metadata.catalogs WHERE catalog_name = ${literal(catalog)}`,
  );
  return name ?? undefined;
}

export async function findConnector(
  catalog: string,
  name: string,
  clientWith: (properties: SessionProperties) => Client,
): Promise<Connector> {
  const plain = clientWith({});
  const own = Object.entries(BY_CONNECTOR[name] ?? FOR_DATABASES).map(([key, value]) => [`${catalog}.${key}`, value]);
  const wanted: SessionProperties = { ...FOR_ALL, ...Object.fromEntries(own) };
  const isFederated = (known: SessionProperties): boolean => `${catalog}.unsupported_type_handling` in known;
  const accepts = (properties: SessionProperties): Promise<boolean> =>
    clientWith(properties)
      .rows('SELECT 1')
      .then(
        () => true,
        (error: unknown) => {
          if (error instanceof TrinoError && /^(INVALID_SESSION|PERMISSION)_/.test(error.errorName)) return false;
          throw error;
        },
      );
  if (await accepts(wanted)) return { name, properties: wanted, federated: isFederated(wanted) };

  // The connector lacks one of them, or the user may not set it. Listing them takes Trino long, so it is not done first.
  const current = new Map((await plain.rows('SHOW SESSION')).map(([key, value]) => [key, value?.toLowerCase()]));
  const known = Object.entries(wanted).filter(([key]) => current.has(key));
  const needed = known.filter(([key, value]) => current.get(key) !== value.toLowerCase());
  const properties = Object.fromEntries(needed);
  if (await accepts(properties)) return { name, properties, federated: isFederated(Object.fromEntries(known)) };
  const list = needed.map(([key, value]) => `${key} = ${value}`).join(' and ');
  throw new Unverifiable(
    say`Trino does not let this user set ${words(list)}, so it may hide columns or round values. Allow that, or make it the cluster's default.`,
  );
}

/**
 * Marks the columns that are rounded before any SQL sees them, which no session property prevents. Returns notes on
 * them. `lakes` are the connectors that hold the files, or undefined if they are not known.
 */
export function markRounded(home: Connector, lakes: Connector[] | undefined, columns: Column[]): Sentence[] {
  const noteOn = (isRounded: (type: LogicalType) => boolean, cause: string): Sentence[] => {
    const holds = (type: LogicalType): boolean => isRounded(type) || childTypes(type).some(holds);
    const rounded = columns.filter(({ type }) => holds(type));
    for (const column of rounded) column.rounded = cause;
    const names = rounded.map((column) => column.name).join(', ');
    return rounded.length > 0 ? [say`${words(cause)}. Further digits of ${words(names)} were not compared.`] : [];
  };
  const isJson = ({ kind }: LogicalType): boolean => kind === 'json';
  const isCoarse = (type: LogicalType): boolean => type.kind === 'timestamp' && type.digits < 6;
  const notes = home.federated
    ? noteOn(isJson, `Trino's ${home.name} connector reads the fractions in JSON as 8-byte floats`)
    : [];
  if ([home, ...(lakes ?? [])].some(({ name }) => name === 'delta_lake'))
    notes.push(...noteOn(isCoarse, "Trino's delta_lake connector reads zoned timestamps to the millisecond"));
  else if (!lakes)
    notes.push(
      ...noteOn(
        isCoarse,
        'Trino did not tell which catalog holds the files, and some read timestamps to the millisecond',
      ),
    );
  return notes;
}

/** The MySQL family's driver alters these types altogether, and a direct connection reads them exactly. */
export function markAltered({ name }: Connector, columns: Column[]): void {
  if (!/^(mysql|mariadb|singlestore)$/.test(name)) return;
  const advice = 'use a `mysql` connection';
  for (const column of columns) {
    const { type } = column;
    if (type.kind === 'float' && type.bits === 32) column.unreadable = `Trino reads FLOAT to six digits; ${advice}`;
    if (type.kind === 'boolean') column.unreadable = `Trino reads BIT of any width as true or false; ${advice}`;
  }
}
