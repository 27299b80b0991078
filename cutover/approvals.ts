import type { GatePolicy } from './policy.ts';
import { plural } from './wording.ts';

export interface Approver {
  person: string;
  /** The groups that they belonged to when they signed. */
  groups: string[];
}

/** The signatures that are still missing, in words. */
export function missingApprovals(policy: GatePolicy, given: readonly Approver[]): string[] {
  const { unsigned, others } = emptySeats(policy, given);
  return [
    ...unsigned.map((group) => `a lead from ${group}`),
    ...(others > 0 ? [plural(others, given.length > 0 ? 'more lead' : 'lead')] : []),
  ];
}

/** How many of the needed approvals are there. A second one from the same group fills no seat. */
export function filledSeats(policy: GatePolicy, given: readonly Approver[]): number {
  const { unsigned, others } = emptySeats(policy, given);
  return policy.approvals - unsigned.length - others;
}

/** Someone in two groups signs for one of them. */
function emptySeats(
  { approvals, groups = [] }: GatePolicy,
  given: readonly Approver[],
): { unsigned: string[]; others: number } {
  const people = [...new Map(given.map((approver) => [approver.person, approver])).values()];
  const signsFor = new Map<Approver, string>();
  // Bipartite matching: a person who is taken can be freed if someone else signs for their group.
  const seat = (group: string, asked: Set<Approver>): boolean =>
    people.some((approver) => {
      if (!approver.groups.includes(group) || asked.has(approver)) return false;
      const taken = signsFor.get(approver);
      if (taken !== undefined && !seat(taken, asked.add(approver))) return false;
      signsFor.set(approver, group);
      return true;
    });
  const unsigned = groups.filter((group) => !seat(group, new Set()));
  return { unsigned, others: Math.max(0, approvals - people.length - unsigned.length) };
}
