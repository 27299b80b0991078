import { Dialect } from '../../sql/dialect.ts';
import type { Operand } from '../../sql/values.ts';
import { JdbcDialect } from '../dialect.ts';
import { literal } from './spelling.ts';

/** The SQL that Spark shares with Hive. */
export class HiveFamilyDialect extends JdbcDialect {
  override readonly oneRow: string = '(SELECT 1 AS one) one_row';

  constructor(name: string) {
    super(name, '`');
  }

  protected override limited(statement: string, rows: number): string {
    return `${statement} LIMIT ${rows}`;
  }

  override literal(constant: string): string {
    return literal(constant);
  }

  /** Hive's driver translates none of JDBC's escapes. */
  override date(day: string): string {
    return Dialect.prototype.date.call(this, day);
  }

  override timestamp(instant: string): string {
    return Dialect.prototype.timestamp.call(this, instant);
  }

  override sortable({ sql, column: { type } }: Operand): string {
    if (type.kind === 'boolean') return `CAST(${sql} AS INT)`;
    return type.kind === 'float' ? `CAST(${sql} AS DOUBLE)` : sql;
  }

  override divide(sql: string, divisor: bigint): string {
    return `(${sql} DIV ${divisor})`;
  }

  protected override asDouble(sql: string): string {
    return `CAST(${sql} AS DOUBLE)`;
  }
}
