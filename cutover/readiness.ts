import { groupBy } from '../catalog/names.ts';
import { evaluateGate } from './gate.ts';
import type { GatePolicy } from './policy.ts';
import type { Standing } from './streak.ts';

export interface Readiness {
  /** A view, or a report from the config. */
  consumer: string;
  ready: boolean;
  blockedBy: { table: string; why: string }[];
}

/** A consumer is ready when each table that it reads would pass the gate by itself. */
export function readinessOf(
  consumers: Map<string, string[]>,
  standings: ReadonlyMap<string, Standing>,
  policy: GatePolicy,
  now: number,
): Readiness[] {
  const bySource = groupBy(standings, ([id]) => id.replace(/#\d+$/, ''));
  const obstacle = (table: string): string | undefined => {
    const own = bySource.get(table) ?? [];
    if (own.length === 0) return 'the latest cycle did not compare it';
    const evidence = { tables: new Map(own), differingSince: [], configChanged: false };
    return evaluateGate(policy, evidence, now, (what) => what).blockers[0];
  };
  const obstacles = new Map([...new Set([...consumers.values()].flat())].map((table) => [table, obstacle(table)]));
  return [...consumers].map(([consumer, tables]) => {
    const blockedBy = tables.flatMap((table) =>
      obstacles.get(table) ? { table, why: obstacles.get(table) as string } : [],
    );
    return { consumer, ready: blockedBy.length === 0, blockedBy };
  });
}
