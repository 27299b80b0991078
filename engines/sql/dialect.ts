import type { Converting } from './converting.ts';
import { dataConstant } from './data.ts';
import { anyOf, type Order, type Output, type Relation, type Select, type Window } from './select.ts';
import { type Constants, enclose, type HashField, type Operand, type Range, type Rendering } from './values.ts';

export function quote(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function literal(constant: string): string {
  return `'${constant.replaceAll("'", "''")}'`;
}

/** Standard SQL. An engine's dialect overrides what it spells otherwise. Arguments named `text` are SQL that gives text. */
export abstract class Dialect {
  /** As the parser of the user's SQL knows it. */
  abstract readonly name: string;

  // Abilities. Where one is undefined, the checks read the rows and do the work themselves.

  /** The first 60 bits of the SHA-256 of the fields' UTF-8, as an integer; 10^40 if the text overflowed. */
  readonly hash?: (fields: HashField[]) => string;
  /** With `hash`, it lets columns under `timezone`, `map` or `format` be fingerprinted. */
  readonly converting?: Converting;
  /** The aggregate for a population's variance. */
  readonly variance?: (sql: string) => string = (sql) => `var_pop(${sql})`;
  /** An expression that sorts and groups by code point, whatever the collation. */
  readonly byCodePoint?: (text: string) => string;

  /** SQL can go on to work with `text`. Otherwise that holds only for text columns, and any other is exact once selected. */
  readonly spellsText: boolean = true;

  // Questions to the catalog.

  /** Where a database can define operators, casts or macros: each one's name, and when it comes into use. */
  readonly definitions?: Select;
  /** Where change marks miss a generated column: the schema and name of each table that has one. */
  readonly computingTables?: Select;

  // Statements.

  /** A relation of one row, from which constants are selected. */
  readonly oneRow: string = '(VALUES (1)) one_row (one)';
  /** Whether GROUP BY and ORDER BY name a selected expression by its place, which spares the engine matching them. */
  protected readonly refersByPosition: boolean = false;

  render(select: Select): string {
    const { columns, relation, filters, groupBy = [], having, orderBy = [], limit } = select;
    const refer = (sql: string): string => this.reference(sql, columns);
    const clauses = [
      `SELECT ${columns.map((column) => this.output(column)).join(', ')}`,
      `FROM ${this.relation(relation)}`,
    ];
    if (filters.length > 0) clauses.push(`WHERE ${filters.join(' AND ')}`);
    if (groupBy.length > 0) clauses.push(`GROUP BY ${groupBy.map(refer).join(', ')}`);
    if (having !== undefined) clauses.push(`HAVING ${having}`);
    if (orderBy.length > 0) clauses.push(orderClause(orderBy, refer));
    const statement = clauses.join(' ');
    return limit === undefined ? statement : this.limited(statement, limit);
  }

  protected limited(statement: string, rows: number): string {
    return `${statement} FETCH FIRST ${rows} ROWS ONLY`;
  }

  protected output(column: Output): string {
    if (typeof column === 'string') return column;
    const { value, name } = column;
    return `${typeof value === 'string' ? value : `(${this.render(value)})`} AS ${name}`;
  }

  protected relation(relation: Relation): string {
    if (typeof relation === 'string') return relation;
    return `(${relation.selects.map((select) => this.render(select)).join(' UNION ALL ')}) ${relation.alias}`;
  }

  private reference(sql: string, columns: Output[]): string {
    const place = columns.findIndex((column) => sql === (typeof column === 'string' ? column : column.value));
    return this.refersByPosition && place >= 0 ? String(place + 1) : sql;
  }

  // Names and constants.

  quote(name: string): string {
    return quote(name);
  }

  literal(constant: string): string {
    return literal(constant);
  }

  number(digits: string | bigint): string {
    return String(digits);
  }

  /** From `YYYY-MM-DD`. */
  date(day: string): string {
    return `DATE ${this.literal(day)}`;
  }

  /** From `YYYY-MM-DD`, with or without a time of day. */
  timestamp(instant: string): string {
    return `TIMESTAMP ${this.literal(instant.replace(/^\d+-\d\d-\d\d(?! \d)/, '$& 00:00:00'))}`;
  }

  /** The same, in UTC, to be compared with a column that has a time zone. It differs only where the session is not in UTC. */
  zonedTimestamp(instant: string): string {
    return this.timestamp(instant);
  }

  uuid(constant: string): string {
    return `CAST(${this.literal(constant)} AS UUID)`;
  }

  /** A text of so many bytes, made by the engine. */
  filler(bytes: number): string {
    return `repeat('x', ${bytes})`;
  }

  /** A condition or an expression from the config, fit to stand within a statement. */
  userSql(sql: string): string {
    return enclose(sql);
  }

  // Conditions. Their constants come from the data, so an override marks them with `dataConstant` too.

  isNull(sql: string): string {
    return `(${sql} IS NULL)`;
  }

  /** There is at least one constant. */
  isAmong(sql: string, { type, values }: Constants): string {
    const spell = {
      integer: (value: string) => this.number(value),
      text: (value: string) => this.literal(value),
      uuid: (value: string) => this.uuid(value),
    }[type];
    return `${sql} IN (${dataConstant(values.map(spell).join(', '))})`;
  }

  /** The ranges ascend. */
  isWithin(sql: string, ranges: Range[]): string {
    const bound = (value: bigint): string => dataConstant(this.number(value));
    return anyOf(ranges.map(([first, last]) => `${sql} BETWEEN ${bound(first)} AND ${bound(last)}`));
  }

  // Expressions.

  /** The value's exact text. docs/extending.md gives the spellings. */
  abstract text(rendering: Rendering): string;

  /** An expression that sorts by the value's meaning; NULL where it has no order. */
  abstract sortable(value: Operand): string;

  byteLength(text: string): string {
    return `octet_length(${text})`;
  }

  charLength(text: string): string {
    return `char_length(${text})`;
  }

  prefix(text: string, characters: number): string {
    return `substring(${text} FROM 1 FOR ${characters})`;
  }

  /** Integer division toward zero. */
  divide(sql: string, divisor: bigint): string {
    return `(${sql} / ${this.number(divisor)})`;
  }

  /** It has the sign of `sql`. */
  remainder(sql: string, divisor: number | bigint): string {
    return `mod(${sql}, ${divisor})`;
  }

  /** What to give `avg` and `variance`. NULL for values that would overflow them. */
  approximate(value: Operand): string {
    const wide = `CAST(${this.sortable(value)} AS DOUBLE PRECISION)`;
    return value.column.type.kind === 'float' ? `CASE WHEN abs(${wide}) < 1e100 THEN ${wide} END` : wide;
  }

  window({ numbering, partitionBy, orderBy }: Window): string {
    const partition = partitionBy.length > 0 ? `PARTITION BY ${partitionBy.join(', ')} ` : '';
    return `${numbering}() OVER (${partition}${orderClause(orderBy, (sql) => sql)})`;
  }

  // Aggregates.

  /** Of the values that are not NULL, or else of the rows. */
  count(sql = '*'): string {
    return `count(${sql})`;
  }

  extreme(aggregate: 'min' | 'max', value: Operand): string {
    return `${aggregate}(${this.sortable(value)})`;
  }

  /** Undefined where the sum might be rounded, so that the values are read. */
  exactSum(value: Operand): string | undefined {
    return `sum(${this.sortable(value)})`;
  }
}

function orderClause(orderBy: Order[], refer: (sql: string) => string): string {
  const terms = orderBy.map((order) => (typeof order === 'string' ? refer(order) : `${refer(order.descending)} DESC`));
  return `ORDER BY ${terms.join(', ')}`;
}

/** What many engines share beyond the standard: LIMIT, and columns named by their position. */
export abstract class LimitDialect extends Dialect {
  protected override readonly refersByPosition: boolean = true;

  protected override limited(statement: string, rows: number): string {
    return `${statement} LIMIT ${rows}`;
  }
}
