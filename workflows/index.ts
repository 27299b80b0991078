export { cycle } from './cycle.ts';
export { migration } from './migration.ts';
export { table } from './table.ts';
