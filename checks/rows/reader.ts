import type { SideName } from '../../catalog/rules.ts';
import type { Rows } from '../../engines/engine.ts';
import { RowReader } from '../../engines/row-reader.ts';
import type { ComparedColumn, Side } from '../comparison.ts';

export function readRows(
  columns: ComparedColumn[],
  name: SideName,
  side: Side | undefined,
  rows: Rows | undefined = side?.rows,
): RowReader {
  return new RowReader(
    rows &&
      side?.snapshot.stream(
        columns.map((column) => column.sides[name]),
        rows,
      ),
  );
}
