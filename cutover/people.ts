/** Each role may do what those before it may. */
export const ROLES = ['viewer', 'engineer', 'lead', 'admin'] as const;
export type Role = (typeof ROLES)[number];

export interface Person {
  name: string;
  role: Role;
  groups: string[];
}

/** Whoever holds the home folder's token. They are one person. */
export const OWNER: Person = { name: 'owner', role: 'admin', groups: [] };

export function hasRole({ role }: Pick<Person, 'role'>, least: Role): boolean {
  return ROLES.indexOf(role) >= ROLES.indexOf(least);
}

/** One spelling for each person, so that nobody becomes two by a capital letter. */
export function personName(written: string): string {
  return written.normalize('NFKC').trim().toLowerCase();
}
