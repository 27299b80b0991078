import { groupBy } from '../catalog/names.ts';
import type { Ending } from '../cutover/endings.ts';
import { NotFound } from '../cutover/errors.ts';
import {
  type FindingState,
  identityOf,
  measureOf,
  obstacleToWaiving,
  stands,
  stateWhenSeen,
} from '../cutover/findings.ts';
import type { Finding } from '../cutover/results.ts';
import { findingVersion, waiverFor } from '../cutover/waivers.ts';
import { type Database, inTransaction } from './database.ts';
import { forgetMarks } from './marks.ts';
import { setOwner } from './owners.ts';
import { waiversInForce } from './waivers.ts';

/** A finding over its whole life. What it inherits from `Finding` is as it was last seen. */
export interface TrackedFinding extends Finding {
  id: number;
  /** Empty for a finding of no compared table. */
  table: string;
  state: FindingState;
  owner?: string;
  firstSeen: { cycle: number; at: number };
  lastSeen: { cycle: number; at: number };
  /** When it last appeared, came back or was fixed. */
  changedAt: number;
  /** The waiver that covers it today. */
  waiver?: number;
  /** Why it cannot be waived. */
  unwaivable?: string;
  comments: number;
  /** Changes with its differences. A waiver may be proposed on condition that it has not. */
  version: string;
}

export interface Comment {
  person: string;
  text: string;
  at: number;
}

/** What a cycle saw of one table. */
export interface Sighting {
  table: string;
  findings: Finding[];
  /** What becomes of a finding that is not among them, and was last shown in that cycle. */
  ending(finding: Finding, lastCycle: number): Promise<Ending>;
}

/** Those of a table, one by its number, or a few. */
export type FindingsScope = { table: string } | { id: number } | { ids: number[] };

export class Findings {
  constructor(private readonly database: Database) {}

  list(migration: number, today: string, only?: FindingsScope): Promise<TrackedFinding[]> {
    return findingsOf(this.database, migration, today, only);
  }

  unrepairedIn(migration: number, table: string, cycles: number[]): Promise<TrackedFinding[]> {
    return unrepairedIn(this.database, migration, table, cycles);
  }

  comments(finding: number): Promise<Comment[]> {
    return this.database
      .selectFrom('comments')
      .select(['person', 'text', 'at'])
      .where('finding', '=', finding)
      .orderBy('id')
      .execute();
  }

  comment(migration: number, finding: number, comment: Comment): Promise<void> {
    return inTransaction(this.database, async (store) => {
      const known = await store
        .selectFrom('findings')
        .select('id')
        .where((where) => where.and({ migration, id: finding }))
        .executeTakeFirst();
      if (!known) throw new NotFound(`There is no finding ${finding}.`);
      await store
        .insertInto('comments')
        .values({ finding, ...comment })
        .execute();
    });
  }

  /** All of the findings, or none. */
  assign(
    migration: number,
    findings: number | number[],
    owner: string | null,
    person: string,
    at: number,
  ): Promise<void> {
    return inTransaction(this.database, (store) =>
      setOwner(store, migration, [findings].flat(), owner, { person, at }),
    );
  }
}

export async function findingsOf(
  store: Database,
  migration: number,
  today: string,
  only?: FindingsScope,
): Promise<TrackedFinding[]> {
  const waivers = await waiversInForce(store, migration);
  const { table, id, ids }: { table?: string; id?: number; ids?: number[] } = only ?? {};
  const rows = await store
    .selectFrom('findings')
    .selectAll()
    .where((where) => where.and({ migration, table_id: table, id }))
    .$if(ids !== undefined, (query) => query.where('id', 'in', ids ?? []))
    .orderBy('id')
    .execute();
  const commented = await store
    .selectFrom('comments')
    .select(({ fn }) => ['finding', fn.countAll<number>().as('comments')])
    .groupBy('finding')
    .execute();
  const comments = new Map(commented.map((row) => [row.finding, row.comments]));
  return rows.map((row) => {
    const finding = JSON.parse(row.finding) as Finding;
    const own = stands(row.state) ? waivers.get(row.table_id) : undefined;
    const waiver = own && waiverFor(measureOf(finding), own, { cycle: row.last_cycle, day: today });
    return {
      id: row.id,
      table: row.table_id,
      state: waiver ? 'waived' : row.state,
      ...finding,
      owner: row.owner ?? undefined,
      firstSeen: { cycle: row.first_cycle, at: row.first_seen },
      lastSeen: { cycle: row.last_cycle, at: row.last_seen },
      changedAt: row.changed_at,
      waiver: waiver?.id,
      unwaivable: obstacleToWaiving(finding),
      comments: comments.get(row.id) ?? 0,
      version: findingVersion(finding),
    };
  });
}

/** The errors that were last seen in one of the cycles, and that no comparison has found fixed since. */
export async function unrepairedIn(
  store: Database,
  migration: number,
  table: string,
  cycles: number[],
): Promise<TrackedFinding[]> {
  return (await findingsOf(store, migration, '', { table })).filter(
    ({ severity, state, lastSeen }) =>
      severity === 'error' && state !== 'fixed' && state !== 'waived' && cycles.includes(lastSeen.cycle),
  );
}

/** Carries each finding on to this cycle. Returns the ids of those that are new or have come back. */
export async function trackFindings(
  store: Database,
  migration: number,
  { cycle, at }: { cycle: number; at: number },
  sightings: Sighting[],
): Promise<Set<number>> {
  const rows = await store
    .selectFrom('findings')
    .select(['id', 'table_id', 'identity', 'state', 'finding', 'last_cycle'])
    .where('migration', '=', migration)
    .execute();
  const known = groupBy(rows, ({ table_id }) => table_id);
  const arisen = new Set<number>();
  for (const { table, findings, ending } of sightings) {
    const unseen = new Map((known.get(table) ?? []).map((row) => [row.identity, row]));
    for (const finding of findings) {
      const identity = identityOf(finding);
      const before = unseen.get(identity);
      unseen.delete(identity);
      const seen = {
        state: stateWhenSeen(before?.state),
        finding: JSON.stringify(finding),
        last_cycle: cycle,
        last_seen: at,
      };
      const opened = { ...seen, opened_cycle: cycle, changed_at: at };
      if (before) {
        await store
          .updateTable('findings')
          .set(stands(before.state) ? seen : opened)
          .where('id', '=', before.id)
          .execute();
        if (!stands(before.state)) arisen.add(before.id);
        continue;
      }
      const row = { migration, table_id: table, identity, first_cycle: cycle, first_seen: at, ...opened };
      arisen.add((await store.insertInto('findings').values(row).returning('id').executeTakeFirstOrThrow()).id);
    }
    for (const { id, identity, state, finding, last_cycle } of unseen.values()) {
      const ended = state === 'fixed' ? state : await ending(JSON.parse(finding), last_cycle);
      if (ended === undefined || ended === state) continue;
      await store.updateTable('findings').set({ state: ended, changed_at: at }).where('id', '=', id).execute();
      await forgetMarks(store, { migration, table_id: table, identity });
    }
  }
  return arisen;
}
