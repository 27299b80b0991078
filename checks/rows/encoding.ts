import { SIDES, type SideName } from '../../catalog/rules.ts';
import { familyOf } from '../../catalog/types.ts';
import type { ComparedColumn, Side } from '../comparison.ts';

/** Their text is never empty and never holds a semicolon, so it needs no length. */
function isSelfDelimiting({ sides }: ComparedColumn): boolean {
  return SIDES.every((side) => {
    const { type, asText } = sides[side].value.column;
    return !asText && ['number', 'instant', 'duration', 'uuid'].includes(familyOf(type));
  });
}

/** SQL for a hash of one text from which every cell, and which cells are NULL, could be read back. */
export function rowHash(columns: ComparedColumn[], name: SideName, side: Side): string {
  return side.snapshot.dialect.hash(
    columns.map((column) => ({ ...column.sides[name], withLength: !isSelfDelimiting(column) })),
  );
}
