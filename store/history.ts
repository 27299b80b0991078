import type { AuditEntry } from '../cutover/audit.ts';
import type { TableResult, Verdict } from '../cutover/results.ts';
import { cutoversOf } from './cutovers.ts';
import { recentResults, tablesOf } from './cycle-rows.ts';
import { type Database, inTransaction } from './database.ts';
import { resultsDigest, type Tally } from './recording.ts';
import type { Signature } from './signature.ts';
import { historyOf, type RecordedObservation } from './standings.ts';
import type { CycleRef } from './work.ts';

export interface CycleSummary {
  cycle: number;
  at: number;
  day: string;
  verdict: Verdict;
  full: boolean;
  /** It compared only some of the tables. */
  partial: boolean;
  /** How many scheduled cycles did not run before it. */
  missed: number;
  durationMs: number;
  tally?: Tally;
}

/** One table in one cycle. */
export interface Mark {
  table: string;
  cycle: number;
  verdict: Verdict;
  clean: boolean;
  incident: boolean;
}

/** What one table’s comparison did not cover. */
export type Selection = Pick<TableResult, 'id' | 'leftOut' | 'empty'>;

/** Reads what the recorded cycles have left. */
export class History {
  /** By migration. Finding them reads every table’s result, and they change only when a cycle is recorded. */
  private readonly knownSelections = new Map<number, { cycle: number; selections: Selection[] }>();

  constructor(private readonly database: Database) {}

  /** Oldest first. */
  async cycles(migration: number): Promise<CycleSummary[]> {
    const rows = await this.database
      .selectFrom('cycles')
      .select(['number', 'started_at', 'recorded_at', 'day', 'verdict', 'full', 'partial', 'missed', 'tally'])
      .where('migration', '=', migration)
      .where('verdict', 'is not', null)
      .orderBy('number')
      .execute();
    return rows.map(({ number, started_at, recorded_at, day, verdict, full, partial, missed, tally }) => ({
      ...{
        cycle: number,
        at: started_at,
        day,
        verdict: verdict as Verdict,
        full: full === 1,
        partial: partial === 1,
        missed,
      },
      durationMs: (recorded_at ?? started_at) - started_at,
      tally: tally === null ? undefined : JSON.parse(tally),
    }));
  }

  /** For a page of tables, oldest first. */
  async marks(migration: number, tables: string[]): Promise<Mark[]> {
    if (tables.length === 0) return [];
    const rows = await this.database
      .selectFrom('observations')
      .select(['table_id as table', 'cycle', 'verdict', 'clean', 'incident'])
      .where('migration', '=', migration)
      .where('table_id', 'in', tables)
      .orderBy('table_id')
      .orderBy('cycle')
      .execute();
    return rows.map((row) => ({ ...row, clean: row.clean === 1, incident: row.incident === 1 }));
  }

  observations(migration: number, table: string): Promise<RecordedObservation[]> {
    return historyOf(this.database, migration, table);
  }

  results(upTo: CycleRef, table: string, most: number): Promise<{ cycle: number; result: TableResult }[]> {
    return recentResults(this.database, upTo, table, most);
  }

  /** Of the results that count, each table's latest or its last before cutover: those with a filter or no row. */
  async selections(migration: number): Promise<Selection[]> {
    const cycles = await this.cycles(migration);
    const latest = cycles.at(-1)?.cycle ?? 0;
    const known = this.knownSelections.get(migration);
    if (known?.cycle === latest) return known.selections;
    const selections: Selection[] = [];
    const cutOver = new Set<string>();
    for (const { cycle, tables } of await cutoversOf(this.database, migration)) {
      const own = new Set(tables);
      selections.push(...(await this.selectionsAfter({ migration, cycle }, cycles)).filter(({ id }) => own.has(id)));
      for (const id of tables) cutOver.add(id);
    }
    const current = await this.selectionsAfter({ migration, cycle: latest }, cycles);
    selections.push(...current.filter(({ id }) => !cutOver.has(id)));
    this.knownSelections.set(migration, { cycle: latest, selections });
    return selections;
  }

