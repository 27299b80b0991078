import type { SelectQueryBuilder } from 'kysely';
import { digestOf } from '../catalog/digest.ts';
import type { PlannedPair } from '../catalog/pairing.ts';
import type { Sides } from '../catalog/rules.ts';
import type { Harvest } from '../catalog/table.ts';
import { hasEnded } from '../cutover/gate.ts';
import { settledResult } from '../cutover/planned.ts';
import { type CycleReport, type TableResult, type Verdict, worstVerdict } from '../cutover/results.ts';
import { advance, type Standing } from '../cutover/streak.ts';
import { type Database, inTransaction } from './database.ts';
import type { Tables } from './schema.ts';

export interface CycleRef {
  migration: number;
  cycle: number;
  /** Globs over table ids. The cycle compares no others. */
  only?: string[];
}

/** One table to compare, and where its connections pointed when that was planned. */
export interface Work {
  position: number;
  batch: number;
  pair: PlannedPair;
  locations: Partial<Sides<string>>;
  /** The columns whose values may be kept and shown unmasked. */
  visible: string[];
}

export interface CyclePlan {
  work: Work[];
  batches: number;
  report: Omit<CycleReport, 'tables' | 'verdict'>;
  harvests: Map<string, Harvest>;
  /** What was known about each column, to be kept as history. It holds no values. */
  survey?: object;
}

export interface CycleStart {
  at: number;
  day: string;
  full: boolean;
  configDigest: string;
}

export interface Outcome {
  result: TableResult;
  /** Of the rules and locations under which the table was compared. */
  rulesDigest: string;
  readInFull: boolean;
}

export interface CycleProgress {
  cycle: number;
  tables: number;
  done: number;
  batches: number;
  full: boolean;
  verdict: Verdict | null;
}

/** Every write here may be repeated after a crash, and then changes nothing. */
export class Cycles {
  constructor(private readonly database: Database) {}

  begin({ migration, cycle }: CycleRef, start: CycleStart, plan: CyclePlan): Promise<void> {
    return inTransaction(this.database, async (store) => {
      if (await cycleRow(store, { migration, cycle })) return;
      const row = {
        migration,
        number: cycle,
        started_at: start.at,
        day: start.day,
        full: Number(start.full),
        config_digest: start.configDigest,
      };
      await store
        .insertInto('cycles')
        .values({ ...row, report: JSON.stringify(plan.report) })
        .execute();
      for (const work of plan.work) {
        const { position, batch, pair } = work;
        await store
          .insertInto('cycle_tables')
          .values({ migration, cycle, position, batch, table_id: pair.id, work: JSON.stringify(work) })
          .execute();
      }
      if (plan.survey) {
        const digest = digestOf(plan.survey);
        await store
          .insertInto('surveys')
          .values({ digest, survey: JSON.stringify(plan.survey) })
          .onConflict((conflict) => conflict.doNothing())
          .execute();
        await store.insertInto('cycle_surveys').values({ migration, cycle, survey: digest }).execute();
      }
      for (const [connection, harvest] of plan.harvests) {
        // Sizes change daily, while the catalog seldom does.
        const lasting = {
          ...harvest,
          tables: harvest.tables.map(({ estimatedBytes: _, estimatedRows: __, ...table }) => table),
        };
        const digest = digestOf(lasting);
        await store
          .insertInto('harvests')
          .values({ digest, harvest: JSON.stringify(lasting) })
          .onConflict((conflict) => conflict.doNothing())
          .execute();
        await store.insertInto('cycle_harvests').values({ migration, cycle, connection, digest }).execute();
      }
    });
  }

  async progress(ref: CycleRef): Promise<CycleProgress | undefined> {
    const row = await cycleRow(this.database, ref);
    if (!row) return undefined;
    const { tables, done, last } = await tablesOf(this.database, ref)
      .select(({ fn }) => [
        fn.countAll<number>().as('tables'),
        fn.count<number>('verdict').as('done'),
        fn.max('batch').as('last'),
      ])
      .executeTakeFirstOrThrow();
    return {
      cycle: ref.cycle,
      tables,
      done,
      batches: tables > 0 ? last + 1 : 0,
      full: row.full === 1,
      verdict: row.verdict,
    };
  }

  async pending(ref: CycleRef, batch: number): Promise<Work[]> {
    const rows = await tablesOf(this.database, ref)
      .select('work')
      .where('batch', '=', batch)
      .where('verdict', 'is', null)
      .orderBy('position')
      .execute();
    return rows.map(({ work }) => JSON.parse(work as string) as Work);
  }

  saveOutcome(ref: CycleRef, position: number, outcome: Outcome, now: number): Promise<void> {
    return inTransaction(this.database, (store) => saveOutcome(store, ref, position, outcome, now));
  }

  /** Counts the cycle toward the gate, once. A table without a result is unverified. */
  record(ref: CycleRef, now: number): Promise<Verdict | undefined> {
    return inTransaction(this.database, (store) => recordCycle(store, ref, now));
  }

  async report(ref: CycleRef): Promise<CycleReport | undefined> {
    const row = await cycleRow(this.database, ref);
    if (!row?.verdict) return undefined;
    const tables = await tablesOf(this.database, ref).select('result').orderBy('position').execute();
    return {
      verdict: row.verdict,
      tables: tables.map(({ result }) => JSON.parse(result as string)),
      ...JSON.parse(row.report),
    };
  }

