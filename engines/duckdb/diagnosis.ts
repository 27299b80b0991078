import { version } from '@duckdb/node-api';
import type { Column } from '../../catalog/table.ts';
import { asSample, tryChangeMarks, trySharing } from '../diagnosis/examining.ts';
import { yes } from '../diagnosis/facts.ts';
import type { Engine, Examiner } from '../engine.ts';
import { literal } from './dialect.ts';

export function duckdbExaminer(engine: Engine): Examiner {
  return {
    client: async () => ({ driver: '@duckdb/node-api, built in' }),
    server: async () => ({
      product: 'DuckDB',
      version: version(),
      grants: ['none are needed: the file is opened read-only'],
      rowSecurity: yes('DuckDB has none'),
    }),
    pin: (request) => engine.pin(asSample(request)),
    reading: async (snapshot) => ({
      snapshot: yes("the file's lock keeps writers out"),
      changeMarks: await tryChangeMarks(snapshot, 'a view or a query may read other files'),
      sharing: await trySharing(snapshot, 'a view, a query or a generated column may differ between readers'),
    }),
    constant: duckdbConstant,
  };
}

export function duckdbConstant(text: string, { type }: Column): string | undefined {
  return type.kind === 'binary' ? `unhex(${literal(text.slice(2))})` : undefined;
}
