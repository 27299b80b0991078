import { parse } from '@polyglot-sql/sdk';
import { Lineage } from '../../catalog/lineage/graph.ts';
import { Tracer } from '../../catalog/lineage/tracer.ts';

/** A tracer over tables of the schema `m.s`, each given with the names of its columns. */
export function tracerOver(dialect, tables, views = {}, ownFunctions = []) {
  const described = Object.entries(tables).map(([name, columns]) => ({
    ...{ schema: 's', name, kind: name in views ? 'view' : 'table', viewSql: views[name] },
    columns: columns.map((column) => ({ name: column })),
  }));
  const lineage = new Lineage(new Set(Object.keys(views).map((name) => `m.s.${name}`)));
  const tracer = new Tracer(lineage, 'm', { tables: described, defaultSchema: 's', ownFunctions }, dialect, parse);
  for (const [name, sql] of Object.entries(views))
    if (sql) tracer.traceQuery(sql, { schema: 's', name }, 'view', `m.s.${name}`);
  return tracer;
}

/** An output in short: `?` if it is not traced, then its sources, the indirect ones in parentheses. */
export function sketch({ sources, isTraced }) {
  const names = sources.map(({ table, column, direct }) => {
    const name = `${table.split('.').at(-1)}.${column}`;
    return direct ? name : `(${name})`;
  });
  return [...(isTraced ? [] : ['?']), ...names.sort()].join(' ');
}
