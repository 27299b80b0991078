import type { TableRules } from '../../catalog/entry.ts';
import type { PlannedPair } from '../../catalog/pairing.ts';
import { areSame, type Raw } from '../../catalog/raw.ts';
import { onBothSides, SIDES } from '../../catalog/rules.ts';
import { Sentence } from '../../catalog/sentence.ts';
import type { RawFinding, RawResult } from '../../cutover/results.ts';
import type { Trial } from '../../cutover/selftest.ts';
import { explain, Interrupted, Unverifiable } from '../../engines/errors.ts';
import { narrowed } from '../comparison.ts';
import type { KeyId } from '../key-ids.ts';
import { Keys } from '../keyed.ts';
import { mayRecheck } from '../live/pending.ts';
import { type OpenTable, openTable, type PinnedPair } from '../opening.ts';
import { resultOf } from '../outcome.ts';
import { checkKeys } from '../rekeying/check.ts';
import { SMALL_SCAN, scan } from '../scan.ts';
import { type Injection, Injections } from './injections.ts';

/**
 * Runs the table's own checks once for each fault, over a query that shows the lake with that fault. Nothing is written.
 * It adds to `trials`, and returns false if it must go on with new snapshots, since a refused query may have ended one.
 */
export async function runTrials(plan: PlannedPair, pinned: PinnedPair, trials: Trial[]): Promise<boolean> {
  const table = await openTable(plan, pinned);
  mayRecheck(table);
  if (new Keys(table.comparison).columns.length === 0)
    throw new Unverifiable('A fault needs a key, or a column without a tolerance, to find its row. Set `key`.');
  const injections = await new Injections(table).all();
  const victims = injections.flatMap((injection) => (injection.obstacle === undefined ? injection.victim : []));
  const before = await check(table, victims);
  for (const injection of injections) {
    const { fault, column, obstacle } = injection;
    if (trials.some((trial) => trial.fault === fault && trial.column === column)) continue;
    try {
      const outcome =
        obstacle === undefined
          ? judge(injection, before, await check(await openTable(plan, pinned, injection.relation), victims))
          : untested(obstacle);
      trials.push({ fault, column, ...outcome });
    } catch (error) {
      if (error instanceof Interrupted || pinned.signal.aborted) throw error;
      trials.push({ fault, column, ...untested(`the query with the fault failed: ${explain(error)}`) });
      return false;
    }
  }
  return true;
}

/** What no trial shows. */
export function blindSpots({ watermark, lag, rules }: TableRules): string[] {
  return [
    ...(watermark ? [`Between full cycles, a fault in a row whose ${watermark} is old is missed.`] : []),
    ...(lag ? [`A fault that is mended within the lag of ${lag.written} is not reported.`] : []),
    ...(rules?.length ? ['The trials leave out `rules`, which may catch more.'] : []),
  ];
}

const untested = (reason: string): Pick<Trial, 'outcome' | 'reason'> => ({ outcome: 'untested', reason });

/** Rows are judged one by one, so the victims' are enough. Statistics alone see a fault only as a part of the whole. */
async function check(table: OpenTable, victims: KeyId[]): Promise<RawResult> {
  const { comparison } = table;
  const conditions = onBothSides((name) => new Keys(comparison).conditions(name, victims));
  const at = conditions.source.findIndex((_, index) => SIDES.every((name) => conditions[name][index]));
  const sides =
    at >= 0 && comparison.rules.checks.includes('rows')
      ? onBothSides((name) => narrowed(comparison.sides[name], conditions[name][at] as string))
      : comparison.sides;
  // A part has holes that the table has not.
  const rules = sides === comparison.sides ? comparison.rules : { ...comparison.rules, loads: undefined };
  const { outcome } = await scan({ ...comparison, sides, rules }, SMALL_SCAN);
  // Where rows are compared, they show an unmapped reference without another scan.
  return resultOf(table, { ...outcome, further: await checkKeys(table, outcome.rows !== undefined) });
}

function areAlike(one: RawFinding, other: RawFinding): boolean {
  const outlineOf = ({ check: name, kind, column, cause, count, message }: RawFinding): string =>
    JSON.stringify([name, kind, column, cause, count ?? message]);
  const valuesOf = ({ amount, count, message }: RawFinding): (Raw | undefined)[] => {
    const parts = count === undefined && message instanceof Sentence ? message.parts : [];
    return [amount, ...parts.flatMap((part) => (typeof part === 'string' ? [] : [part.text]))];
  };
  if (outlineOf(one) !== outlineOf(other)) return false;
  return valuesOf(one).every((value, at) => areSame(value, valuesOf(other)[at]));
}

function judge({ fault, column }: Injection, before: RawResult, after: RawResult): Omit<Trial, 'fault'> {
  const errorsOf = ({ findings }: RawResult): RawFinding[] =>
    findings.filter(({ severity, check: name }) => severity === 'error' && name !== 'schema');
  const known = errorsOf(before);
  const fresh = errorsOf(after).filter((finding) => !known.some((other) => areAlike(finding, other)));
  if (fresh.length > 0) return { outcome: 'caught', by: [...new Set(fresh.map((finding) => finding.check))] };
  if (
    fault !== 'dropped_filtered_row' &&
    errorsOf(before).some((finding) => [undefined, column].includes(finding.column))
  )
    return untested('the rows differ already');
  const bearing = after.applied.filter((option) =>
    fault === 'dropped_filtered_row'
      ? option.startsWith('target where')
      : option.startsWith(`${column}: `) ||
        /^statistics_tolerance/.test(option) ||
        (!column && /^latest_by/.test(option)),
  );
  const reasons = [
    ...bearing.map((option) => (option.startsWith(`${column}: `) ? option.slice(`${column}: `.length) : option)),
    ...(after.checks.includes('rows') ? [] : [`checks: ${after.checks.join(', ')}`]),
  ];
  return { outcome: 'missed', reason: reasons.join('; ') || undefined };
}
