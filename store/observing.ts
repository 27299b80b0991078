import { comparedEveryRow } from '../cutover/endings.ts';
import { errorsIn } from '../cutover/findings.ts';
import { usesBusinessDate } from '../cutover/planned.ts';
import { advance, type Observation, type Standing, upsetsHistory } from '../cutover/streak.ts';
import { someOf } from '../cutover/wording.ts';
import { lapseApprovals, restingOn } from './approvals.ts';
import type { CycleRow } from './cycle-rows.ts';
import type { Database } from './database.ts';
import { excusesInForce, lapseExcuse } from './excuses.ts';
import { depthsAccepted, replayStanding, saveStanding, standingsOf, timesBefore } from './standings.ts';
import { waiversInForce } from './waivers.ts';
import type { Outcome, PlannedReport } from './work.ts';

export interface Compared extends Outcome {
  id: string;
  position: number;
}

/** Adds a cycle's results to the streaks, and ends the approvals and excuses that its differences overturn. */
export async function advanceStreaks(
  store: Database,
  row: CycleRow,
  tables: Compared[],
  cutOver: Set<string>,
): Promise<void> {
  const { migration, number: cycle, started_at: at } = row;
  const standings = await standingsOf(store, migration);
  const waivers = await waiversInForce(store, migration);
  const accepted = await depthsAccepted(store, migration);
  const excuses = await excusesInForce(store, migration);
  const report: Partial<PlannedReport> = JSON.parse(row.report);
  // A table that is new has no times of its own by which a wrong clock would show.
  const hasNewTable = tables.some(({ id }) => !standings.has(id));
  const isBackdated = hasNewTable && (await timesBefore(store, migration, cycle)).some((earlier) => earlier > at);
  const differing: string[] = [];
  for (const table of tables) {
    const { id, position, rulesDigest } = table;
    const before = standings.get(id);
    const own = waivers.get(id) ?? [];
    const seen = observationOf(table, row, report, accepted.has(rulesDigest + id));
    let standing: Standing | undefined = advance(before, seen, own);
    await store
      .insertInto('observations')
      .values({
        migration,
        table_id: id,
        cycle,
        position,
        verdict: seen.verdict,
        rules_digest: seen.rules,
        read_in_full: Number(seen.full),
        deep: Number(seen.depthAccepted),
        errors: JSON.stringify(seen.errors),
        clean: Number(standing.latestIsClean),
        as_of: seen.asOf,
        quiet: Number(seen.quiet),
      })
      .execute();
    if (cutOver.has(id)) continue;
    if (before ? upsetsHistory(before, at) : isBackdated) standing = await replayStanding(store, migration, id, own);
    else await saveStanding(store, migration, id, standing);
    const isNews = seen.verdict === 'different' && !standing?.waivedUntil && excuses.get(id)?.saw !== 'different';
    if (isNews) differing.push(id);
  }
  for (const id of differing.filter((own) => excuses.has(own)))
    await lapseExcuse(store, migration, id, `cycle ${cycle} found a difference`, at);
  await lapseApprovals(store, migration, (approval) => differing.some((id) => restingOn(id)(approval)), {
    at,
    why: `cycle ${cycle} found differences in ${someOf(differing)}`,
  });
}

function observationOf(
  { result, rulesDigest, readInFull }: Compared,
  { number, started_at, day, timezone }: CycleRow,
  { asOf, backfill }: Partial<PlannedReport>,
  isAccepted: boolean,
): Observation {
  const { verdict } = result;
  // Rows that were paired by likeness need a lead's acceptance, whatever is waived.
  const isDeep = verdict === 'equal' || (verdict === 'different' && comparedEveryRow(result) && !result.restsOnMatch);
  return {
    cycle: number,
    verdict,
    rules: rulesDigest,
    full: readInFull,
    at: started_at,
    day,
    zone: timezone ?? undefined,
    asOf: usesBusinessDate(result) ? asOf : undefined,
    quiet: result.empty === 'selection' || (backfill === true && usesBusinessDate(result)),
    depthAccepted: isDeep || isAccepted,
    errors: verdict === 'different' ? errorsIn(result) : [],
  };
}
