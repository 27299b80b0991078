import type { RowSql } from '../../catalog/row-sql.ts';
import type { Snapshot } from '../../engines/engine.ts';

/** What a database has defined for itself, under a name that plain SQL may use. */
export interface Definition {
  name: string;
  /** `always` needs no mention, as IN calls `=`. `cast` applies to SQL with a cast, and `type` to one that names it. */
  use: 'always' | 'named' | 'cast' | 'type';
}

export async function ownDefinitions(snapshot: Snapshot): Promise<Definition[]> {
  const select = snapshot.dialect.definitions;
  return select ? (await snapshot.query(select)).map(([name, use]) => ({ name, use }) as Definition) : [];
}

/** No parser can tell that `amount * currency` calls a function which reads the rates. The catalog can. */
export function redefinedIn(sql: string, { hasCast }: RowSql, definitions: Definition[]): string | undefined {
  const code = sql.replace(/'[^']*'|("[^"]*")/g, ' $1 ').toLowerCase();
  const words = new Set(code.match(/\w+/g));
  const isNamed = (name: string): boolean => (/^\w+$/.test(name) ? words.has(name) : code.includes(name));
  const used = definitions.find(
    ({ name, use }) => ({ always: true, named: isNamed(name), cast: hasCast, type: hasCast && isNamed(name) })[use],
  );
  return used && `the database defines its own \`${used.name}\``;
}

export async function hasGeneratedColumn(snapshot: Snapshot): Promise<boolean> {
  const { dialect, columns, relation } = snapshot;
  // A catalog lists the formula as the column's default.
  if (!dialect.computingTables || columns.every((column) => column.default === undefined)) return false;
  const tables = await snapshot.query(dialect.computingTables);
  return tables.some((names) => names.map((name) => dialect.quote(name ?? '')).join('.') === relation);
}
