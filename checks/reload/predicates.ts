import type { Sides } from '../../catalog/rules.ts';
import { familyOf } from '../../catalog/types.ts';
import type { Dialect, Rendering } from '../../engines/engine.ts';

/** A condition on one column. Its constants are exact texts, as an engine prints them. */
export type Test = {
  /** The mart's column that the constants are values of, or are made from. */
  column: string;
  rendering: Rendering;
} & ({ among: (string | null)[] } | Interval);

interface Interval {
  domain: 'number' | 'instant' | 'text';
  from: string;
  to: string;
  excludesEnd?: boolean;
  orNull?: boolean;
}

/** One part of a table to reload. On each side, it is the rows that pass all the tests of any one list. */
export interface Part {
  partition?: string;
  tests: Sides<Test[][]>;
}

const NUMBER = /^-?\d{1,38}(\.\d{1,38})?$/;
const DAY = /^\d{4}-\d\d-\d\d( 00:00:00)?$/;
const INSTANT = /^\d{4}-\d\d-\d\d( \d\d:\d\d:\d\d(\.\d+)?)?$/;

export function constantsOf(test: Test): string[] {
  return 'among' in test ? test.among.filter((text) => text !== null) : [test.from, test.to];
}

/** With `isExact`, text is compared by code point. Without, by the column's collation, which an index can serve. */
export function predicateOf(dialect: Dialect, alternatives: Test[][], isExact: boolean): string {
  const sqlOf = (test: Test): string =>
    'among' in test ? among(dialect, test.rendering, test.among, isExact) : within(dialect, test.rendering, test);
  const allOf = (tests: Test[]): string => {
    const sql = tests.map(sqlOf).join(' AND ');
    return tests.length > 1 && alternatives.length > 1 ? `(${sql})` : sql;
  };
  return either(alternatives.map(allOf));
}

function either(conditions: string[]): string {
  return conditions.length > 1 ? `(${conditions.join(' OR ')})` : (conditions[0] ?? '1 = 0');
}

function among(dialect: Dialect, rendering: Rendering, texts: (string | null)[], isExact: boolean): string {
  const { sql, column } = rendering.value;
  const known = texts.filter((text) => text !== null);
  const typed = known.flatMap((text) => typedConstant(dialect, rendering, text) ?? []);
  const isTyped = typed.length === known.length;
  const isCollated = column.type.kind === 'text' && !isExact;
  const operand = isTyped || isCollated ? sql : exactText(dialect, rendering);
  const constants = isTyped ? typed : known.map((text) => dialect.literal(text));
  const test = constants.length === 1 ? `${operand} = ${constants[0]}` : `${operand} IN (${constants.join(', ')})`;
  return either([...(known.length > 0 ? [test] : []), ...(texts.includes(null) ? [dialect.isNull(sql)] : [])]);
}

function within(dialect: Dialect, rendering: Rendering, interval: Interval): string {
  const { domain, from, to, excludesEnd, orNull } = interval;
  const { sql, column } = rendering.value;
  const isTyped = familyOf(column.type) === domain && !column.asText;
  const casts = { number: 'DECIMAL(38, 9)', instant: 'TIMESTAMP' };
  const operand =
    domain === 'text' ? exactText(dialect, rendering) : isTyped ? sql : `CAST(${sql} AS ${casts[domain]})`;
  const [low, high] = [from, to].map((text) => {
    if (domain === 'number' && NUMBER.test(text)) return dialect.number(text);
    if (domain !== 'instant') return dialect.literal(text);
    return typedConstant(dialect, rendering, text) ?? dialect.timestamp(text);
  });
  const closed = low === high ? `${operand} = ${low}` : `${operand} BETWEEN ${low} AND ${high}`;
  const test = excludesEnd ? `${operand} >= ${low} AND ${operand} < ${high}` : closed;
  return either([test, ...(orNull ? [dialect.isNull(sql)] : [])]);
}

/** Two engines order text alike only by code point. */
function exactText(dialect: Dialect, rendering: Rendering): string {
  const { sql, column } = rendering.value;
  const text = dialect.spellsText ? dialect.text(rendering) : sql;
  return familyOf(column.type) === 'number' ? text : (dialect.byCodePoint?.(text) ?? text);
}

/** Undefined unless the text is a plain constant of the column's type. Only digits ever stand outside quotes. */
function typedConstant(dialect: Dialect, { value: { column } }: Rendering, text: string): string | undefined {
  const { type, asText } = column;
  if (asText) return undefined;
  if ((type.kind === 'integer' || type.kind === 'decimal') && NUMBER.test(text)) return dialect.number(text);
  if (type.kind === 'date' && DAY.test(text)) return dialect.date(text.slice(0, 10));
  if (type.kind === 'timestamp' && INSTANT.test(text))
    return type.zoned ? dialect.zonedTimestamp(text) : dialect.timestamp(text);
  return type.kind === 'uuid' ? dialect.uuid(text) : undefined;
}
