/* Plain data for the gate's tests. Days count from 1 January 2025, and a cycle runs at 06:00 UTC. */
import { accountsOf } from '../../../cutover/ledger.ts';
import { standingsOver } from '../../../cutover/streak.ts';

export const MINUTE = 60_000;
export const DAY = 86_400_000;
export const timeOf = (day) => Date.parse('2025-01-01T06:00:00Z') + day * DAY;
export const dateOf = (day) => new Date(timeOf(day)).toISOString().slice(0, 10);

export const POLICY = { cleanCycles: 3, minDays: 3, approvals: 1, maxAgeMs: 8 * DAY, piiReview: false };
export const NOW = timeOf(2) + MINUTE;

/** What a cycle saw of a table. A difference is five wrong amounts. */
export function seen(day, verdict = 'equal', more = {}) {
  return {
    verdict,
    rules: 'first rules',
    full: true,
    at: timeOf(day),
    day: dateOf(day),
    zone: 'UTC',
    depthAccepted: verdict !== 'consistent',
    errors: verdict === 'different' ? [{ identity: 'amount', count: 5 }] : [],
    ...more,
  };
}

export const cleanOn = (...days) => days.map((day) => seen(day));

/** Covers the difference of `seen`. */
export const WAIVER = { id: 1, identity: 'amount', maxRows: 5, until: dateOf(30), fromCycle: 1 };

export const numbered = (history) => history.map((observation, place) => ({ cycle: place + 1, ...observation }));

export const standingAfter = (history, waivers = []) => standingsOver(numbered(history), waivers).at(-1);

/** A table's standing in each of the ways that it can be at `NOW`. */
export const PROVED = standingAfter(cleanOn(0, 1, 2));
export const SHORT = standingAfter(cleanOn(2));
export const UNVERIFIED = standingAfter([...cleanOn(-1, 0, 1), seen(2, 'unverified')]);
export const DIFFERENT = standingAfter([...cleanOn(-1, 0, 1), seen(2, 'different')]);

/** An entry of the ledger, with an id such as `mart.gl.books`. `standing`, `doubt` and `excuse` are facts about it. */
export function entry(id, more = {}) {
  const [connection, schema, name] = id.split('.');
  return { id, kind: 'table', source: { connection, schema, name }, isCutOver: false, ...more };
}

export const excuseOf = (saw) => ({ id: 1, saw, person: 'ada', reason: 'not needed', at: timeOf(1) });

export function accounts(entries, more = {}, now = NOW) {
  const byId = (fact) => new Map(entries.filter((own) => own[fact]).map((own) => [own.id, own[fact]]));
  const facts = {
    entries,
    uncovered: [],
    standings: byId('standing'),
    compared: new Set(byId('standing').keys()),
    doubts: byId('doubt'),
    excuses: byId('excuse'),
    isConfigAgreed: true,
    ...more,
  };
  return accountsOf(facts, POLICY, now);
}
