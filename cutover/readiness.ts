import { groupBy } from '../catalog/names.ts';
import { evaluateGate } from './gate.ts';
import type { GatePolicy } from './policy.ts';
import type { Standing } from './streak.ts';

export interface Readiness {
  /** A view, or a report from the config. */
  consumer: string;
  ready: boolean;
  blockedBy: Blocker[];
}

interface Blocker {
  table: string;
  /** The id of the comparison, where the table has several and this is not the first. */
  comparison?: string;
  why: string;
}

/** Such a table has no result to show. */
export const NOT_COMPARED = 'the latest cycle did not compare it';

/**
 * A consumer is ready when each table or query that it needs would pass the gate by itself. `objections` are reasons,
 * by table, that its streak does not show.
 */
export function readinessOf(
  consumers: ReadonlyMap<string, string[]>,
  standings: ReadonlyMap<string, Standing>,
  policy: GatePolicy,
  now: number,
  objections: ReadonlyMap<string, string> = new Map(),
): Readiness[] {
  const bySource = groupBy(standings, ([id]) => id.replace(/#\d+$/, ''));
  const blockersOf = (table: string): Blocker[] => {
    const own = bySource.get(table);
    if (!own) return [{ table, why: NOT_COMPARED }];
    const unmet = own.flatMap(([id, standing]) => {
      const evidence = { tables: new Map([[id, standing]]), differingSince: [], configChanged: false };
      const [why] = evaluateGate(policy, evidence, now, (what) => what).blockers;
      return why ? { table, ...(id !== table && { comparison: id }), why } : [];
    });
    const objection = objections.get(table);
    return unmet.length === 0 && objection ? [{ table, why: objection }] : unmet;
  };
  const blockers = new Map([...new Set([...consumers.values()].flat())].map((table) => [table, blockersOf(table)]));
  return [...consumers].map(([consumer, tables]) => {
    const blockedBy = tables.flatMap((table) => blockers.get(table) ?? []);
    return { consumer, ready: blockedBy.length === 0, blockedBy };
  });
}
