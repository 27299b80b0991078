import { allRows, type Select } from '../sql/select.ts';

/** A macro may take the name of an operator, or of the function behind LIKE or an interval. */
const MACROS = `SELECT DISTINCT lower(function_name),
    CASE WHEN regexp_matches(function_name, '~~|like_escape$|^to_[a-z]+s$|^(trunc|contains|row)$') THEN 'always' ELSE 'named' END
  FROM duckdb_functions() WHERE NOT internal`;

export const DEFINITIONS: Select = {
  ...allRows(`(${MACROS}) own (object, used)`),
  columns: ['object', 'used'],
  orderBy: ['object'],
};

/** A generated column is computed at each reading, perhaps from the clock, while the file and its mark stay the same. */
export const COMPUTING_TABLES: Select = {
  columns: ['schema_name', 'table_name'],
  relation: 'duckdb_tables()',
  filters: ["contains(sql, 'GENERATED ALWAYS AS')"],
};
