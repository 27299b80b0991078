import { groupBy } from '../../catalog/names.ts';
import { stands } from '../../cutover/findings.ts';
import { Grouping } from '../../cutover/grouping.ts';
import type { TrackedFinding } from '../../store/findings.ts';

/** Errors, counted. Only a comparison that finds one gone repairs it. */
export interface ErrorCounts {
  /** Those that appeared or came back within the week, whatever has become of them. */
  opened: number;
  /** Those that were found fixed within the week. */
  repaired: number;
  /** Those that nobody looks for any more, since a day of the week. They were never seen fixed. */
  unchecked: number;
  /** Those that stand today under a waiver. */
  waived: number;
  /** Those that stand today without one. */
  open: number;
  /** The open ones that were open a week ago already. */
  ageing: number;
  /** The age of the oldest open one, in whole days. */
  oldestDays?: number;
}

/** The lead of a group of open errors that are one fault. */
export interface Fault extends Pick<TrackedFinding, 'id' | 'table' | 'column' | 'message' | 'owner'> {
  /** How many other errors are in the group. */
  related: number;
  /** The age of the oldest of them all. */
  days: number;
}

export interface FindingsSummary extends ErrorCounts {
  /** The open errors by age, the youngest first. */
  ages: { fromDays: number; open: number }[];
  /** Those with the most open errors first. `null` stands for the errors that nobody owns. */
  owners: (ErrorCounts & { owner: string | null })[];
  /** How many faults the open errors come to. */
  faults: number;
  oldest: Fault[];
  /** The warnings that stand. They block nothing, and are in no other figure. */
  warnings: number;
}

const DAY_MS = 86_400_000;
export const WEEK_MS = 7 * DAY_MS;
const AGES_FROM = [0, 7, 14, 28];
const OLDEST_LISTED = 5;

const isOpen = ({ state }: TrackedFinding): boolean => stands(state) && state !== 'waived';

/** `openings` tell when each finding appeared or last came back. Each counts once, for that latest time. */
export function findingsSummary(
  findings: TrackedFinding[],
  openings: ReadonlyMap<number, number>,
  now: number,
): FindingsSummary {
  const since = now - WEEK_MS;
  // Only a repair starts the clock again. One that went unchecked for a while is as old as ever.
  const openedAt = ({ id, state, firstSeen }: TrackedFinding): number =>
    state === 'open' ? firstSeen.at : (openings.get(id) ?? firstSeen.at);
  const daysOf = (finding: TrackedFinding): number => Math.max(0, Math.floor((now - openedAt(finding)) / DAY_MS));
  const oldestFirst = (own: TrackedFinding[]): TrackedFinding[] =>
    own.filter(isOpen).sort((a, b) => openedAt(a) - openedAt(b));
  const countsOf = (own: TrackedFinding[]): ErrorCounts => {
    const open = oldestFirst(own);
    const changed = own.filter(({ changedAt }) => changedAt > since);
    return {
      opened: own.filter((finding) => openedAt(finding) > since).length,
      repaired: changed.filter(({ state }) => state === 'fixed').length,
      unchecked: changed.filter(({ state }) => state === 'unchecked').length,
      waived: own.filter(({ state }) => state === 'waived').length,
      open: open.length,
      ageing: open.filter((finding) => openedAt(finding) <= since).length,
      oldestDays: open[0] && daysOf(open[0]),
    };
  };

  const errors = findings.filter(({ severity }) => severity === 'error');
  const open = oldestFirst(errors);
  const ages = open.map(daysOf);
  const { groups } = new Grouping(open);
  const current = errors.filter(({ state, changedAt }) => stands(state) || changedAt > since);
  return {
    ...countsOf(errors),
    ages: AGES_FROM.map((fromDays, at) => ({
      fromDays,
      open: ages.filter((days) => days >= fromDays && days < (AGES_FROM[at + 1] ?? Infinity)).length,
    })),
    owners: [...groupBy(current, ({ owner }) => owner ?? null)]
      .map(([owner, own]) => ({ owner, ...countsOf(own) }))
      .sort((a, b) => b.open - a.open || (b.oldestDays ?? 0) - (a.oldestDays ?? 0)),
    faults: groups.length,
    oldest: groups.slice(0, OLDEST_LISTED).map(({ lead, members }) => {
      const { id, table, column, message, owner } = lead;
      const days = members.reduce((most, member) => Math.max(most, daysOf(member)), daysOf(lead));
      return { id, table, column, message, owner, related: members.length, days };
    }),
    warnings: findings.filter(({ severity, state }) => severity === 'warning' && stands(state)).length,
  };
}
