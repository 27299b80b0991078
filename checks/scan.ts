import { availableParallelism } from 'node:os';
import type { PlannedPair } from '../catalog/pairing.ts';
import { onBothSides } from '../catalog/rules.ts';
import { checkData, type DataRequest } from './data.ts';
import { findHoles } from './live/holes.ts';
import type { OpenTable } from './opening.ts';
import { type TableOutcome, verified } from './outcome.ts';
import type { Size } from './rows/check.ts';
import { gatherTotals } from './statistics/totals.ts';

const TYPICAL_ROW_BYTES = 100;
const LARGE_TABLE_BYTES = 16 * 2 ** 20;
const MOST_RANGES = 4;

/** Runs the checks that read the whole table. */
export async function scan(table: OpenTable, request: DataRequest): Promise<TableOutcome> {
  const { rules, sides } = table.comparison;
  const ranges =
    rules.ranges ??
    (request.size.bytes < LARGE_TABLE_BYTES ? undefined : Math.min(MOST_RANGES, availableParallelism() >> 1 || 1));
  const comparison = {
    ...table.comparison,
    sides: onBothSides((name) => ({ ...sides[name], rows: { ...sides[name].rows, ranges } })),
  };
  return {
    stage: 'scan',
    ...(await checkData(comparison, request)),
    totals: rules.totals && (await gatherTotals(comparison)),
    holes: rules.loads && (await findHoles(comparison, rules.loads)),
    ...(await verified(comparison)),
  };
}

export function sizeOf({ source, target }: PlannedPair): Size {
  const rows = source.table?.estimatedRows || target.table?.estimatedRows || 0;
  const bytes =
    Math.max(source.table?.estimatedBytes ?? 0, target.table?.estimatedBytes ?? 0) || rows * TYPICAL_ROW_BYTES;
  return { bytes, rows: rows || bytes / TYPICAL_ROW_BYTES };
}
