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

export interface Blocker {
  /** An id, or `THE_CONFIG`. */
  table: string;
  /** The id of the comparison, where the table has several and this is not the first. */
  comparison?: string;
  why: string;
}

/** What the streaks do not show. */
export interface Circumstances {
  /** Reasons against a table, by its id. */
  objections?: ReadonlyMap<string, string>;
  /** The comparisons that were proved and then cut over. Their streaks have stopped, and so do not age. */
  cutOver?: ReadonlySet<string>;
  /** Why the config keeps the gate shut for all tables. */
  configBlockers?: readonly string[];
}

/** Such a table has no result to show. A reason may go on after these words. */
export const NOT_COMPARED = 'the latest cycle did not compare it';

/** Stands in a table's place. It is no table's id, since those have a dot. */
export const THE_CONFIG = 'config';

/** The table that a comparison is of. */
export const sourceOf = (comparison: string): string => comparison.replace(/#\d+$/, '');

/** A consumer is ready when each table or query that it needs would pass the gate by itself, or has passed it. */
export function readinessOf(
  consumers: ReadonlyMap<string, string[]>,
  standings: ReadonlyMap<string, Standing>,
  policy: GatePolicy,
  now: number,
  { objections, cutOver, configBlockers = [] }: Circumstances = {},
): Readiness[] {
  const bySource = groupBy(standings, ([id]) => sourceOf(id));
  const blockersOf = (table: string): Blocker[] => {
    const own = bySource.get(table);
    const objection = objections?.get(table);
    if (!own) return [{ table, why: objection?.startsWith(NOT_COMPARED) ? objection : NOT_COMPARED }];
    const unmet = own.flatMap(([id, standing]) => {
      if (cutOver?.has(id)) return [];
      const evidence = { tables: new Map([[id, standing]]), differingSince: [], configChanged: false };
      const [why] = evaluateGate(policy, evidence, now, (what) => what).blockers;
      return why ? { table, ...(id !== table && { comparison: id }), why } : [];
    });
    return unmet.length === 0 && objection ? [{ table, why: objection }] : unmet;
  };
  const blockers = new Map([...new Set([...consumers.values()].flat())].map((table) => [table, blockersOf(table)]));
  const ofConfig = configBlockers.map((why) => ({ table: THE_CONFIG, why }));
  return [...consumers].map(([consumer, tables]) => {
    const blockedBy = [...tables.flatMap((table) => blockers.get(table) ?? []), ...ofConfig];
    return { consumer, ready: blockedBy.length === 0, blockedBy };
  });
}
