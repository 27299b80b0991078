import { runCases } from './cases.ts';

runCases('loaders.yaml');
