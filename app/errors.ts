export { Forbidden, NotFound, Refusal, UsageError } from '../cutover/errors.ts';
