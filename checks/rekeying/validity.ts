import type { SideName } from '../../catalog/rules.ts';
import { say } from '../../catalog/sentence.ts';
import { tokensOf } from '../../catalog/tokens.ts';
import type { Row } from '../../engines/engine.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { columnsNamed } from '../columns.ts';
import type { ComparedColumn, Comparison } from '../comparison.ts';
import { type Cells, magnitudeOf } from '../quality/copy.ts';
import type { Fault } from './fault.ts';

/** When each version of a row of a slowly changing dimension holds: from its start, up to but not at its end. */
export interface Validity {
  columns: [from: ComparedColumn, to: ComparedColumn];
  /** What the row is a version of, and its start and end. NULL is an open end. */
  of(cells: Cells): Row;
}

const STARTS = /^(from|start|begin|since)$/;
const ENDS = /^(to|end|until|till|thru|through)$/;

/** A key column such as `valid_from`, with the column that is named alike for the end. */
function byName({ key, columns }: Comparison): Validity['columns'] | undefined {
  const shape = ({ name }: ComparedColumn, mark: RegExp): string | undefined =>
    tokensOf(name).some((token) => mark.test(token))
      ? tokensOf(name)
          .map((token) => (mark.test(token) ? '*' : token))
          .join()
      : undefined;
  const isTime = ({ rule, sides }: ComparedColumn): boolean =>
    rule.domain === 'instant' || /valid|eff|date|dt|time/i.test(sides.source.value.column.name);
  for (const from of key.filter((column) => isTime(column) && shape(column, STARTS))) {
    const to = columns.find((column) => !key.includes(column) && shape(column, ENDS) === shape(from, STARTS));
    if (to) return [from, to];
  }
  return undefined;
}

export function validityOf(comparison: Comparison): Validity | undefined {
  const { validity } = comparison.rules;
  const columns =
    validity === undefined ? byName(comparison) : validity && columnsNamed('validity', validity, comparison.columns);
  if (!columns) return undefined;
  const [from, to] = columns as Validity['columns'];
  const entity = comparison.key.filter((column) => column !== from && column !== to);
  if (entity.length === comparison.key.length)
    throw new Unverifiable(say`\`validity\` starts at ${from}, which must be part of the \`key\`.`);
  const bound = (cells: Cells, column: ComparedColumn): string | null => {
    const value = cells.value(column);
    const size = magnitudeOf(column, value);
    // A zero date is an open end too.
    if (size !== undefined || !value?.trim() || (column.rule.domain === 'instant' && value[0] === 'z'))
      return size ?? null;
    throw new Unverifiable(
      say`${column} holds what is no time or number, so overlaps cannot be found. Set its \`format\`, or \`validity: false\`.`,
    );
  };
  return { columns: [from, to], of: (cells) => [cells.id(entity), bound(cells, from), bound(cells, to)] };
}

export function overlapsIn(side: SideName, { columns: [from, to] }: Validity): Fault {
  const ordered = (field: string, open: string): string =>
    `coalesce(TRY_CAST(${field} AS DECIMAL(38, 9)), CAST(CASE WHEN coalesce(${field}, '${open}') LIKE '-%' THEN '-' ELSE '' END || repeat('9', 28) AS DECIMAL(38, 9)))`;
  return {
    kind: 'overlap',
    side,
    select: `SELECT shown FROM (SELECT entity, shown, ${ordered('low', '-')} AS low, ${ordered('high', '+')} AS high FROM keys_${side})
      WHERE low < high
      QUALIFY low < max(high) OVER (PARTITION BY entity ORDER BY low, high ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)`,
    describe: (rows) => say`The range from \`${from}\` to \`${to}\` of ${rows} overlaps that of an earlier version`,
  };
}
