export { NotFound, Refusal, UsageError } from '../cutover/errors.ts';
