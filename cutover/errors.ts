import type { Person, Role } from './people.ts';

/** The request was understood and declined. The exit status is 1. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly blockers: string[] = [],
  ) {
    super(message);
  }
}

/** It was declined because of who asked. */
export class Forbidden extends Refusal {
  constructor(person: Person, least: Role, what = 'This') {
    super(`${what} needs the role ${least}, and ${person.name} has the role ${person.role}.`);
  }
}

/** The command cannot be carried out as it was given, or something that it needs is not there. The exit status is 2. */
export class UsageError extends Error {}

export class NotFound extends UsageError {}
