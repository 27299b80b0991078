import type { GatePolicy } from './gate.ts';
import { plural } from './wording.ts';

export interface Approver {
  person: string;
  /** The groups that they belonged to when they signed. */
  groups: string[];
}

/** The signatures that are still missing, in words. Someone in two groups signs for one of them. */
export function missingApprovals({ approvals, groups = [] }: GatePolicy, given: readonly Approver[]): string[] {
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
  const others = approvals - people.length - unsigned.length;
  return [
    ...unsigned.map((group) => `a lead from ${group}`),
    ...(others > 0 ? [plural(others, people.length > 0 ? 'more lead' : 'lead')] : []),
  ];
}
