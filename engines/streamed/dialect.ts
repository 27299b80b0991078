import { say, words } from '../../catalog/sentence.ts';
import type { Column } from '../../catalog/table.ts';
import { DuckdbDialect } from '../duckdb/dialect.ts';
import { Unverifiable } from '../errors.ts';

/** The SQL of a table's copy in DuckDB. */
export class CopyDialect extends DuckdbDialect {
  constructor(private readonly columns: Column[]) {
    super();
  }

  /** As text, 10 is less than 9. A filter would then hide rows that it was meant to keep. */
  override userSql(sql: string): string {
    const column = this.columns.find(({ name, asText }) => asText && mentions(sql, name));
    if (!column) return super.userSql(sql);
    throw new Unverifiable(
      say`This connection runs filters and expressions on a copy in DuckDB, which cannot hold the ${words(column.nativeType)} values of ${column} exactly. Filter or convert them in a view or a \`query\`.`,
    );
  }
}

function mentions(sql: string, name: string): boolean {
  const word = name.replaceAll('"', '""').replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return new RegExp(`(?<![\\p{L}\\d_])${word}(?![\\p{L}\\d_])`, 'iu').test(sql);
}
