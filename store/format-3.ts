import type { TableRef } from '../catalog/rules.ts';
import type { ScopeEntry } from '../catalog/scope-entry.ts';
import { type Harvest, tableId } from '../catalog/table.ts';
import type { Outline } from '../cutover/config-changes.ts';
import { hasEnded, type Phase } from '../cutover/gate.ts';
import { usesBusinessDate } from '../cutover/planned.ts';
import type { CycleReport, TableResult } from '../cutover/results.ts';
import type { Standing } from '../cutover/streak.ts';
import { fillPiiFacts } from './format-3-flags.ts';
import type { Database } from './schema.ts';
import type { Work } from './work.ts';

/** Fills what format 3 added from the history that an older store holds. No streak changes its length. */
export async function fillFormat3(store: Database): Promise<void> {
  for (const { id, name, phase } of await store.selectFrom('migrations').select(['id', 'name', 'phase']).execute()) {
    await fillConfigs(store, id);
    await fillLedger(store, id, phase);
    await fillStandings(store, id);
    await fillPiiFacts(store, { id, name }, new Set((await harvestedTables(store, id)).keys()));
  }
}

/** The config under which each cycle ran and each cutover was approved. */
async function fillConfigs(store: Database, migration: number): Promise<void> {
  const versions = await store
    .selectFrom('config_versions')
    .select(['number', 'at', 'outline'])
    .where('migration', '=', migration)
    .orderBy('number')
    .execute();
  for (const { number, at, outline } of versions) {
    await store
      .updateTable('cycles')
      .set({ config_version: number })
      .where('migration', '=', migration)
      .where('started_at', '>=', at)
      .execute();
    await store
      .updateTable('cutovers')
      .set({ needed: Number(settingIn(outline, 'cutover.approvals') ?? 1) })
      .where('migration', '=', migration)
      .where('at', '>=', at)
      .execute();
  }
}

async function fillLedger(store: Database, migration: number, phase: Phase): Promise<void> {
  const whole = await store
    .selectFrom('cycles')
    .select(['number', 'report'])
    .where((where) => where.and({ migration, partial: 0 }))
    .where('verdict', 'is not', null)
    .orderBy('number', 'desc')
    .limit(1)
    .executeTakeFirst();
  const { excluded = [] }: Partial<CycleReport> = JSON.parse(whole?.report ?? '{}');
  const reasons = new Map(excluded.map(({ table, reason }) => [table, reason]));
  const cutovers = await store.selectFrom('cutovers').select('tables').where('migration', '=', migration).execute();
  const cutOver = new Set(cutovers.flatMap(({ tables }): string[] => JSON.parse(tables)));
  const harvested = await harvestedTables(store, migration);
  const refOf = (id: string): TableRef => {
    const [connection = '', ...rest] = id.split('.');
    return harvested.get(id) ?? { connection, schema: '', name: rest.join('.') };
  };

  const entries = new Map<string, ScopeEntry & { firstCycle: number }>();
  for (const { table_id: id, first, last, verified } of await linesOf(store, migration)) {
    const isCurrent = last >= (whole?.number ?? 0);
    // What was signed stays as it was signed.
    if (hasEnded(phase) && !(cutovers.length > 0 ? cutOver.has(id) : isCurrent)) continue;
    const { source, target, isQuery } = await sidesOf(store, migration, id, verified ?? last);
    const line = { id, source: refOf(source), target: refOf(target), firstCycle: first };
    const reason = isCurrent ? undefined : reasons.get(source);
    if (verified !== null || harvested.has(source))
      entries.set(id, { ...line, kind: 'table', isQuery, exclusion: reason === undefined ? undefined : { reason } });
    else if (isCurrent && id !== 'config')
      entries.set(id, {
        ...line,
        kind: 'pattern',
        pattern: { ...line.source, schema: undefined },
        listing: 'incomplete',
      });
  }
  for (const [id, reason] of reasons)
    if (!entries.has(id))
      entries.set(id, { id, kind: 'table', source: refOf(id), exclusion: { reason }, firstCycle: whole?.number ?? 0 });
  for (const [position, { firstCycle, ...entry }] of [...entries.values()].entries())
    await store
      .insertInto('scope')
      .values({ migration, table_id: entry.id, position, first_cycle: firstCycle, entry: JSON.stringify(entry) })
      .execute();
}

