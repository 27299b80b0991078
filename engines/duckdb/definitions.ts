/** A macro may take the name of an operator, or of the function behind LIKE or an interval. */
export const DEFINITIONS = `SELECT DISTINCT lower(function_name),
    CASE WHEN regexp_matches(function_name, '~~|like_escape$|^to_[a-z]+s$|^(trunc|contains|row)$') THEN 'always' ELSE 'named' END
  FROM duckdb_functions() WHERE NOT internal ORDER BY 1`;

/** A generated column is computed at each reading, perhaps from the clock, while the file and its mark stay the same. */
export const COMPUTING_TABLES =
  "SELECT schema_name, table_name FROM duckdb_tables() WHERE contains(sql, 'GENERATED ALWAYS AS')";
