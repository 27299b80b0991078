import { digestOf } from '../catalog/digest.ts';
import { groupBy } from '../catalog/names.ts';
import type { RuledColumns } from '../catalog/pii/ruled.ts';
import { entryOf } from '../catalog/scope.ts';
import type { KnownEntry, ScopeEntry } from '../catalog/scope-entry.ts';
import type { Harvest } from '../catalog/table.ts';
import type { Outline } from '../cutover/config-changes.ts';
import { hasEnded } from '../cutover/gate.ts';
import type { Excuse } from '../cutover/ledger.ts';
import type { CycleReport, Verdict } from '../cutover/results.ts';
import { recordConfig, unacceptedIn } from './config-versions.ts';
import { cycleRow, tablesOf } from './cycle-rows.ts';
import { type Database, inTransaction } from './database.ts';
import { excusesInForce, lapseExcuse } from './excuses.ts';
import { latestHarvests } from './harvests.ts';
import { extendLedger, ledgerOf } from './ledger.ts';
import { withoutFingerprints } from './marks.ts';
import { migrationOf } from './phases.ts';
import { recordCycle, saveOutcome } from './recording.ts';
import type { CycleRef, Outcome, PlannedReport, Work } from './work.ts';

export type { CycleRef, Outcome, Work };

export interface CyclePlan {
  work: Work[];
  batches: number;
  report: PlannedReport;
  harvests: Map<string, Harvest>;
  /** The ledger as this cycle leaves it. Without it, the tables of `work` enter. */
  scope?: ScopeEntry[];
  /** The mart tables that are neither compared nor excluded. */
  uncovered?: string[];
  ruled?: RuledColumns;
  /** The tables that have come, gone or changed their columns since the last cycle. */
  reshaped?: Set<string>;
  /** What was known about each column, to be kept as history. It holds no values. */
  survey?: object;
  /** The catalog for people to browse, with personal values masked. Only the latest is kept. */
  catalog?: object;
}

export interface CycleStart {
  at: number;
  day: string;
  /** The zone of `day`. */
  timezone?: string;
  full: boolean;
  configDigest: string;
  outline?: Outline;
  /** It compares only some of the tables. */
  partial?: boolean;
  /** How many scheduled cycles did not run before it. */
  missed?: number;
  /** The mart tables that are neither compared nor excluded. */
  uncovered?: string[];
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
        partial: Number(start.partial ?? false),
        missed: start.missed,
        timezone: start.timezone,
      };
      const config = start.outline && (await recordConfig(store, migration, start.outline, start.at));
      await store
        .insertInto('cycles')
        .values({
          ...row,
          config_version: config?.number,
          report: JSON.stringify({ ...plan.report, uncovered: start.uncovered, ruled: plan.ruled }),
        })
        .execute();
      // What the watch finds after cutover was never in the scope that was approved.
      if (!hasEnded((await migrationOf(store, migration)).phase))
        await extendLedger(store, { migration, cycle }, plan.scope ?? plan.work.map(({ pair }) => entryOf(pair)), {
          at: start.at,
          isConfigAgreed: unacceptedIn(config).length === 0,
        });
      // Under `full_coverage` a silent mart can be excused as a whole, without an entry in the ledger.
      for (const id of [...plan.harvests.keys()].map((connection) => `${connection}.*`))
        if (!plan.scope?.some((entry) => entry.id === id && entry.listing !== 'listed'))
          await lapseExcuse(store, migration, id, 'it has been listed', start.at);
      for (const work of plan.work) {
        const { position, batch, pair } = work;
        await store
          .insertInto('cycle_tables')
          .values({
            migration,
            cycle,
            position,
            batch,
            table_id: pair.id,
            work: JSON.stringify(work),
            doubted: pair.settled?.verdict,
          })
          .execute();
      }
      if (plan.catalog) {
        const catalog = { cycle, document: JSON.stringify(plan.catalog) };
        await store
          .insertInto('catalogs')
          .values({ migration, ...catalog })
          .onConflict((conflict) => conflict.column('migration').doUpdateSet(catalog))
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

  ledger(migration: number): Promise<KnownEntry[]> {
    return ledgerOf(this.database, migration);
  }

  excuses(migration: number): Promise<Map<string, Excuse>> {
    return excusesInForce(this.database, migration);
  }

  /** Notes that the table has differences which may yet turn out to be late rows. */
  async noteWaiting({ migration, cycle }: CycleRef, position: number): Promise<void> {
    await this.database
      .updateTable('cycle_tables')
      .set({ doubted: 'different' })
      .where((where) => where.and({ migration, cycle, position }))
      .execute();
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

  /** For each named task queue, the batches that still have work for it. */
  async routes(ref: CycleRef): Promise<Record<string, number[]>> {
    const rows = await tablesOf(this.database, ref)
      .select(['batch', 'work'])
      .where('work', 'like', '%"taskQueue":%')
      .execute();
    const batches = new Map(rows.map(({ batch, work }) => [batch, (JSON.parse(work as string) as Work).taskQueue]));
    const queues = [...groupBy(batches, ([, queue]) => queue)].filter(([queue]) => queue !== undefined);
    return Object.fromEntries(queues.map(([queue, own]) => [queue, own.map(([batch]) => batch)]));
  }

  saveOutcome(ref: CycleRef, position: number, outcome: Outcome, _now?: number): Promise<void> {
    return inTransaction(this.database, (store) => saveOutcome(store, ref, position, outcome));
  }

  /** Counts the cycle toward the gate, once. A table without a result is unverified. */
  record(ref: CycleRef, now: number): Promise<Verdict | undefined> {
    return inTransaction(this.database, (store) => recordCycle(store, ref, now));
  }

  async report(ref: CycleRef): Promise<CycleReport | undefined> {
    const row = await cycleRow(this.database, ref);
    if (!row?.verdict) return undefined;
    const tables = await tablesOf(this.database, ref).select('result').orderBy('position').execute();
    const { ruled: _, ...report } = JSON.parse(row.report);
    return {
      verdict: row.verdict,
      ...(row.partial === 1 && { partial: true }),
      tables: tables.map(({ result }) => withoutFingerprints(JSON.parse(result as string))),
      ...report,
    };
  }

  /** Each connection's catalog, from the latest cycle up to this one that could read it. */
  harvestsUpTo({ migration, cycle }: CycleRef): Promise<Map<string, Harvest>> {
    return latestHarvests(this.database, migration, cycle);
  }

  /** The connections that have ever answered a cycle. */
  async connectionsHarvested(migration: number): Promise<Set<string>> {
    const rows = await this.database
      .selectFrom('cycle_harvests')
      .select('connection')
      .distinct()
      .where('migration', '=', migration)
      .execute();
    return new Set(rows.map(({ connection }) => connection));
  }

  /** When the latest cycle over all the tables began. */
  async lastBegun(migration: number): Promise<number | undefined> {
    const latest = await this.database
      .selectFrom('cycles')
      .select('started_at')
      .where((where) => where.and({ migration, partial: 0 }))
      .orderBy('number', 'desc')
      .limit(1)
      .executeTakeFirst();
    return latest?.started_at;
  }

  /** How many cycles were begun after the latest one that read everything; Infinity if none did. */
  async sinceFull(migration: number): Promise<number> {
    const rows = await this.database
      .selectFrom('cycles')
      .select('full')
      .where('migration', '=', migration)
      .where('partial', '=', 0)
      .orderBy('number', 'desc')
      .execute();
    const index = rows.findIndex(({ full }) => full === 1);
    return index < 0 ? Infinity : index;
  }
}