/** Every id that a cycle has had, with the first and last such cycle, and the last that read the table. */
function linesOf(
  store: Database,
  migration: number,
): Promise<{ table_id: string; first: number; last: number; verified: number | null }[]> {
  return store
    .selectFrom('cycle_tables')
    .select((select) => [
      'table_id',
      select.fn.min('cycle').as('first'),
      select.fn.max('cycle').as('last'),
      select.fn
        .max<number | null>(select.case().when('verdict', '<>', 'unverified').then(select.ref('cycle')).end())
        .as('verified'),
    ])
    .where('migration', '=', migration)
    .groupBy('table_id')
    .orderBy((select) => select.fn.min('position'))
    .orderBy('table_id')
    .execute();
}

async function sidesOf(
  store: Database,
  migration: number,
  table_id: string,
  cycle: number,
): Promise<{ source: string; target: string; isQuery?: true }> {
  const { work, result } = await store
    .selectFrom('cycle_tables')
    .select(['work', 'result'])
    .where((where) => where.and({ migration, cycle, table_id }))
    .executeTakeFirstOrThrow();
  if (result !== null) {
    const { source, target, applied } = JSON.parse(result) as TableResult;
    return { source, target, isQuery: applied.some((option) => option.startsWith('source query: ')) || undefined };
  }
  const { source, target, rules } = (JSON.parse(work as string) as Work).pair;
  const isQuery = rules.query?.source !== undefined || undefined;
  return { source: tableId(source.connection, source), target: tableId(target.connection, target), isQuery };
}

async function harvestedTables(store: Database, migration: number): Promise<Map<string, TableRef>> {
  const links = await store
    .selectFrom('cycle_harvests')
    .select(['connection', 'digest'])
    .distinct()
    .where('migration', '=', migration)
    .execute();
  const tables = new Map<string, TableRef>();
  for (const { connection, digest } of links) {
    const { harvest } = await store
      .selectFrom('harvests')
      .select('harvest')
      .where('digest', '=', digest)
      .executeTakeFirstOrThrow();
    for (const { schema, name } of (JSON.parse(harvest) as Harvest).tables)
      tables.set(tableId(connection, { schema, name }), { connection, schema, name });
  }
  return tables;
}

/** Gives each streak the times and the business date against which its next day is judged. */
async function fillStandings(store: Database, migration: number): Promise<void> {
  const standings = await store.selectFrom('standings').selectAll().where('migration', '=', migration).execute();
  const zones = await zonesOf(store, migration);
  for (const { table_id, standing: stored } of standings) {
    const history = store
      .selectFrom('observations')
      .innerJoin('cycles', (join) =>
        join.onRef('cycles.migration', '=', 'observations.migration').onRef('cycles.number', '=', 'observations.cycle'),
      )
      .where('observations.migration', '=', migration)
      .where('table_id', '=', table_id);
    const { latestAt } = await history
      .select(({ fn }) => fn.max('started_at').as('latestAt'))
      .executeTakeFirstOrThrow();
    const clean = await history
      .select(['cycle', 'position', 'started_at', 'config_version', 'report'])
      .where('clean', '=', 1)
      .orderBy('cycle', 'desc')
      .limit(1)
      .executeTakeFirst();
    const standing: Standing = { ...JSON.parse(stored), latestAt: latestAt ?? undefined };
    if (clean && standing.cleanDays > 0) {
      const { cycle, position } = clean;
      const { result } = await store
        .selectFrom('cycle_tables')
        .select('result')
        .where((where) => where.and({ migration, cycle, position }))
        .executeTakeFirstOrThrow();
      const asOf: string | undefined = usesBusinessDate(JSON.parse(result as string))
        ? JSON.parse(clean.report).asOf
        : undefined;
      standing.asOf = asOf;
      standing.lastCounted = { at: clean.started_at, zone: zones.get(clean.config_version), asOf };
      await store
        .updateTable('observations')
        .set({ as_of: asOf ?? null })
        .where((where) => where.and({ migration, table_id, cycle }))
        .execute();
    }
    await store
      .updateTable('standings')
      .set({ standing: JSON.stringify(standing) })
      .where((where) => where.and({ migration, table_id }))
      .execute();
  }
}

/** The schedule's zone in each version of the config. */
async function zonesOf(store: Database, migration: number): Promise<Map<number | null, string | undefined>> {
  const versions = await store
    .selectFrom('config_versions')
    .select(['number', 'outline'])
    .where('migration', '=', migration)
    .execute();
  return new Map(versions.map(({ number, outline }) => [number, settingIn(outline, 'schedule.timezone')]));
}

function settingIn(outline: string, name: string): string | undefined {
  return (JSON.parse(outline) as Outline).find(({ path }) => path.join('.') === name)?.value;
}
