import { digestOf } from '../catalog/digest.ts';
import { DRIFT_CYCLES, trendFindings } from '../cutover/drift.ts';
import { distinctFindings, errorsIn } from '../cutover/findings.ts';
import { settledResult } from '../cutover/planned.ts';
import { type CycleReport, type TableResult, type Verdict, worstVerdict } from '../cutover/results.ts';
import { advance } from '../cutover/streak.ts';
import { plural, someOf } from '../cutover/wording.ts';
import { appendAudit } from './audit.ts';
import { tablesCutOver } from './cutovers.ts';
import { type CycleRow, cycleRow, recentResults, tablesOf } from './cycle-rows.ts';
import type { CycleRef, Outcome, Work } from './cycles.ts';
import type { Database } from './database.ts';
import { findingsOf, type Sighting, trackFindings } from './findings.ts';
import { addNotice } from './notices.ts';
import { isStillComparing } from './phases.ts';
import { saveStanding, standingsOf } from './standings.ts';
import { waiversInForce } from './waivers.ts';

/** A cycle's tables by verdict, and the errors that stood after it. */
export type Tally = Record<Verdict | 'openErrors' | 'waivedErrors', number>;

interface Compared extends Outcome {
  id: string;
  position: number;
}

const UNFINISHED = 'The comparison did not finish: its worker stopped, or failed again and again. See the server log.';

export async function saveOutcome(
  store: Database,
  ref: CycleRef,
  position: number,
  { result, rulesDigest, readInFull }: Outcome,
): Promise<void> {
  // A watermark cycle's statistics cover other rows each time.
  const isWhole = ({ reading }: TableResult): boolean => reading?.scope !== 'watermark';
  const earlier =
    result.statistics && isWhole(result) ? await recentResults(store, ref, result.id, DRIFT_CYCLES) : undefined;
  const trends = earlier
    ? trendFindings(
        result,
        earlier.flatMap((own) => (isWhole(own.result) && own.result.statistics) || []),
      )
    : [];
  await store
    .updateTable('cycle_tables')
    .set({
      work: null,
      verdict: result.verdict,
      rules_digest: rulesDigest,
      read_in_full: Number(readInFull),
      result: JSON.stringify({ ...result, findings: [...result.findings, ...trends] }),
    })
    .where((where) => where.and({ migration: ref.migration, cycle: ref.cycle, position }))
    .where('verdict', 'is', null)
    .execute();
}

/** Counts the cycle toward the gate, once: streaks, findings, the audit log and notices all move together. */
export async function recordCycle(store: Database, ref: CycleRef, now: number): Promise<Verdict | undefined> {
  const { migration, cycle } = ref;
  const row = await cycleRow(store, ref);
  if (!row || row.verdict || !(await isStillComparing(store, migration, row.started_at)))
    return row?.verdict ?? undefined;
  for (const { position, work } of await tablesOf(store, ref)
    .select(['position', 'work'])
    .where('verdict', 'is', null)
    .execute()) {
    const result = settledResult((JSON.parse(work as string) as Work).pair, {
      verdict: 'unverified',
      message: UNFINISHED,
    });
    await saveOutcome(store, ref, position, { result, rulesDigest: '', readInFull: false });
  }
  const tables = (await tablesOf(store, ref).selectAll().orderBy('position').execute()).map(
    (own): Compared => ({
      id: own.table_id,
      position: own.position,
      result: JSON.parse(own.result as string),
      rulesDigest: own.rules_digest ?? '',
      readInFull: own.read_in_full === 1,
    }),
  );
  const cutOver = await tablesCutOver(store, migration);
  await advanceStreaks(store, row, tables, cutOver);

  const arisen = await trackFindings(
    store,
    migration,
    { cycle, at: row.started_at },
    await sightingsIn(store, row, tables),
  );
  const errors = (await findingsOf(store, migration, row.day)).filter(
    ({ severity, state }) => severity === 'error' && state !== 'fixed',
  );
  const open = errors.filter(({ state }) => state !== 'waived');
  const tally: Tally = {
    equal: 0,
    consistent: 0,
    different: 0,
    unverified: 0,
    openErrors: open.length,
    waivedErrors: errors.length - open.length,
  };
  for (const { result } of tables) tally[result.verdict]++;
  const verdict = worstVerdict(tables.map(({ result }) => result.verdict));
  await store
    .updateTable('cycles')
    .set({ recorded_at: now, verdict, tally: JSON.stringify(tally) })
    .where((where) => where.and({ migration, number: cycle }))
    .execute();
  await appendAudit(store, migration, {
    at: now,
    kind: 'cycle',
    summary: `Cycle ${cycle} was ${verdict} over ${plural(tables.length, 'table')}`,
    detail: {
      migration,
      cycle,
      verdict,
      tally,
      config: row.config_digest,
      results: resultsDigest(tables.map(({ result }) => result)),
    },
  });

  const news = open.filter(({ id, check }) => arisen.has(id) && check !== 'access');
  if (news.length > 0) {
    const lines = news.map(
      ({ state, table, message }) =>
        `\n• ${state}${cutOver.has(table) ? ' after cutover' : ''}: ${table && `${table}: `}${message}`,
    );
    await addNotice(
      store,
      migration,
      {
        kind: 'finding',
        text: `cycle ${cycle} has ${plural(news.length, 'new or regressed finding')}.${lines.slice(0, 10).join('')}`,
      },
      now,
    );
  }
  if (verdict === 'unverified') {
    const ids = tables.filter(({ result }) => result.verdict === verdict).map(({ id }) => id);
    await addNotice(
      store,
      migration,
      { kind: 'unverified', text: `cycle ${cycle} left ${plural(ids.length, 'table')} unverified: ${someOf(ids)}` },
      now,
    );
  }
  return verdict;
}

