import { type Identity, partsOfQuery } from '../identity.ts';
import type { Probe } from './probe.ts';

/** `storage` names a table's files, which two catalogs may share. */
export function identifyInTrino(
  { subject, queryId, read: referenced }: Probe,
  home: { catalog: string; schema?: string },
  storage: string | undefined,
): Identity {
  // A coordinator draws the last part of its queries' ids at random when it starts.
  const place = queryId.slice(queryId.lastIndexOf('_') + 1);
  const read = (referenced ?? []).map(({ catalog, schema, table }) => JSON.stringify([catalog, schema, table]));
  const isTable = typeof subject !== 'string' && subject.kind === 'table';
  // A table that was redirected is also known by its name in the catalog that holds it.
  const aliases = [...(isTable && read.length === 1 ? read : []), ...(storage ? [storage] : [])];
  const parts =
    typeof subject === 'string'
      ? partsOfQuery(
          read.map((name) => [name]),
          subject,
          JSON.stringify([home.catalog, home.schema]),
        )
      : [[JSON.stringify([home.catalog, subject.schema, subject.name]), ...aliases]];
  return { place, parts, beneath: read, doubt: referenced || isTable ? undefined : 'Trino did not tell what it reads' };
}
