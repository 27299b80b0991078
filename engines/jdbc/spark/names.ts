import type { Name, Relation } from '../../named-relations.ts';
import type { Asker } from '../profile.ts';
import { describing, isView, readDescription } from './describe.ts';
import { quote } from './spelling.ts';

/** Spark quotes a schema's name where it needs that. */
export const unquoted = (name?: string | null): string =>
  (name ?? '').replace(/^`((?:[^`]|``)*)`$/s, (_, inner: string) => inner.replaceAll('``', '`'));

/** Where the URL has put the session. */
export async function homeOf(server: Asker): Promise<{ catalog: string; schema: string }> {
  const [[catalog, schema] = []] = await server.rows('SELECT current_catalog(), current_database()');
  return { catalog: catalog ?? '', schema: unquoted(schema) };
}

/** With its catalog, or a schema that is named like another catalog would be taken for it. */
export const fullName = (...parts: string[]): string => parts.map(quote).join('.');

/** A table is known by where it is stored, whichever catalog shows it. */
export async function locateInSpark(written: Name, home: string, server: Asker): Promise<Relation | undefined> {
  const { catalog = (await homeOf(server)).catalog, schema = home, name } = written;
  const relation = fullName(catalog, schema, name);
  const rows = await server.tryRows(describing(relation));
  if (!rows) return undefined;
  const description = readDescription(rows);
  const { details } = description;
  const location = isView(description) ? undefined : details.get('Location');
  // The format counts, since a table that reuses the files of one in another format is a table of its own.
  const format = /^(delta|iceberg|hudi)$/i.exec(details.get('Provider') ?? '')?.[0].toLowerCase() ?? 'files';
  const path = location
    ?.replace(/^file:\/*/, '/')
    .replace(/^s3[an]:/, 's3:')
    .replace(/\/+$/, '');
  return { id: path ? `${format} ${path}` : relation.toLowerCase(), schema, viewSql: details.get('View Text') };
}
