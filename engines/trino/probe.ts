import { z } from 'zod';
import { say } from '../../catalog/sentence.ts';
import type { Table } from '../../catalog/table.ts';
import type { PinRequest } from '../engine.ts';
import { Unverifiable } from '../errors.ts';
import { quote } from '../sql/dialect.ts';
import { enclose } from '../sql/values.ts';
import type { Catalogs } from './catalogs.ts';
import type { Client, ResultColumn } from './client.ts';
import type { Connector } from './connector.ts';
import { TrinoError } from './failures.ts';
import { holdsFiles } from './versions.ts';

const tableName = z.object({ catalog: z.string(), schema: z.string(), table: z.string() });
const queryInfo = z.object({ referencedTables: z.array(tableName) });

/** What a query of the whole subject, without its rows, has shown. */
export interface Probe {
  subject: Table | string;
  relation: string;
  columns: ResultColumn[];
  queryId: string;
  /** The coordinator's record of the query. */
  record: unknown;
  /** The tables that it read, under the names that they were redirected to. Undefined if the record does not tell. */
  read?: z.output<typeof tableName>[];
  home: Connector;
  /** Those of the other catalogs whose files it read. Undefined if there may be some that are not known. */
  lakes?: Connector[];
  /** Its session suits all of them. */
  client: Client;
}

/** The Hive, Iceberg and Delta catalogs hand each other's tables on without a word, and a view or a query may name any. */
export async function probe(catalogs: Catalogs, { subject, sampleRows, signal }: PinRequest): Promise<Probe> {
  const { catalog } = catalogs.cluster;
  const home = await catalogs.home(signal);
  const relation =
    typeof subject === 'string'
      ? `${enclose(subject)} q`
      : [catalog, subject.schema, subject.name].map(quote).join('.');
  // `*` is refused unless the user may read every column.
  const select = `SELECT * FROM ${relation} LIMIT 0`;
  const first = catalogs.clientFor([home], signal);
  const { queryId, columns } = await first.run(select).catch((error: unknown) => {
    const isListedOnly =
      typeof subject !== 'string' && error instanceof TrinoError && error.errorName === 'TABLE_NOT_FOUND';
    if (!isListedOnly || !home.federated) throw error;
    throw new Unverifiable(
      say`${error.sentence}. If its name has capitals, the catalog needs case-insensitive-name-matching=true.`,
    );
  });
  const record = sampleRows ? undefined : await first.about(queryId);
  const read = queryInfo.safeParse(record).data?.referencedTables;
  const others = read?.map((table) => table.catalog).filter((name) => name !== catalog);
  const lakes = (others && (await catalogs.lakesAmong(others, signal))) ?? (holdsFiles(home.name) ? undefined : []);
  const found = { subject, relation, columns, queryId, record, read, home, lakes, client: first };
  if (!lakes?.length) return found;
  // The session decides the types too.
  const client = catalogs.clientFor([home, ...lakes], signal);
  return { ...found, client, columns: (await client.run(select)).columns };
}
