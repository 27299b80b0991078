import { runCases } from './cases.ts';

runCases('verdicts.yaml');
