/** The request was understood and declined. The exit status is 1. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly blockers: string[] = [],
  ) {
    super(message);
  }
}

/** The command cannot be carried out as it was given, or something that it needs is not there. The exit status is 2. */
export class UsageError extends Error {}

export class NotFound extends UsageError {}
