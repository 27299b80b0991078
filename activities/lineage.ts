import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { plannedColumns } from '../catalog/column-pairs.ts';
import { traceDbt } from '../catalog/lineage/dbt.ts';
import { Lineage } from '../catalog/lineage/graph.ts';
import { traceOpenLineage } from '../catalog/lineage/openlineage.ts';
import { type ParseSql, Tracer } from '../catalog/lineage/tracer.ts';
import { type PlannedPair, refId } from '../catalog/pairing.ts';
import { queriesOf } from '../catalog/queries.ts';
import { type Harvest, type Table, tableId } from '../catalog/table.ts';
import type { LineageSource } from '../config/catalog-settings.ts';
import type { Config } from '../config/load.ts';
import { ConfigError, readText } from '../config/text.ts';
import { codeOf } from '../engines/errors.ts';

const ENDINGS = { sql: /\.sql$/i, dbt: /manifest\.json$/, openlineage: /\.(json|jsonl|ndjson)$/i };

/** Gathers the lineage from views, generated columns, foreign keys, the config's pairs and queries, and the files that the config names. */
export async function gatherLineage(
  config: Config,
  harvests: Map<string, Harvest>,
  pairs: PlannedPair[],
  withViews: boolean,
): Promise<Lineage> {
  const tables = [...harvests].flatMap(([connection, harvest]) =>
    harvest.tables.map((table) => ({ connection, table, id: tableId(connection, table) })),
  );
  const views = tables.filter(({ table }) => table.kind === 'view');
  const computing = tables.filter(({ table }) => table.columns.some(({ formula }) => formula));
  const queries = queriesOf(pairs);
  const lineage = new Lineage(new Set([...views.map(({ id }) => id), ...queries.map((query) => query.tableId)]));
  // The parser takes a third of a second to load.
  const needsParser =
    (withViews && views.length > 0) ||
    computing.length > 0 ||
    pairs.some(({ rules }) => rules.query) ||
    config.lineage.length > 0;
  const parse = needsParser ? ((await import('@polyglot-sql/sdk')).parse as ParseSql) : undefined;
  const tracers = new Map(
    [...config.connections].map(([name, { sqlDialect }]) => [
      name,
      new Tracer(lineage, name, harvests.get(name), sqlDialect, parse as ParseSql),
    ]),
  );

  for (const { connection, table } of computing) tracers.get(connection)?.traceFormulas(table);
  for (const { connection, table, id } of withViews ? views : []) {
    if (table.viewSql) tracers.get(connection)?.traceQuery(table.viewSql, table, 'view', id);
    else lineage.unparsed.push({ origin: id, problem: 'the account is not shown its SQL' });
  }
  for (const { connection, table, tableId: id } of queries) addQuery(tracers.get(connection) as Tracer, table, id);
  for (const { id, source, rules } of pairs) {
    const whole = rules.query?.source && tracers.get(source.connection)?.tableSelectedBy(rules.query.source);
    if (whole) lineage.wholeTables.set(id, whole);
  }
  for (const { connection, table } of tables) addForeignKeys(lineage, connection, table);
  for (const source of config.lineage) traceFiles(source, tracers, lineage);
  for (const pair of pairs) {
    const from = refId(pair.source);
    const to = refId(pair.target);
    for (const { column, partner } of plannedColumns(pair)) {
      if (partner)
        lineage.add({
          from: `${from}.${column.name}`,
          to: `${to}.${partner.name}`,
          tables: [from, to],
          kind: 'pair',
          direct: true,
        });
    }
  }
  return lineage;
}

/** Outputs go by position, so they count only if they are as many as the engine's columns, and no name disagrees. */
function addQuery(tracer: Tracer, { viewSql = '', columns }: Table, id: string): void {
  const outputs = tracer.outputsOf(viewSql);
  for (const [at, { name }] of columns.entries()) {
    const output = outputs?.length === columns.length ? outputs[at] : undefined;
    const to = `${id}.${name}`;
    const isNamedAlike = (output?.name ?? name).toLowerCase() === name.toLowerCase();
    if (!output?.isTraced || !isNamedAlike) tracer.lineage.addUntraced(to);
    for (const { table, column, direct } of output?.sources ?? [])
      tracer.lineage.add({ from: `${table}.${column}`, to, tables: [table, id], kind: 'sql', direct });
  }
}

function addForeignKeys(lineage: Lineage, connection: string, table: Table): void {
  for (const { columns, references } of table.foreignKeys) {
    const from = tableId(connection, references);
    const to = tableId(connection, table);
    for (const [at, column] of columns.entries()) {
      lineage.add({
        from: `${from}.${references.columns[at]}`,
        to: `${to}.${column}`,
        tables: [from, to],
        kind: 'foreign_key',
        direct: true,
      });
    }
  }
}

function documentIn(file: string): unknown {
  const text = readFileSync(file, 'utf8')
    .replace(/^\ufeff/, '')
    .trim();
  return /\.json$/i.test(file) && !/^\{.*\}\s*\n\{/.test(text)
    ? JSON.parse(text)
    : text
        .split('\n')
        .filter((line) => line.trim())
        .map((line) => JSON.parse(line));
}

function traceFiles({ format, path, connection }: LineageSource, tracers: Map<string, Tracer>, lineage: Lineage): void {
  const tracer = tracers.get(connection) as Tracer;
  const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const files = isFolder
    ? readdirSync(path, { recursive: true, encoding: 'utf8' })
        .filter((name) => ENDINGS[format].test(name))
        .sort()
        .map((name) => join(path, name))
    : [path];
  if (files.length === 0) lineage.unparsed.push({ origin: path, problem: `it holds no ${format} files` });
  for (const file of files) {
    try {
      if (format === 'sql') tracer.traceScript(readText(file), 'sql', file);
      else if (format === 'dbt') traceDbt(documentIn(file), tracer, file);
      else traceOpenLineage(documentIn(file), (namespace) => tracers.get(namespace) ?? tracer, file);
    } catch (error) {
      const unreadable =
        error instanceof ConfigError ? error.message : codeOf(error) && `it cannot be read (${codeOf(error)})`;
      lineage.unparsed.push({ origin: file, problem: unreadable || `it is not valid ${format} JSON` });
    }
  }
}
