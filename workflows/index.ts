export { cycle, table } from './cycle.ts';
export { migration } from './migration.ts';
