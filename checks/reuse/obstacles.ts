import type { ParseSql } from '../../catalog/lineage/tracer.ts';
import { readRowSql } from '../../catalog/row-sql.ts';
import { SIDES, type SideName } from '../../catalog/rules.ts';
import { type Comparison, dated } from '../comparison.ts';
import { hasGeneratedColumn, ownDefinitions, redefinedIn } from './definitions.ts';

/** Why unchanged rows might compare differently tomorrow, if they might. */
export async function obstacleToReuse(comparison: Comparison): Promise<string | undefined> {
  const { rules, columns, sides } = comparison;
  if (columns.some(({ references }) => references)) return 'a key map may change while its rows do not';
  if (rules.query || rules.latest_by) return 'its rows come from a query or a change log';
  for (const name of SIDES)
    if (await hasGeneratedColumn(sides[name].snapshot)) return 'a generated column may change while its row does not';
  return obstacleInSql(comparison);
}

/** Names the first filter or expression that is not proved to depend on the row alone. */
export async function obstacleInSql(comparison: Comparison): Promise<string | undefined> {
  for (const name of SIDES) {
    const written = userSql(comparison, name);
    if (written.length === 0) continue;
    const { snapshot } = comparison.sides[name];
    // Loaded late, since it takes longer than many a repeat cycle.
    const parse = (await import('@polyglot-sql/sdk')).parse as ParseSql;
    const definitions = await ownDefinitions(snapshot);
    for (const { what, sql } of written) {
      const read = readRowSql(sql, snapshot.dialect.name, snapshot.columns, parse);
      const doubt = read.doubt ?? redefinedIn(sql, read, definitions);
      if (doubt) return `${what} may give another answer for the same row, as ${doubt}`;
    }
  }
  return undefined;
}

/** As the side's engine gets it. */
function userSql({ rules, columns, sides, asOf }: Comparison, name: SideName): { what: string; sql: string }[] {
  const conditions = { where: rules.where?.[name], deleted_when: name === 'target' ? rules.deleted_when : undefined };
  return [
    ...Object.entries(conditions).flatMap(([key, sql]) =>
      sql === undefined ? [] : { what: `\`${key}\``, sql: dated(sql, asOf) },
    ),
    ...columns.flatMap((compared) => {
      const { sql, column } = compared.sides[name].value;
      const isPlain = sql === sides[name].snapshot.dialect.quote(column.name);
      return isPlain ? [] : { what: `the expression of ${compared.name}`, sql };
    }),
  ];
}
