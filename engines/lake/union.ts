import { groupBy } from '../../catalog/names.ts';
import type { Column } from '../../catalog/table.ts';
import type { LogicalType } from '../../catalog/types.ts';
import { unifyTypes } from '../../catalog/unify.ts';
import { duckdbDialect, quote } from '../duckdb/dialect.ts';
import type { Layout } from '../layout.ts';
import type { Part } from './part.ts';
import { reshaped } from './reshape.ts';

type PartColumn = Part['columns'][number];

/** One column of the table, and the SQL that gives it in each part. */
interface Merged {
  column: Column;
  sqlIn(own: PartColumn): string;
}

interface Union extends Required<Pick<Layout, 'absentColumns'>> {
  select: string;
  columns: Column[];
}

function merge(found: PartColumn[]): Merged {
  const typed = found.filter(({ type }) => type.kind !== 'null');
  const { sql: _, ...first } = (typed[0] ?? found[0]) as PartColumn;
  const nativeTypes = [...new Set(typed.map(({ nativeType }) => nativeType))];
  const type = typed.reduce<LogicalType | undefined>((all, next) => all && unifyTypes(all, next.type), {
    kind: 'null',
  });
  const column = { ...first, type: type ?? first.type, unreadable: found.find((own) => own.unreadable)?.unreadable };
  const widens = typed.every((own) => own.type.kind === 'integer' && own.type.signed);
  if (nativeTypes.length <= 1 || widens) return { column, sqlIn: (own) => own.sql };

  // Any common SQL type could alter a value, so each part gives its own exact text.
  if (!type) column.unreadable ??= `its files hold it as ${nativeTypes.join(' and as ')}`;
  return {
    column: { ...column, nativeType: nativeTypes.join(' | '), asText: true },
    sqlIn: (own) => {
      const { sql, type: peer } = reshaped(own, column.type);
      return duckdbDialect.text({ value: { sql, column: { ...own, type: peer } }, peer });
    },
  };
}

/** The parts as one query. A column that a part lacks is NULL there. */
export function unite(parts: Part[]): Union {
  const idOf = (column: Column): string => column.name.toLowerCase();
  const merged = [
    ...groupBy(
      parts.flatMap((part) => part.columns),
      idOf,
    ).values(),
  ].map(merge);
  const absences = new Map<string, number>();
  const selects = parts.map(({ columns, scan, files }) => {
    const own = new Map(columns.map((column) => [idOf(column), column]));
    const items = merged.map(({ column, sqlIn }) => {
      const found = own.get(idOf(column));
      if (!found) absences.set(column.name, (absences.get(column.name) ?? 0) + files.length);
      return `${found && found.type.kind !== 'null' ? sqlIn(found) : 'NULL'} AS ${quote(column.name)}`;
    });
    return `SELECT ${items.join(', ')} FROM ${scan}`;
  });
  return {
    select: selects.join(' UNION ALL '),
    columns: merged.map(({ column }) => column),
    absentColumns: [...absences].map(([name, files]) => ({ name, files })),
  };
}