/** Examples are left out, since they may be deleted later. */
export function resultsDigest(results: TableResult[]): string {
  return digestOf(results.map(({ examples: _, ...lasting }) => digestOf(lasting)));
}

const comparedEveryRow = ({ rows, reading }: TableResult): boolean =>
  rows !== undefined && reading?.scope !== 'watermark';

async function advanceStreaks(
  store: Database,
  { migration, number: cycle, started_at: at, day }: CycleRow,
  tables: Compared[],
  cutOver: Set<string>,
): Promise<void> {
  const [standings, waivers] = [await standingsOf(store, migration), await waiversInForce(store, migration)];
  const acceptances = await store
    .selectFrom('acceptances')
    .select(['table_id', 'rules_digest'])
    .where('migration', '=', migration)
    .execute();
  const accepted = new Set(acceptances.map(({ table_id, rules_digest }) => rules_digest + table_id));
  let differs = false;
  for (const { id, position, result, rulesDigest: rules, readInFull: full } of tables) {
    const { verdict } = result;
    // Rows that were paired by likeness need a lead's acceptance, whatever is waived.
    const isDeep = verdict === 'equal' || (verdict === 'different' && comparedEveryRow(result) && !result.restsOnMatch);
    const seen = {
      cycle,
      verdict,
      rules,
      full,
      at,
      day,
      depthAccepted: isDeep || accepted.has(rules + id),
      errors: verdict === 'different' ? errorsIn(result) : [],
    };
    const standing = advance(standings.get(id), seen, waivers.get(id));
    await store
      .insertInto('observations')
      .values({
        migration,
        table_id: id,
        cycle,
        position,
        verdict,
        rules_digest: rules,
        read_in_full: Number(full),
        deep: Number(seen.depthAccepted),
        errors: JSON.stringify(seen.errors),
        clean: Number(standing.latestIsClean),
      })
      .execute();
    if (cutOver.has(id)) continue;
    await saveStanding(store, migration, id, standing);
    differs ||= verdict === 'different' && !standing.waivedUntil;
  }
  // A wave's approvals lapse with its digest, which a difference in one of its own tables changes.
  if (differs)
    await store
      .updateTable('approvals')
      .set({ voided_at: at })
      .where('migration', '=', migration)
      .where('voided_at', 'is', null)
      .where('wave', 'is', null)
      .execute();
}

async function sightingsIn(store: Database, row: CycleRow, tables: Compared[]): Promise<Sighting[]> {
  const { findings = [] }: Partial<CycleReport> = JSON.parse(row.report);
  const isWhole = row.partial === 0 && tables.every(({ result }) => result.verdict !== 'unverified');
  const compared = new Set(['', ...tables.map(({ id }) => id)]);
  const earlier = await store
    .selectFrom('findings')
    .select('table_id')
    .distinct()
    .where('migration', '=', row.migration)
    .where('state', '<>', 'fixed')
    .execute();
  return [
    ...tables.map(({ id, result }) => ({
      table: id,
      findings: distinctFindings(result),
      complete: sawEverything(result),
    })),
    { table: '', findings: distinctFindings({ findings }), complete: isWhole },
    // The findings of a table that has left the config end with it.
    ...earlier
      .filter(({ table_id }) => !compared.has(table_id))
      .map(({ table_id }) => ({ table: table_id, findings: [], complete: isWhole })),
  ];
}

/** A difference that stopped the comparison early, such as a missing table, hides whatever else is wrong. */
function sawEverything(result: TableResult): boolean {
  if (result.verdict === 'different')
    return result.checks?.includes('rows') ? comparedEveryRow(result) : result.statistics !== undefined;
  return result.verdict !== 'unverified';
}
