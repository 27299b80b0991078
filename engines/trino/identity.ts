import { z } from 'zod';
import type { Table } from '../../catalog/table.ts';
import { type Identity, partsOfQuery } from '../identity.ts';

const queryInfo = z.object({
  referencedTables: z.array(z.object({ catalog: z.string(), schema: z.string(), table: z.string() })),
});

/** A query that read the whole subject, with the coordinator's record of it. */
export interface Probe {
  subject: Table | string;
  queryId: string;
  record: unknown;
}

/** `storage` names a table's files, which two catalogs may share. */
export function identifyInTrino(
  { subject, queryId, record }: Probe,
  home: { catalog: string; schema?: string },
  storage: string | undefined,
): Identity {
  // A coordinator draws the last part of its queries' ids at random when it starts.
  const place = queryId.slice(queryId.lastIndexOf('_') + 1);
  const referenced = queryInfo.safeParse(record).data?.referencedTables;
  const read = (referenced ?? []).map(({ catalog, schema, table }) => JSON.stringify([catalog, schema, table]));
  const isTable = typeof subject !== 'string' && subject.kind === 'table';
  const parts =
    typeof subject === 'string'
      ? partsOfQuery(
          read.map((name) => [name]),
          subject,
          JSON.stringify([home.catalog, home.schema]),
        )
      : [[JSON.stringify([home.catalog, subject.schema, subject.name]), ...(storage ? [storage] : [])]];
  return { place, parts, beneath: read, doubt: referenced || isTable ? undefined : 'Trino did not tell what it reads' };
}
