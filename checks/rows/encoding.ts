import { SIDES, type SideName } from '../../catalog/rules.ts';
import { familyOf } from '../../catalog/types.ts';
import { type ComparedColumn, type Side, textOf } from '../comparison.ts';

/** Their text never holds a semicolon and is never N, so it needs no length. */
function isSelfDelimiting({ sides }: ComparedColumn): boolean {
  return SIDES.every((side) => {
    const { type, asText } = sides[side].value.column;
    return !asText && ['number', 'instant', 'duration', 'uuid'].includes(familyOf(type));
  });
}

/** SQL for one text from which every cell, and which cells are NULL, could be read back. */
export function rowEncoding(columns: ComparedColumn[], name: SideName, side: Side): string {
  const { dialect } = side.snapshot;
  const fields = columns.flatMap((column) => {
    const text = textOf(column, name, side);
    if (isSelfDelimiting(column)) return [`COALESCE(${text}, 'N')`, "';'"];
    const withLength = dialect.concat([dialect.byteLength(text), "':'", text]);
    return [`CASE WHEN ${dialect.isNull(column.sides[name].value.sql)} THEN 'N' ELSE ${withLength} END`];
  });
  return dialect.concat(fields);
}
