import { runCases } from './cases.ts';

runCases('options.yaml');
