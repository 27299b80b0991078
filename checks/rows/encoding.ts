import { SIDES, type SideName } from '../../catalog/rules.ts';
import { say } from '../../catalog/sentence.ts';
import { familyOf } from '../../catalog/types.ts';
import { Unverifiable } from '../../engines/errors.ts';
import type { HashField } from '../../engines/sql/values.ts';
import type { ComparedColumn, Side } from '../comparison.ts';
import type { Conversions } from '../conversions/conversion.ts';
import { tokenField } from '../conversions/token.ts';

/** Their text is never empty and never holds a semicolon, so it needs no length. */
function isSelfDelimiting({ sides }: ComparedColumn): boolean {
  return SIDES.every((side) => {
    const { type, asText } = sides[side].value.column;
    return !asText && ['number', 'instant', 'duration', 'uuid'].includes(familyOf(type));
  });
}

export function hashFields(columns: ComparedColumn[], name: SideName): HashField[] {
  return columns.map((column) => ({ ...column.sides[name], withLength: !isSelfDelimiting(column) }));
}

export function canHash(side: Side): boolean {
  return side.snapshot.dialect.hash !== undefined;
}

/**
 * SQL for a hash of one text from which every cell, and which cells are NULL, could be read back. A column that has a
 * conversion gives its token instead.
 */
export function rowHash(columns: ComparedColumn[], name: SideName, side: Side, conversions: Conversions = {}): string {
  const { dialect } = side.snapshot;
  if (!dialect.hash) throw new Unverifiable(say`The ${name}'s engine cannot hash.`);
  const fields = columns.flatMap((column) => {
    const conversion = Object.hasOwn(conversions, column.name) ? conversions[column.name] : undefined;
    return conversion ? tokenField(column, name, dialect, conversion[name]) : hashFields([column], name);
  });
  return dialect.hash(fields);
}
