import { refId } from '../catalog/pairing.ts';
import { tableId } from '../catalog/table.ts';
import { NOT_COMPARED } from '../cutover/readiness.ts';
import { someOf } from '../cutover/wording.ts';
import type { Surveyed } from './survey.ts';

/**
 * Each view of a mart, with what must pass the gate: its base tables, and each view on the way that is compared itself
 * or may read more than its SQL shows.
 */
export function needsOfViews({ harvests, lineage, lakes, plan }: Surveyed): Map<string, string[]> {
  const kept = new Set([...plan.pairs.map(({ source }) => refId(source)), ...lineage.untrustedCalls.keys()]);
  const views = [...harvests].flatMap(([connection, { tables }]) =>
    tables.filter(({ kind }) => kind === 'view' && !lakes.has(connection)).map((view) => tableId(connection, view)),
  );
  return new Map(views.map((id) => [id, lineage.baseTables(id, kept)]));
}

/** The tables and views that only a comparison of their own rows can prove, and that have none. Each has its reason. */
export function gapsIn({ harvests, lineage, plan }: Surveyed): Map<string, string> {
  const labels = new Set(plan.pairs.map(({ source }) => refId(source)));
  const compared = new Set(
    plan.pairs
      .filter(({ id, source, rules }) => !rules.query?.source || lineage.wholeTables.get(id) === refId(source))
      .map(({ source }) => refId(source)),
  );
  const gaps = new Map<string, string>();
  for (const [connection, { tables }] of harvests)
    for (const table of tables) {
      const id = tableId(connection, table);
      if (compared.has(id)) continue;
      const calls = lineage.untrustedCalls.get(id);
      if (calls) gaps.set(id, `${NOT_COMPARED}, and it may read any table through ${someOf(calls)}`);
      // A view whose SQL is followed needs no comparison of its own.
      else if (labels.has(id) && lineage.baseTables(id).includes(id))
        gaps.set(id, `${NOT_COMPARED}, only a query under its name that does not select all of it`);
    }
  return gaps;
}
