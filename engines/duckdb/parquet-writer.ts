import { pathLiteral } from '../lake/part.ts';
import type { Scratch } from '../scratch.ts';
import { literal } from './dialect.ts';
import { duckdbError, openDatabase } from './session.ts';

export interface TextRows {
  /** A file with one object on each line. */
  jsonLines: string;
  fields: readonly string[];
  longestLine: number;
}

export async function writeParquet(
  { jsonLines, fields, longestLine }: TextRows,
  file: string,
  scratch: Scratch,
): Promise<void> {
  const database = await openDatabase(':memory:', scratch);
  const connection = await database.connect();
  const columns = fields.map((field) => `${literal(field)}: 'VARCHAR'`).join(', ');
  const options = `format = 'newline_delimited', hive_partitioning = false, maximum_object_size = ${Math.max(2 ** 24, longestLine)}`;
  try {
    await connection.run(`COPY (FROM read_json(${pathLiteral(jsonLines)}, columns = {${columns}}, ${options}))
      TO ${literal(file)} (FORMAT parquet, USE_TMP_FILE false)`);
  } catch (error) {
    throw duckdbError(error);
  } finally {
    connection.closeSync();
    database.closeSync();
  }
}
