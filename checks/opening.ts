import type { PlannedPair } from '../catalog/pairing.ts';
import { onBothSides, SIDES, type Sides } from '../catalog/rules.ts';
import { enclose, type Rows, type Snapshot } from '../engines/engine.ts';
import { currentRows } from './change-log.ts';
import { type ColumnPairing, pairColumns } from './columns.ts';
import { type Comparison, dated, type Workspace } from './comparison.ts';

export interface Pinned extends Workspace {
  snapshots: Sides<Snapshot>;
  local: Sides<boolean>;
  /** Just before the snapshots were taken, and just after, in epoch milliseconds. */
  pinning: { from: number; to: number };
}

/** A table's two snapshots with their columns paired and their filters set. */
export interface OpenTable {
  plan: PlannedPair;
  pairing: ColumnPairing;
  comparison: Comparison;
}

/** `lake` stands in for the lake's own relation. */
export async function openTable(plan: PlannedPair, pinned: Pinned, lake?: string): Promise<OpenTable> {
  const { rules, asOf } = plan;
  const { snapshots, local, folder, signal } = pinned;
  const pairing = await pairColumns(plan, snapshots);
  const sides = onBothSides((name) => ({
    snapshot: snapshots[name],
    local: local[name],
    rows: { relation: (name === 'target' && lake) || snapshots[name].relation, filters: [] } as Rows,
  }));
  const comparison: Comparison = { sides, columns: pairing.columns, key: pairing.key, rules, asOf, folder, signal };
  if (rules.latest_by) sides.target = await currentRows(comparison, rules.latest_by);
  for (const name of SIDES)
    if (rules.where?.[name] !== undefined) sides[name].rows.filters.push(enclose(dated(rules.where[name], asOf)));
  return { plan, pairing, comparison };
}
