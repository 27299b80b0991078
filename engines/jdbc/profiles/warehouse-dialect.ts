import { literal } from '../../sql/dialect.ts';
import type { Operand, Rendering } from '../../sql/values.ts';
import { JdbcDialect, type Sent } from '../dialect.ts';

/** What the large warehouses share: no VALUES, decimals of 38 digits, and the standard's typed literals. */
export class WarehouseDialect extends JdbcDialect {
  override readonly oneRow: string = '(SELECT 1 AS one) one_row';
  protected override readonly decimalDigits: number = 38;
  protected readonly doubleType: string = 'DOUBLE PRECISION';

  /** What is selected for a value, where the driver would not deliver the value itself exactly. */
  protected deliverable(value: Operand): string {
    return value.sql;
  }

  override sent(rendering: Rendering): Sent {
    return { ...super.sent(rendering), sql: this.deliverable(rendering.value) };
  }

  override text(rendering: Rendering): string {
    const { value } = rendering;
    return value.column.type.kind === 'text' ? super.text(rendering) : this.deliverable(value);
  }

  /** The extremes are selected too, so they must arrive as exactly as the rows do. */
  override sortable(value: Operand): string {
    const isTime = ['timestamp', 'time'].includes(value.column.type.kind);
    return isTime || value.column.type.kind === 'float' ? this.deliverable(value) : super.sortable(value);
  }

  override date(day: string): string {
    return `DATE ${literal(day)}`;
  }

  override timestamp(instant: string): string {
    return `TIMESTAMP ${literal(withClock(instant))}`;
  }

  protected override asDouble(sql: string): string {
    return `CAST(${sql} AS ${this.doubleType})`;
  }
}

/** A day alone gains its midnight. */
export function withClock(instant: string): string {
  return instant.includes(' ') ? instant : `${instant} 00:00:00`;
}

/** Any other text may not survive the database's own character set. */
export function isAscii(text: string): boolean {
  return /^\p{ASCII}*$/u.test(text);
}

/** For a statement that starts with SELECT. */
export function withTop(statement: string, top: string): string {
  return statement.replace('SELECT ', `SELECT TOP ${top} `);
}
