import type { PlannedPair } from '../catalog/pairing.ts';
import { onBothSides, SIDES, type Sides } from '../catalog/rules.ts';
import type { Rows, Snapshot } from '../engines/engine.ts';
import type { Workspace } from '../engines/scratch.ts';
import type { Relation } from '../engines/sql/select.ts';
import { currentRows } from './change-log.ts';
import { type ColumnPairing, pairColumns } from './columns.ts';
import { type Comparison, narrowed } from './comparison.ts';
import { readsRows } from './idle-options.ts';
import type { Progress } from './progress.ts';
import { type KeyMap, referenceRule } from './rekeying/key-map.ts';
import type { Mapping } from './rekeying/mapping.ts';
import { requireWholeColumns } from './split-columns.ts';
import { conditionOn } from './text-conditions.ts';
import { whereDoubts } from './where-doubts.ts';

export interface PinnedPair extends Workspace {
  snapshots: Sides<Snapshot>;
  local: Sides<boolean>;
  /** Just before the snapshots were taken, and just after, in epoch milliseconds. */
  pinning: { from: number; to: number };
  /** Of the other tables that its columns reference, by their ids. */
  keyMaps?: ReadonlyMap<string, KeyMap>;
  progress?: Progress;
}

/** A table's two snapshots with their columns paired and their filters set. */
export interface OpenTable {
  plan: PlannedPair;
  pairing: ColumnPairing;
  comparison: Comparison;
  /** The rows from which `where` chooses. */
  unfiltered: Sides<Rows>;
  /** Its own key map, if any of its columns is read through that. */
  mapping?: Mapping;
}

/** `lake` stands in for the lake's own relation. */
export async function openTable(plan: PlannedPair, pinned: PinnedPair, lake?: Relation): Promise<OpenTable> {
  const { rules, asOf } = plan;
  const { snapshots, local, folder, signal, progress } = pinned;
  progress?.stayIn('opening');
  const pairing = await pairColumns(plan, snapshots);
  const sides = onBothSides((name) => ({
    snapshot: snapshots[name],
    local: local[name],
    rows: { relation: (name === 'target' && lake) || snapshots[name].relation, filters: [] } as Rows,
  }));
  const { columns, key } = pairing;
  const comparison: Comparison = { sides, columns, key, rules, asOf, folder, signal, progress };
  const bind = (mapOf: (dimension: string) => KeyMap | undefined): void => {
    for (const column of pairing.columns) {
      const map = column.references && mapOf(column.references.dimension);
      if (map) Object.assign(column, { rule: referenceRule(column, map), references: { ...column.references, map } });
    }
  };
  bind((dimension) => (dimension === plan.id ? undefined : pinned.keyMaps?.get(dimension)));
  if (readsRows(plan)) await requireWholeColumns(comparison, pairing);
  if (rules.deleted_when !== undefined)
    comparison.isDeleted = await conditionOn(comparison, pairing, 'target', 'deleted_when', rules.deleted_when);
  sides.target = await currentRows(comparison, pairing.positions);
  const unfiltered = onBothSides((name) => sides[name].rows);
  for (const name of SIDES)
    if (rules.where?.[name] !== undefined)
      sides[name] = narrowed(sides[name], await conditionOn(comparison, pairing, name, 'where', rules.where[name]));
  sides.target.snapshot.notes.unshift(...whereDoubts(rules.where, pairing));
  const table: OpenTable = { plan, pairing, comparison, unfiltered };
  if (pairing.columns.some(({ references }) => references?.dimension === plan.id)) {
    table.mapping = await mappingOf(table);
    bind((dimension) => (dimension === plan.id ? table.mapping?.map : undefined));
  }
  return table;
}

/** Loaded late, since it brings DuckDB and the matcher, which most tables do not need. */
async function mappingOf(table: OpenTable): Promise<Mapping> {
  return (await import('./rekeying/mapping.ts')).mapKeys(table, true);
}

/** `pinned` needs only the key maps of the references in the dimension's key. */
export async function keyMapOf(plan: PlannedPair, pinned: PinnedPair): Promise<KeyMap> {
  const table = await openTable(plan, pinned);
  const { map } = table.mapping ?? (await mappingOf(table));
  for (const name of SIDES) await pinned.snapshots[name].verify();
  return map;
}
