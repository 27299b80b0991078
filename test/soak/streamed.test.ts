import { runCases } from '../conformance/cases.ts';
import { register } from '../contract/json-engine.ts';
import { streamedType } from '../contract/streamed-server.ts';

register({ streamed_postgres: streamedType('postgres'), streamed_mysql: streamedType('mysql') });

for (const file of ['types.yaml', 'verdicts.yaml'])
  runCases(file, ['postgres', 'mysql'], ({ engine, url }) => ({ type: `streamed_${engine}`, url }));
