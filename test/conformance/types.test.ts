import { runCases } from './cases.ts';

runCases('types.yaml');
