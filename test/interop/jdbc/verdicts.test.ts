import { runCases } from '../../conformance/cases.ts';
import { throughJdbc } from './connections.ts';

runCases('verdicts.yaml', ['postgres', 'mariadb'], throughJdbc, ['stream']);
runCases('meanings.yaml', ['postgres'], throughJdbc, ['stream']);
