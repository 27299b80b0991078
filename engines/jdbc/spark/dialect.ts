import { type Converting, nameFor } from '../../sql/converting.ts';
import type { Output } from '../../sql/select.ts';
import type { HashField, Operand, Rendering } from '../../sql/values.ts';
import type { Sent } from '../dialect.ts';
import { HiveFamilyDialect } from './family.ts';
import { asString, concat } from './spelling.ts';
import { decimalSum, summable } from './sums.ts';
import { textOf } from './text.ts';

const text = ({ value: { sql, column }, peer }: Rendering): string => textOf(sql, column.type, peer);

function hash(fields: HashField[]): string {
  const parts = fields.map((field) =>
    field.withLength
      ? `coalesce(${concat(asString(`octet_length(${text(field)})`), "':'", text(field))}, ':')`
      : `coalesce(${concat(text(field), "';'")}, ';')`,
  );
  const digest = `sha2(CAST(${concat("''", ...parts)} AS BINARY), 256)`;
  return summable(`CAST(conv(substr(${digest}, 1, 15), 16, 10) AS BIGINT)`);
}

const converting: Converting = {
  concat: (texts) => concat(...texts),
  shifted: ({ sql }, seconds) => `(${sql} + make_dt_interval(0, 0, 0, ${seconds}))`,
  named: (sql, body) => `transform(array(${sql}), ${nameFor(sql)} -> ${body(nameFor(sql))})[0]`,
};

/** No name of a column is longer. */
const LONGEST_NAME = 1000;

/** For Spark 3.3 and later, and Databricks, in ANSI mode or out of it. The session's time zone must be UTC. */
export class SparkDialect extends HiveFamilyDialect {
  override readonly spellsText: boolean = true;
  protected override readonly refersByPosition: boolean = true;
  override readonly hash = hash;
  override readonly converting = converting;
  /** Exact text has no collation, so it compares by its UTF-8 bytes. */
  override readonly byCodePoint = (sql: string): string => sql;
  override readonly text = text;

  /** Spark would name the column by its whole expression, and send that back with every constant in it. */
  protected override output(column: Output): string {
    const isLong = typeof column === 'string' && column.length > LONGEST_NAME;
    return super.output(isLong ? { value: column, name: 'lakeproof_output' } : column);
  }

  /** Only text passes through the driver, the very text that is hashed. */
  override sent(rendering: Rendering): Sent {
    return { sql: text(rendering), reader: 'text' };
  }

  /** The driver would pass a date through `java.sql.Date`, which has another calendar and no era. */
  override extreme(aggregate: 'min' | 'max', value: Operand): string {
    const { type } = value.column;
    const sql = super.extreme(aggregate, value);
    return type.kind === 'date' || type.kind === 'timestamp' ? textOf(sql, type, type) : sql;
  }

  override exactSum(value: Operand): string {
    const { type } = value.column;
    if (type.kind !== 'decimal') return `sum(${summable(this.sortable(value))})`;
    return decimalSum(value.sql, type.precision ?? 38, type.scale ?? 0);
  }

  override count(sql = '*'): string {
    return `count(${sql})`;
  }
}
