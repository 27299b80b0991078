import { plannedAndComputedColumns } from '../catalog/column-pairs.ts';
import { Lineage } from '../catalog/lineage/graph.ts';
import { type ParseSql, Tracer } from '../catalog/lineage/tracer.ts';
import { expressionKey } from '../catalog/operands.ts';
import type { PlannedPair } from '../catalog/pairing.ts';
import { queriesOf } from '../catalog/queries.ts';
import { SIDES } from '../catalog/rules.ts';
import type { Operand } from '../catalog/survey.ts';
import type { Harvest, Table } from '../catalog/table.ts';
import type { Config } from '../config/load.ts';

/** Traces each column `expression` of the `catalogued` pairs, as the one column of a query on its table. */
export async function traceExpressions(
  config: Config,
  harvests: Map<string, Harvest>,
  pairs: PlannedPair[],
): Promise<Map<string, Operand>> {
  const written = pairs.flatMap((pair) =>
    plannedAndComputedColumns(pair).flatMap((planned) =>
      SIDES.flatMap((side) => {
        const sql = planned.options.expression?.[side];
        const { connection, table } = pair[side];
        const own = (side === 'target' && planned.partner) || planned.column;
        return sql !== undefined && table
          ? { key: expressionKey(pair, planned, side), connection, table, own, sql }
          : [];
      }),
    ),
  );
  if (written.length === 0) return new Map();

  const parse = (await import('@polyglot-sql/sdk')).parse as ParseSql;
  const queries = queriesOf(pairs);
  const tracers = new Map(
    [...harvests].map(([name, harvest]) => {
      const ofQueries = queries.filter(({ connection }) => connection === name).map(({ table }) => table);
      // The trace stops at a view or a query, whose columns have their own flags, doubts and reviews.
      const tables = [...harvest.tables, ...ofQueries].map((table): Table => ({ ...table, kind: 'table' }));
      const dialect = config.connections.get(name)?.sqlDialect ?? '';
      return [name, new Tracer(new Lineage(new Set()), name, { ...harvest, tables }, dialect, parse)];
    }),
  );
  return new Map(
    written.map(({ key, connection, table, own, sql }) => [
      key,
      trace(tracers.get(connection) as Tracer, table, own.name, sql),
    ]),
  );
}

function trace(tracer: Tracer, { schema, name }: Table, column: string, expression: string): Operand {
  const mark = tracer.dialect === 'mysql' ? '`' : '"';
  const quote = (text: string): string => `${mark}${text.replaceAll(mark, mark + mark)}${mark}`;
  const value = expression.replaceAll('{column}', () => quote(column));
  const relation = (schema ? [schema, name] : [name]).map(quote).join('.');
  // The line break ends a comment.
  const [output, another] = tracer.outputsOf(`SELECT (${value}\n) FROM ${relation}`) ?? [];
  const sources = output?.sources.filter(({ direct }) => direct) ?? [];
  return {
    columns: sources.map((source) => ({ table: source.table, id: `${source.table}.${source.column}` })),
    isTraced: output?.isTraced === true && !another,
  };
}
