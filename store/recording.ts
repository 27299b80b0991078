import { digestOf } from '../catalog/digest.ts';
import { withConsequences } from '../cutover/consequences.ts';
import { DRIFT_CYCLES, trendFindings } from '../cutover/drift.ts';
import { inPartitions, membersText, relationOf } from '../cutover/finding-text.ts';
import { stands } from '../cutover/findings.ts';
import { type Group, Grouping } from '../cutover/grouping.ts';
import { settledResult } from '../cutover/planned.ts';
import { type CycleReport, type Finding, type TableResult, type Verdict, worstVerdict } from '../cutover/results.ts';
import { plural, someOf } from '../cutover/wording.ts';
import { appendAudit } from './audit.ts';
import { tablesCutOver } from './cutovers.ts';
import { type CycleRow, cycleRow, recentResults, tablesOf } from './cycle-rows.ts';
import type { Database } from './database.ts';
import { findingsOf, type TrackedFinding, trackFindings } from './findings.ts';
import { saveMarks } from './marks.ts';
import { REVEALING } from './masking.ts';
import { addNotice } from './notices.ts';
import { advanceStreaks, type Compared } from './observing.ts';
import { inheritOwners } from './owners.ts';
import { isStillComparing } from './phases.ts';
import { carryWaiversOver } from './released-waivers.ts';
import { sightingsIn } from './sightings.ts';
import type { CycleRef, Outcome, Work } from './work.ts';

/** A cycle's tables by verdict, and the errors that stood after it. */
export type Tally = Record<Verdict | 'openErrors' | 'waivedErrors', number>;

const UNFINISHED = 'The comparison did not finish: its worker stopped, or failed again and again. See the server log.';

export async function saveOutcome(
  store: Database,
  ref: CycleRef,
  position: number,
  { result, rulesDigest, readInFull, markSets = [] }: Outcome,
): Promise<void> {
  const trends = await trendsOf(store, ref, result);
  for (const set of markSets) await saveMarks(store, ref.migration, result.id, set);
  await store
    .updateTable('cycle_tables')
    .set({
      work: null,
      verdict: result.verdict,
      rules_digest: rulesDigest,
      read_in_full: Number(readInFull),
      result: JSON.stringify(withConsequences({ ...result, findings: [...result.findings, ...trends] })),
    })
    .where((where) => where.and({ migration: ref.migration, cycle: ref.cycle, position }))
    .where('verdict', 'is', null)
    .execute();
}

async function trendsOf(store: Database, ref: CycleRef, result: TableResult): Promise<Finding[]> {
  // A watermark cycle's statistics cover other rows each time.
  const isWhole = ({ reading }: TableResult): boolean => reading?.scope !== 'watermark';
  if (!result.statistics || !isWhole(result)) return [];
  const earlier = await recentResults(store, ref, result.id, DRIFT_CYCLES);
  const known = await store
    .selectFrom('findings')
    .select(['finding', 'state'])
    .where((where) => where.and({ migration: ref.migration, table_id: result.id }))
    .execute();
  const standing = known.filter(({ state }) => stands(state)).map(({ finding }) => JSON.parse(finding) as Finding);
  const trends = trendFindings(
    result,
    earlier.flatMap((own) => (isWhole(own.result) && own.result.statistics) || []),
    standing.filter(({ kind }) => kind === 'drift').map(({ column }) => column),
  );
  // They come from statistics that have passed the masker, where a masked sum shows no gap.
  return trends.map((finding) => REVEALING.finding(finding));
}

/** The findings that a waiver covered on the day of the cycle before. */
async function waivedBefore(store: Database, { migration, number, day }: CycleRow): Promise<Set<number>> {
  const previous = await store
    .selectFrom('cycles')
    .select('day')
    .where('migration', '=', migration)
    .where('number', '<', number)
    .orderBy('number', 'desc')
    .limit(1)
    .executeTakeFirst();
  const findings = await findingsOf(store, migration, previous && previous.day < day ? previous.day : day);
  return new Set(findings.filter(({ state }) => state === 'waived').map(({ id }) => id));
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
  await carryWaiversOver(
    store,
    ref,
    tables.map(({ result }) => result),
  );
  await advanceStreaks(store, row, tables, cutOver);
  const waived = await waivedBefore(store, row);

  const arisen = await trackFindings(
    store,
    migration,
    { cycle, at: row.started_at },
    await sightingsIn(store, row, tables),
  );
  const standing = (await findingsOf(store, migration, row.day)).filter(({ state }) => stands(state));
  const grouping = new Grouping(standing);
  await inheritOwners(store, migration, grouping, arisen, now);
  const errors = standing.filter(({ severity }) => severity === 'error');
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

  const news = open.filter(({ id, check }) => (arisen.has(id) || waived.has(id)) && check !== 'access');
  if (news.length > 0) {
    const lines = new Grouping(news).groups.map((group) => {
      const { id, state } = group.lead;
      const isAfterCutover = [group.lead, ...group.members].some(({ table }) => cutOver.has(table));
      return `\n• ${waived.has(id) ? 'no longer waived' : state}${isAfterCutover ? ' after cutover' : ''}: ${noticeOf(group, grouping)}`;
    });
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
    const { findings = [] }: Partial<CycleReport> = JSON.parse(row.report);
    const text =
      ids.length > 0
        ? `cycle ${cycle} left ${plural(ids.length, 'table')} unverified: ${someOf(ids)}`
        : `cycle ${cycle} compared nothing${findings.some(({ check }) => check === 'access') ? ', since the config does not load' : ''}.`;
    await addNotice(store, migration, { kind: 'unverified', text }, now);
  }
  return verdict;
}

/** One fault in a line. Its cause may be no news, and so is looked for among all that stands. */
function noticeOf({ lead, members }: Group<TrackedFinding>, standing: Grouping<TrackedFinding>): string {
  const parts = [
    lead.table && `${lead.table}:`,
    `${lead.message}${inPartitions(lead)}`,
    relationOf(lead, standing, ({ id }) => `finding ${id}`),
    members.length > 0 && `With it: ${membersText(members)}.`,
  ];
  return parts.filter((part) => part).join(' ');
}

/** Examples are left out, since they may be deleted later. */
export function resultsDigest(results: TableResult[]): string {
  return digestOf(results.map(({ examples: _, ...lasting }) => digestOf(lasting)));
}
