import { LIMITS } from '../../catalog/limits.ts';
import type { Raw } from '../../catalog/raw.ts';
import { say } from '../../catalog/sentence.ts';
import type { Difference, Lag } from '../../cutover/results.ts';
import { count, plural } from '../../cutover/wording.ts';
import { Unverifiable } from '../../engines/errors.ts';
import type { Comparison } from '../comparison.ts';
import { type KeyState, Keys } from '../keyed.ts';
import { type TableOutcome, verified } from '../outcome.ts';
import { judgeStates } from '../rows/verdicts.ts';
import { totalsWithout } from '../statistics/totals.ts';
import { type Followed, layoutOf, type Pending } from './pending.ts';

const isSame = (a: string[], b: string[]): boolean => a.length === b.length && a.every((line, at) => line === b[at]);

/** A row that the mart rewrote this often while it was awaited shows the lake states that a slow recheck would miss. */
export const isRestless = ({ status, later }: Followed): boolean => status === 'awaited' && later.length >= 2;

/**
 * Reads the awaited keys in fresh snapshots. A row has arrived once the lake shows any state that the mart was seen
 * to have since it first differed. Only a recheck that began after `lag` had run out can find one late.
 */
export async function recheck(
  comparison: Comparison,
  pending: Pending,
  pinning: { from: number; to: number },
  onDifference?: (difference: Difference<Raw>) => void,
): Promise<TableOutcome | Pending | 'too many'> {
  if (layoutOf(comparison) !== pending.layout)
    throw new Unverifiable("The table's columns changed while its rows were awaited.");
  const keys = new Keys(comparison);
  const awaited = pending.keys.filter(({ status }) => status === 'awaited');
  const states = await keys.read(awaited.map(({ id }) => id));
  await verified(comparison);

  const kept = awaited.flatMap(({ later }) => later.flat()).reduce((sum, line) => sum + line.length, 0);
  let hasMoved = false;
  const followed = pending.keys.map((key): Followed => {
    const latest = states.get(key.id);
    if (!latest) return key;
    if (hasArrived(keys, key, latest)) return { id: key.id, first: key.first, later: [], status: 'arrived' };
    const isNew = !isSame(latest.source, (key.latest ?? key.first).source);
    hasMoved ||= isNew;
    // The oldest states are those that arrive first.
    return { ...key, latest, later: isNew && kept < LIMITS.keptBytes ? [...key.later, latest.source] : key.later };
  });
  const left = followed.filter(({ status }) => status === 'awaited').length;
  const arrived = pending.lag.rechecked - left;
  const lag: Lag = {
    ...pending.lag,
    looks: pending.lag.looks + 1,
    arrived,
    measuredMs: arrived > pending.lag.arrived ? Math.max(0, pinning.to - pending.since) : pending.lag.measuredMs,
  };
  const next = { ...pending, keys: followed, lag, hasMoved };
  if (left > 0 && lag.allowedMs > 0 && pinning.from < pending.since + lag.allowedMs) return next;
  if (!pending.isPartial) return decide(comparison, { ...next, lag: { ...lag, late: left } }, onDifference);
  if (left > 0 && pending.outcome.stage === 'scan') return 'too many';
  throw new Unverifiable(
    say`More rows differed than can be rechecked (${count(LIMITS.recheckedKeys)} keys, fewer if they are large). Of those that were, ${count(arrived)} have arrived; the others are undecided. Run the cycle when the lake trails less, or filter by \`:as_of\`.`,
  );
}

function hasArrived(
  keys: Keys,
  { first, latest: before = first, later }: Followed,
  { source, target }: KeyState,
): boolean {
  // The earlier states have been held against an unchanged lake already.
  const candidates = isSame(target, before.target) ? [source] : [source, first.source, ...later];
  return candidates.some((state) => keys.isEqual({ source: state, target }));
}

/** The scan's outcome without the rows that were merely late. */
async function decide(
  comparison: Comparison,
  { keys, lag, outcome }: Pending,
  onDifference?: (difference: Difference<Raw>) => void,
): Promise<TableOutcome> {
  const { canary, rows, measured, totals, holes } = outcome;
  const isSample = outcome.stage === 'sample';
  const { source = 0, target = 0 } = (isSample ? canary?.judged : rows)?.rows ?? {};
  const wrong = keys.filter(({ status }) => status !== 'arrived').map(({ first, latest = first }) => latest);
  const judged = await judgeStates(comparison, wrong, { totals: { source, target }, onDifference });
  const restless = keys.filter(isRestless).length;
  const notes = [...outcome.notes];
  if (restless > 0)
    notes.push(
      say`The mart kept rewriting ${plural(restless, 'row')} that did not arrive, and the lake never showed a state that was read.`,
    );
  if (isSample) return { ...outcome, lag, notes, canary: canary && { ...canary, judged } };

  const arrived = keys.filter(({ status }) => status === 'arrived').map(({ first }) => first);
  const isClean = wrong.length === 0;
  return {
    ...outcome,
    lag,
    notes,
    rows: rows && { ...rows, ...judged },
    // The statistics counted the rows that were on their way.
    measured: measured && (arrived.length > 0 ? { ...measured, findings: [] } : measured),
    totals: totals && totalsWithout(comparison, totals, arrived),
    holes: holes && (isClean && outcome.reading?.scope !== 'watermark' ? { ...holes, lacking: 0, days: [] } : holes),
    saved: (isClean && outcome.savedIfClean) || outcome.saved,
  };
}