  private async selectionsAfter({ migration, cycle }: CycleRef, cycles: CycleSummary[]): Promise<Selection[]> {
    const whole = cycles.findLast((own) => !own.partial && own.cycle <= cycle)?.cycle ?? 0;
    const rows = await this.database
      .selectFrom('cycle_tables')
      .select('table_id')
      .select((select) =>
        select
          .case()
          .when(select.or([select('result', 'like', '%"leftOut":%'), select('result', 'like', '%"empty":%')]))
          .then(select.ref('result'))
          .end()
          .as('result'),
      )
      .where('migration', '=', migration)
      .where('cycle', '>=', whole)
      .where('cycle', '<=', cycle)
      .orderBy('cycle')
      .orderBy('position')
      .execute();
    return [...new Map(rows.map(({ table_id, result }) => [table_id, result]))].flatMap(([id, result]) => {
      const { leftOut, empty }: Partial<TableResult> = JSON.parse(result ?? '{}');
      return leftOut || empty ? { id, leftOut, empty } : [];
    });
  }

  async incidents(migration: number): Promise<(Signature & { table: string; cycles: number[] })[]> {
    const rows = await this.database
      .selectFrom('incidents')
      .select(['table_id as table', 'cycles', 'person', 'reason', 'at'])
      .where('migration', '=', migration)
      .orderBy('at')
      .execute();
    return rows.map((row) => ({ ...row, cycles: JSON.parse(row.cycles) }));
  }

  acceptances(migration: number): Promise<(Signature & { table: string })[]> {
    return this.database
      .selectFrom('acceptances')
      .select(['table_id as table', 'person', 'reason', 'at'])
      .where('migration', '=', migration)
      .orderBy('at')
      .execute();
  }

  /** The first of these cycles whose results no longer have the digest that the audit log gave them. */
  async firstAltered(migration: number, audit: AuditEntry[], cycles: Set<number>): Promise<number | undefined> {
    const details = audit
      .filter(({ kind }) => kind === 'cycle')
      .map(({ detail }) => detail as { migration: number; cycle: number; results: string });
    for (const { cycle, results } of details.filter((own) => own.migration === migration && cycles.has(own.cycle))) {
      const rows = await tablesOf(this.database, { migration, cycle }).select('result').orderBy('position').execute();
      if (resultsDigest(rows.map(({ result }) => JSON.parse(result as string))) !== results) return cycle;
    }
    return undefined;
  }

  async catalogCycle(migration: number): Promise<number | undefined> {
    return (
      await this.database.selectFrom('catalogs').select('cycle').where('migration', '=', migration).executeTakeFirst()
    )?.cycle;
  }

  async catalog<T>(migration: number): Promise<T> {
    return JSON.parse(
      (
        await this.database
          .selectFrom('catalogs')
          .select('document')
          .where('migration', '=', migration)
          .executeTakeFirstOrThrow()
      ).document,
    );
  }

  /** Deletes the examples of differing rows from the cycles begun before then, also those of aborted runs. */
  async forgetSamples(name: string, before: number): Promise<void> {
    const old = await this.database
      .selectFrom('cycles')
      .innerJoin('migrations', 'migrations.id', 'cycles.migration')
      .select(['migration', 'number'])
      .where('name', '=', name)
      .where('has_samples', '=', 1)
      .where('cycles.started_at', '<', before)
      .where((where) => where.or([where('verdict', 'is not', null), where('ended_at', 'is not', null)]))
      .execute();
    for (const { migration, number: cycle } of old) {
      await inTransaction(this.database, async (store) => {
        for (const { position, result } of await tablesOf(store, { migration, cycle })
          .select(['position', 'result'])
          .where('verdict', '=', 'different')
          .execute()) {
          const { examples: _, ...lasting } = JSON.parse(result as string) as TableResult;
          await store
            .updateTable('cycle_tables')
            .set({ result: JSON.stringify(lasting) })
            .where((where) => where.and({ migration, cycle, position }))
            .execute();
        }
        await store
          .updateTable('cycles')
          .set({ has_samples: 0 })
          .where((where) => where.and({ migration, number: cycle }))
          .execute();
      });
    }
  }
}
