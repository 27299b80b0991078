import type { RowSql } from '../../catalog/row-sql.ts';
import type { Snapshot } from '../../engines/engine.ts';

/** What a database has defined for itself, under a name that plain SQL may use. */
export interface Definition {
  name: string;
  /** `always` needs no mention, as IN calls `=`. `cast` applies to SQL with a cast, and `type` to one that names it. */
  use: 'always' | 'named' | 'cast' | 'type';
}

/** Objects from 16384 on came after `initdb`. Only compiled, immutable code is trusted, such as that of citext. */
const POSTGRES = `WITH untrusted AS (SELECT p.oid FROM pg_catalog.pg_proc p
    JOIN pg_catalog.pg_language l ON l.oid = prolang WHERE provolatile <> 'i' OR lanname NOT IN ('c', 'internal'))
  SELECT oprname::text, CASE WHEN oprname ~ '^(=|<>|[<>]=?|!?~~[*]?)$' THEN 'always' ELSE 'named' END
    FROM pg_catalog.pg_operator WHERE oid >= 16384 AND oprcode::oid IN (SELECT oid FROM untrusted)
  UNION SELECT 'cast', CASE castcontext WHEN 'i' THEN 'always' ELSE 'cast' END
    FROM pg_catalog.pg_cast WHERE oid >= 16384 AND castfunc IN (SELECT oid FROM untrusted)
  UNION SELECT typname::text, 'type' FROM pg_catalog.pg_type WHERE oid >= 16384 AND typtype = 'd' ORDER BY 1`;

/** A macro may take the name of an operator, or of the function behind LIKE or an interval. */
const DUCKDB = `SELECT DISTINCT lower(function_name),
    CASE WHEN regexp_matches(function_name, '~~|like_escape$|^to_[a-z]+s$|^(trunc|contains|row)$') THEN 'always' ELSE 'named' END
  FROM duckdb_functions() WHERE NOT internal ORDER BY 1`;

/** MySQL and Trino let no one define an operator or a cast. */
const CATALOGS: Record<string, string | undefined> = { postgresql: POSTGRES, duckdb: DUCKDB };

export async function ownDefinitions(snapshot: Snapshot): Promise<Definition[]> {
  const select = CATALOGS[snapshot.dialect.name];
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

/** DuckDB computes such a column at each reading, perhaps from the clock, while the file and its mark stay the same. */
export async function hasGeneratedColumn(snapshot: Snapshot): Promise<boolean> {
  const { dialect, columns, relation } = snapshot;
  // Its catalog lists the formula as the column's default.
  if (dialect.name !== 'duckdb' || columns.every((column) => column.default === undefined)) return false;
  const tables = await snapshot.query(
    "SELECT schema_name, table_name FROM duckdb_tables() WHERE contains(sql, 'GENERATED ALWAYS AS')",
  );
  return tables.some((names) => names.map((name) => dialect.quote(name ?? '')).join('.') === relation);
}
