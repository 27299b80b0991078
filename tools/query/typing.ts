import { lakeType } from '../../catalog/lake-types.ts';
import { familyOf, isUntyped, type LogicalType } from '../../catalog/types.ts';
import { quote } from '../../engines/duckdb/dialect.ts';
import type { Sheet } from '../sheet.ts';
import type { Workbench } from '../workbench.ts';

const TEXT: LogicalType = { kind: 'text' };
const MOST_DIGITS = 38;
const TIME = '\\d{4}-\\d\\d-\\d\\d[ T]\\d\\d:\\d\\d(:\\d\\d(\\.\\d{1,6})?)?';
/** A leading zero or plus sign makes a code, which stays text. */
const NUMBER = '-?(0|[1-9]\\d*)(\\.\\d+)?';

/** In order: the first pattern that every value fits gives the type. */
const PATTERNS: [string, LogicalType][] = [
  ['0|-?[1-9]\\d{0,17}', { kind: 'integer', bits: 64, signed: true }],
  [NUMBER, { kind: 'decimal' }],
  [
    '-?(0|[1-9]\\d{0,14})(\\.\\d{1,20})?|-?\\d\\.\\d{1,16}[eE][+-]?\\d{1,3}|-?\\d[eE][+-]\\d{1,3}',
    { kind: 'float', bits: 64 },
  ],
  ['true|false', { kind: 'boolean' }],
  ['\\d{4}-\\d\\d-\\d\\d', { kind: 'date' }],
  [TIME, { kind: 'timestamp', digits: 6, zoned: false }],
  [`${TIME}(Z|[+-]\\d\\d(:?\\d\\d)?)`, { kind: 'timestamp', digits: 6, zoned: true }],
];

/** The type that holds the values of a column whose declaration does not say, or says more digits than there can be. */
async function typeOfValues(bench: Workbench, table: string, cell: string, type: LogicalType): Promise<LogicalType> {
  const isWideNumber = familyOf(type) === 'number' && lakeType(type, 'duckdb').caveat !== undefined;
  if (!isWideNumber && !isUntyped(type)) return type;
  const tests = PATTERNS.map(([pattern]) => `bool_and(regexp_full_match(${cell}, '${pattern}'))`);
  const digits = [1, 2].map((part) => `max(length(ltrim(split_part(${cell}, '.', ${part}), '-')))`);
  const [[whole = 0, scale = 0, ...fits] = []] = await bench.numbers(`SELECT ${[...digits, ...tests]} FROM ${table}`);
  const [, found = TEXT] = PATTERNS[fits.indexOf(1)] ?? [];
  if (Number.isNaN(whole)) return isWideNumber ? { kind: 'decimal', precision: MOST_DIGITS, scale: 0 } : TEXT;
  if (found.kind !== 'decimal') return found;
  return whole + scale <= MOST_DIGITS ? { kind: 'decimal', precision: Math.max(18, whole + scale), scale } : TEXT;
}

/** The reverse of how engines spell a value. */
function parsed(text: string, type: LogicalType, depth = 0): string {
  const item = `item${depth}`;
  const inner = (json: string, path: string, own: LogicalType): string =>
    parsed(`json_extract_string(${json}, '$${path}')`, own, depth + 1);
  const each = (body: string): string =>
    `list_transform(CAST(CAST(${text} AS JSON) AS JSON[]), lambda ${item}: ${body})`;
  switch (type.kind) {
    case 'binary':
      return `unhex(substr(${text}, 3))`;
    case 'array':
      return each(inner(item, '', type.element));
    case 'map':
      return `map_from_entries(${each(`(${inner(item, '[0]', type.key)}, ${inner(item, '[1]', type.value)})`)})`;
    case 'struct': {
      const fields = type.fields.map((field, at) => `${quote(field.name)} := ${inner(text, `[${at}]`, field.type)}`);
      return `CASE WHEN ${text} IS NOT NULL THEN struct_pack(${fields}) END`;
    }
    default:
      return `CAST(${text} AS ${lakeType(type, 'duckdb').sql})`;
  }
}

export interface Typed {
  columns: Sheet['columns'];
  /** What to select from the sheet, to get its values under their names and types. */
  items: string[];
  notes: string[];
}

/** A column with a value that its type cannot hold here, such as a zero date, stays text. No value is ever altered. */
export async function typed(bench: Workbench, sheet: Sheet): Promise<Typed> {
  const columns: Sheet['columns'] = [];
  const notes: string[] = [];
  for (const [at, column] of sheet.columns.entries()) {
    const cell = `c${at}`;
    let type = await typeOfValues(bench, sheet.table, cell, column.type);
    // The cast would drop the sign of a time, and PostgreSQL's era of a date.
    const isSigned =
      type.kind === 'time' || familyOf(type) === 'instant' ? ` OR regexp_matches(${cell}, '^-\\d| BC$')` : '';
    const misfit = `TRY(${parsed(cell, type)}) IS NULL${isSigned}`;
    if (
      familyOf(type) !== 'text' &&
      (await bench.count(`${sheet.table} WHERE ${cell} IS NOT NULL AND (${misfit})`)) > 0
    )
      type = TEXT;
    if (type === TEXT && !isUntyped(column.type))
      notes.push(`\`${column.name}\` stays text, since a value does not fit its type here.`);
    columns.push({ ...column, type });
  }
  const items = columns.map(({ name, type }, at) => `${parsed(`c${at}`, type)} AS ${quote(name)}`);
  return { columns, items, notes };
}