  /** Each connection's catalog, from the latest cycle up to this one that could read it. */
  async harvestsUpTo({ migration, cycle }: CycleRef): Promise<Map<string, Harvest>> {
    const links = await this.database
      .selectFrom('cycle_harvests')
      .selectAll()
      .where('migration', '=', migration)
      .where('cycle', '<=', cycle)
      .orderBy('cycle')
      .execute();
    const harvests = new Map<string, Harvest>();
    for (const [connection, digest] of new Map(links.map((link) => [link.connection, link.digest]))) {
      const { harvest } = await this.database
        .selectFrom('harvests')
        .select('harvest')
        .where('digest', '=', digest)
        .executeTakeFirstOrThrow();
      harvests.set(connection, JSON.parse(harvest));
    }
    return harvests;
  }

  /** How many cycles were begun after the latest one that read everything; Infinity if none did. */
  async sinceFull(migration: number): Promise<number> {
    const rows = await this.database
      .selectFrom('cycles')
      .select('full')
      .where('migration', '=', migration)
      .orderBy('number', 'desc')
      .execute();
    const index = rows.findIndex(({ full }) => full === 1);
    return index < 0 ? Infinity : index;
  }
}

export function cycleRow(store: Database, { migration, cycle }: CycleRef): Promise<Tables['cycles'] | undefined> {
  return store
    .selectFrom('cycles')
    .selectAll()
    .where('migration', '=', migration)
    .where('number', '=', cycle)
    .executeTakeFirst();
}

export function tablesOf(
  store: Database,
  { migration, cycle }: CycleRef,
): SelectQueryBuilder<Tables, 'cycle_tables', object> {
  return store.selectFrom('cycle_tables').where('migration', '=', migration).where('cycle', '=', cycle);
}

async function saveOutcome(
  store: Database,
  { migration, cycle }: CycleRef,
  position: number,
  outcome: Outcome,
  now: number,
): Promise<void> {
  const { result, rulesDigest, readInFull } = outcome;
  const { numUpdatedRows } = await store
    .updateTable('cycle_tables')
    .set({
      work: null,
      verdict: result.verdict,
      rules_digest: rulesDigest,
      read_in_full: Number(readInFull),
      result: JSON.stringify(result),
    })
    .where((where) => where.and({ migration, cycle, position }))
    .where('verdict', 'is', null)
    .executeTakeFirst();
  if (numUpdatedRows === 0n || result.verdict !== 'different' || (await isOver(store, migration))) return;
  await store
    .updateTable('approvals')
    .set({ voided_at: now })
    .where('migration', '=', migration)
    .where('voided_at', 'is', null)
    .execute();
}

async function isOver(store: Database, migration: number): Promise<boolean> {
  return hasEnded(
    (await store.selectFrom('migrations').select('phase').where('id', '=', migration).executeTakeFirstOrThrow()).phase,
  );
}

export async function standingsOf(store: Database, migration: number): Promise<Map<string, Standing>> {
  const rows = await store.selectFrom('standings').selectAll().where('migration', '=', migration).execute();
  return new Map(rows.map((row) => [row.table_id, JSON.parse(row.standing) as Standing]));
}

export async function recordCycle(store: Database, ref: CycleRef, now: number): Promise<Verdict | undefined> {
  const { migration, cycle } = ref;
  const row = await cycleRow(store, ref);
  if (!row || row.verdict || (await isOver(store, migration))) return row?.verdict ?? undefined;
  for (const { position, work } of await tablesOf(store, ref)
    .select(['position', 'work'])
    .where('verdict', 'is', null)
    .execute()) {
    const message = 'The comparison did not finish: its worker stopped, or failed again and again. See the server log.';
    const result = settledResult((JSON.parse(work as string) as Work).pair, { verdict: 'unverified', message });
    await saveOutcome(store, ref, position, { result, rulesDigest: '', readInFull: false }, now);
  }
  const standings = await standingsOf(store, migration);
  const acceptances = await store
    .selectFrom('acceptances')
    .select(['table_id', 'rules_digest'])
    .where('migration', '=', migration)
    .execute();
  const accepted = new Set(acceptances.map(({ table_id, rules_digest }) => rules_digest + table_id));
  const tables = await tablesOf(store, ref).select(['table_id', 'verdict', 'rules_digest', 'read_in_full']).execute();
  for (const { table_id, verdict, rules_digest, read_in_full } of tables) {
    const seen = {
      verdict: verdict as Verdict,
      rules: rules_digest ?? '',
      full: read_in_full === 1,
      at: row.started_at,
      day: row.day,
    };
    const standing = JSON.stringify(
      advance(standings.get(table_id), { ...seen, depthAccepted: accepted.has(seen.rules + table_id) }),
    );
    await store
      .insertInto('standings')
      .values({ migration, table_id, standing })
      .onConflict((conflict) => conflict.columns(['migration', 'table_id']).doUpdateSet({ standing }))
      .execute();
  }
  const verdict = worstVerdict(tables.map((table) => table.verdict as Verdict));
  await store
    .updateTable('cycles')
    .set({ recorded_at: now, verdict })
    .where('migration', '=', migration)
    .where('number', '=', cycle)
    .execute();
  return verdict;
}
