import type { LogicalType } from '../../catalog/types.ts';
import type { Converting } from '../../engines/sql/converting.ts';
import type { Dialect } from '../../engines/sql/dialect.ts';
import type { Operand } from '../../engines/sql/values.ts';
import type { Clock } from './conversion.ts';
import { exactText } from './layout.ts';
import { spellInSql } from './layout-sql.ts';
import { type Branch, search } from './search.ts';
import { startOfYear } from './steps.ts';

const TIMESTAMP: LogicalType = { kind: 'timestamp', digits: 6, zoned: false };

/** SQL for the text that the other side has for a date or timestamp. It gives NULL where that is in doubt. */
export function clockInSql(value: Operand, { steps, layout }: Clock, dialect: Dialect, converting: Converting): string {
  const { named, shifted, isInCalendar } = converting;
  const { type } = value.column;
  const inUtc = dialect.sortable(value);
  const column = { ...value.column, type: type.kind === 'timestamp' ? { ...type, zoned: false } : type };

  const branches = [[-Infinity, null] as const, ...steps].map(
    ([from, shift]): Branch => ({
      isBefore: (name) => isBefore(name, from, type, dialect),
      result: () => String(shift ?? 'NULL'),
    }),
  );
  const seconds = search(inUtc, branches, converting);
  const moves = steps.some(([, shift]) => shift);
  const moved = moves ? shifted({ sql: inUtc, column }, seconds) : inUtc;
  const exact = named(moved, (sql) => dialect.text({ value: { sql, column }, peer: TIMESTAMP }));
  const text = layout ? named(exact, (name) => spellInSql(layout, name, dialect, converting)) : exact;
  // A shift by NULL gives NULL by itself.
  const conditions = [...(moves ? [] : [`${seconds} = 0`]), ...(isInCalendar ? [isInCalendar(inUtc)] : [])];
  return conditions.length > 0 ? `CASE WHEN ${conditions.join(' AND ')} THEN ${text} END` : text;
}

function isBefore(sql: string, seconds: number, type: LogicalType, dialect: Dialect): string {
  // Not every engine can write the year 10000.
  const isEnd = seconds === startOfYear(10_000);
  const exact = isEnd ? `${exactText(seconds - 1)}.999999` : exactText(seconds);
  const constant = type.kind === 'date' ? dialect.date(exact.replace(/ .*/, '')) : dialect.timestamp(exact);
  return `${sql} ${isEnd ? '<=' : '<'} ${constant}`;
}
