import { type Sentence, say, words } from '../../../catalog/sentence.ts';
import type { Table } from '../../../catalog/table.ts';
import { Unverifiable } from '../../errors.ts';
import type { Namespace } from '../../named-relations.ts';
import type { Asker } from '../profile.ts';
import { type Description, describing, readDescription } from './describe.ts';
import { fullName, homeOf } from './names.ts';
import { refresh } from './versions.ts';

/** A table's own options go before the session's settings. */
const SKIPPING = /[[ ,]((?:option\.)?(?:ignore(?:Corrupt|Missing)Files=true|mode=DROPMALFORMED))\b/i;

export function refuseUnreadable({ details }: Description): void {
  const properties = `${details.get('Table Properties')} ${details.get('Storage Properties')}`;
  if (/[[ ,]transactional=true\b/i.test(properties))
    throw new Unverifiable(
      "This is a transactional Hive table, of which Spark would miss some rows and show deleted ones. Read it through Hive's own server.",
    );
  const option = SKIPPING.exec(properties)?.[1];
  if (option)
    throw new Unverifiable(
      say`The table has the option ${words(option)}, so Spark would leave out what it cannot read. Remove it.`,
    );
}

/** Drops Spark's list of the files of each table under a view or a query, and refuses those that it would misread. */
export async function readyTablesUnder(subject: Table | string, server: Asker): Promise<Sentence[]> {
  const home = await homeOf(server);
  const find: Namespace['find'] = async ({ catalog = home.catalog, schema: written, name }, writtenIn) => {
    const schema = written ?? writtenIn;
    const table = fullName(catalog, schema, name);
    await refresh(table, server);
    const rows = await server.tryRows(describing(table));
    if (!rows) return undefined;
    const description = readDescription(rows);
    refuseUnreadable(description);
    return { id: table, schema, viewSql: description.details.get('View Text') };
  };
  // Reading a config must not load the parser's helpers.
  const { identifyByNames } = await import('../../named-relations.ts');
  const { doubt } = await identifyByNames(subject, {
    place: '',
    dialect: server.dialect.name,
    defaultSchema: home.schema,
    find,
  });
  return doubt
    ? [say`Spark may have missed files or rows. The tables that are read are not known: ${words(doubt)}.`]
    : [];
}

/** What CACHE TABLE holds outlasts a refresh, and lacks the files that have come since. */
export async function refuseCached(relation: string, server: Asker): Promise<void> {
  const plan = await server.tryRows(`EXPLAIN SELECT * FROM ${relation}`);
  if (/\bInMemoryRelation\b/.test(plan?.join() ?? ''))
    throw new Unverifiable('Spark would read this from a cache, which may be out of date. Run UNCACHE TABLE on it.');
}
