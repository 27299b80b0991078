import type { TableName } from '../../catalog/table.ts';
import { Dialect } from '../sql/dialect.ts';
import { isPadded, type Operand, type Rendering } from '../sql/values.ts';
import { type Reader, readerFor } from './readers.ts';

/** What is selected for a value, and how the bridge makes exact text of it. */
export interface Sent {
  sql: string;
  reader: Reader;
}

/** Room for the sum of ten billion rows. */
const SUM_DIGITS = 10;

/** Standard SQL, as far as every database has it. Values are spelled by the bridge, since no standard fixes a CAST to text. */
export class JdbcDialect extends Dialect {
  override readonly spellsText: boolean = false;
  /** Of the widest decimal. Every database has so many. */
  protected readonly decimalDigits: number = 31;
  /** A condition for dates that may arrive as others. They are too rare to give up their whole type, so they are counted. */
  readonly isMisread?: (value: Operand) => string | undefined;

  constructor(
    readonly name: string,
    private readonly quoteMark: string,
  ) {
    super();
  }

  sent({ value, peer }: Rendering): Sent {
    return { sql: value.sql, reader: readerFor(value.column.type, peer) };
  }

  /** The value itself. It becomes exact text where it is selected. */
  text({ value, peer }: Rendering): string {
    const { type } = value.column;
    if (type.kind === 'text' && isPadded(type, peer)) return `rtrim(${value.sql})`;
    return type.kind === 'decimal' || type.kind === 'float' ? this.sortable(value) : value.sql;
  }

  sortable({ sql, column }: Operand): string {
    return column.type.kind === 'boolean' ? `CASE WHEN ${sql} THEN 1 WHEN NOT ${sql} THEN 0 END` : sql;
  }

  /** No one clause is known everywhere. The driver is told the limit, whatever the statement says. */
  protected override limited(statement: string, _rows: number): string {
    return statement;
  }

  override quote(name: string): string {
    const mark = this.quoteMark;
    return `${mark}${name.replaceAll(mark, mark + mark)}${mark}`;
  }

  tableName({ schema, name }: TableName): string {
    return schema === '' ? this.quote(name) : `${this.quote(schema)}.${this.quote(name)}`;
  }

  /** Every driver translates JDBC's escapes, while not every database has the standard's literals. */
  override date(day: string): string {
    return `{d ${this.literal(day)}}`;
  }

  override timestamp(instant: string): string {
    return `{ts ${super.timestamp(instant).replace('TIMESTAMP ', '')}}`;
  }

  override uuid(constant: string): string {
    return this.literal(constant);
  }

  /** Some databases divide integers into decimals, and some round a quotient. */
  override divide(sql: string, divisor: bigint): string {
    const multiple = `${sql} - ${this.remainder(sql, divisor)}`;
    return `CAST((${multiple}) / ${this.number(divisor)} AS DECIMAL(20, 0))`;
  }

  override approximate(value: Operand): string {
    const wide = this.asDouble(this.sortable(value));
    return value.column.type.kind === 'float' ? `CASE WHEN abs(${wide}) < 1e100 THEN ${wide} END` : wide;
  }

  protected asDouble(sql: string): string {
    return `(${sql} * 1e0)`;
  }

  /** Some databases cannot count a large object. */
  override count(sql?: string): string {
    return super.count(sql && `CASE WHEN ${sql} IS NOT NULL THEN 1 END`);
  }

  override exactSum(value: Operand): string | undefined {
    const { type } = value.column;
    const { precision = Infinity, scale = 0 } = type.kind === 'decimal' ? type : { precision: 20 };
    if (precision + SUM_DIGITS > this.decimalDigits) return undefined;
    return `sum(CAST(${this.sortable(value)} AS DECIMAL(${this.decimalDigits}, ${scale})))`;
  }
}

/** For a driver that nothing is known of. */
export class StandardDialect extends JdbcDialect {
  /** It may have its divisor's type, in which a product of two overflows. Not every database can cast to BIGINT. */
  override remainder(sql: string, divisor: number | bigint): string {
    return `(${super.remainder(sql, divisor)} + 0 * ${2 ** 32})`;
  }

  /** A driver that goes through `java.sql.Date` drops the era, and moves the ten days that the Gregorian reform left out. */
  override readonly isMisread = ({ sql, column: { type } }: Operand): string | undefined => {
    if (type.kind !== 'date' && type.kind !== 'timestamp') return undefined;
    const [first, skipped, reformed] = ['0001-01-01', '1582-10-04 23:59:59', '1582-10-15'].map((instant) =>
      type.kind === 'date' ? this.date(instant.slice(0, 10)) : this.timestamp(instant),
    );
    return `${sql} < ${first} OR (${sql} > ${skipped} AND ${sql} < ${reformed})`;
  };
}

/** What the proof has taken from a dialect or found for it. */
export type Findings = Partial<Pick<JdbcDialect, 'hash' | 'converting' | 'variance' | 'byCodePoint' | 'oneRow'>>;

export function amended(dialect: JdbcDialect, findings: Findings): JdbcDialect {
  return Object.assign(Object.create(dialect), findings);
}
