import { globMatcher } from '../../../catalog/names.ts';
import type { Harvest, Table } from '../../../catalog/table.ts';
import type { Asker, HarvestRequest } from '../profile.ts';
import { describing, isView, readDescription, withWholeTypes } from './describe.ts';
import { fullName, homeOf, unquoted } from './names.ts';
import { quote } from './spelling.ts';

/* By SHOW and DESCRIBE, since the Thrift Server's `DatabaseMetaData` knows only its default catalog. */

const DEFAULT_SCHEMA = 'default';

/** Each table takes a statement. With a schema in the URL, only the schemas that the config names are read besides. */
export async function harvestSpark({ schemas, named }: HarvestRequest, server: Asker): Promise<Harvest> {
  const home = await homeOf(server);
  const usual = home.schema === DEFAULT_SCHEMA || home.schema === '' ? ['*'] : [home.schema];
  const wanted = (schemas ?? [...usual, ...named.flatMap(({ schema }) => schema ?? [])]).map(globMatcher);
  const listed = (await server.rows(`SHOW SCHEMAS IN ${quote(home.catalog)}`)).map(([name]) => unquoted(name));
  const tables: Table[] = [];
  for (const schema of listed.filter((name) => name !== 'information_schema' && wanted.some((is) => is(name))))
    tables.push(...(await tablesIn(home.catalog, schema, server)));
  return { tables, defaultSchema: home.schema, partlyVisible: [] };
}

async function tablesIn(catalog: string, schema: string, server: Asker): Promise<Table[]> {
  const place = fullName(catalog, schema);
  const lasting = (rows: (string | null)[][] = []): string[] =>
    rows.filter(([, , isTemporary]) => isTemporary !== 'true').map(([, name]) => name ?? '');
  // Some catalogs list their views among the tables, and some have none.
  const views = lasting(await server.tryRows(`SHOW VIEWS IN ${place}`));
  const tables: Table[] = [];
  for (const name of new Set([...lasting(await server.rows(`SHOW TABLES IN ${place}`)), ...views])) {
    const relation = fullName(catalog, schema, name);
    // One table that cannot be described must not keep the others from being compared.
    const description = readDescription((await server.tryRows(describing(relation))) ?? []);
    const { details, columns } = description;
    tables.push({
      schema,
      name,
      kind: isView(description) || views.includes(name) ? 'view' : 'table',
      comment: details.get('Comment'),
      viewSql: details.get('View Text'),
      columns: await withWholeTypes(columns, relation, server).catch(() => []),
      indexes: [],
      foreignKeys: [],
    });
  }
  return tables;
}
