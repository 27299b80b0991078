import { runCases } from './cases.ts';

runCases('values.yaml');
runCases('meanings.yaml');
