import type { Table } from '../../catalog/table.ts';
import { isStoredTable, withoutRows } from '../diagnosis/examining.ts';
import { type Answer, no, type ReadingFacts, yes } from '../diagnosis/facts.ts';
import type { Engine, Examiner, Snapshot } from '../engine.ts';
import { literal, quote } from '../sql/dialect.ts';
import type { Catalogs } from './catalogs.ts';
import type { Client } from './client.ts';
import { unlessRefused } from './failures.ts';
import { holdsFiles, type Naming, type Version, versionOf } from './versions.ts';

export function trinoExaminer(engine: Engine, catalogs: Catalogs): Examiner {
  const { catalog } = catalogs.cluster;
  return {
    client: async () => ({ driver: "Trino's protocol, built in" }),
    async server(signal) {
      const connector = await catalogs.home(signal);
      const client = catalogs.clientFor([connector], signal);
      const { queryId, rows } = await client.run('SELECT version()');
      const showsRecords = (await client.about(queryId)) !== undefined;
      const roles = await unlessRefused(client.rows(`SHOW CURRENT ROLES FROM ${quote(catalog)}`));
      return {
        product: 'Trino',
        version: rows[0]?.[0] ?? '',
        profile: `the ${connector.name} connector`,
        grants: [...(roles ?? []).map(([role]) => `the role ${role}`), "whatever the cluster's access control allows"],
        rowSecurity: showsRecords
          ? yes('filters and masks show in the record of a query')
          : no('this user may not view its own queries, whose records show filters and masks'),
        beyondProof: 'the connector',
      };
    },
    pin(request) {
      const { subject } = request;
      // A table's pin may read all its files, for a checksum or for its partitions. A view's does not.
      const asView = typeof subject === 'string' ? subject : { ...subject, kind: 'view' as const };
      return engine.pin(withoutRows({ ...request, subject: asView }));
    },
    async reading(snapshot, { subject, signal }) {
      const connector = await catalogs.home(signal);
      const client = catalogs.clientFor([connector], signal);
      if (!isStoredTable(subject)) return withoutSnapshot('Trino has none of a view or a query');
      if (!holdsFiles(connector.name)) return withoutSnapshot(`the ${connector.name} connector has none`);
      return readingOf(await loggedVersion(client, catalog, subject, snapshot));
    },
    constant: (text, { type }) => (type.kind === 'json' ? `JSON ${literal(text)}` : undefined),
  };
}

const NO_MARK = no('only an Iceberg snapshot whose columns are still those of the table vouches for its rows');

function withoutSnapshot(reason: string): ReadingFacts {
  return { snapshot: no(reason), changeMarks: NO_MARK, sharing: NO_MARK };
}

function readingOf(version: Version | undefined): ReadingFacts {
  if (version?.asOf === undefined) return withoutSnapshot('the reading is repeated if the table has changed meanwhile');
  const marked: Answer = version.mark === undefined ? NO_MARK : yes();
  return { snapshot: yes("a version of the table's log"), changeMarks: marked, sharing: marked };
}

/** Undefined for a table without a log, whose version only a scan would tell. */
async function loggedVersion(
  client: Client,
  catalog: string,
  { schema, name }: Table,
  { columns }: Snapshot,
): Promise<Version | undefined> {
  const table: Naming = (suffix = '') => [catalog, schema, name + suffix].map(quote).join('.');
  const rows = (sql: string): Promise<unknown[] | undefined> => unlessRefused(client.rows(sql));
  if (await rows(`SELECT snapshot_id FROM ${table('$refs')} LIMIT 1`))
    return versionOf(client, 'iceberg', table, columns);
  const commits = await rows(`SELECT version FROM ${table('$history')} LIMIT 1`);
  return commits?.length ? versionOf(client, 'delta_lake', table, columns) : undefined;
}
