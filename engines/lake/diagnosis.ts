import { version } from '@duckdb/node-api';
import { isUntyped } from '../../catalog/types.ts';
import { asSample, tryChangeMarks } from '../diagnosis/examining.ts';
import { no, yes } from '../diagnosis/facts.ts';
import { duckdbConstant } from '../duckdb/diagnosis.ts';
import type { Engine, Examiner } from '../engine.ts';
import { literal } from '../sql/dialect.ts';
import { TABLE_FORMATS } from './formats/registry.ts';

const OF_A_QUERY = 'a query may open files itself';

export function lakeExaminer(engine: Engine): Examiner {
  return {
    client: async () => ({ driver: '@duckdb/node-api, built in' }),
    server: async () => ({
      product: 'Files, read by DuckDB',
      version: version(),
      grants: ['whatever files the disk or the store shows'],
      rowSecurity: yes('files are read whole, past any filter of a catalog'),
      beyondProof: 'the readers of the file formats',
    }),
    pin: (request) => engine.pin(asSample(request)),
    async reading(snapshot, { subject }) {
      const hasLog = TABLE_FORMATS.some(({ name }) => snapshot.layout?.formats.includes(name));
      return {
        snapshot: hasLog
          ? yes("a version of the table's log")
          : no('the files are listed again after the reading, which is repeated if they have changed'),
        changeMarks: await tryChangeMarks(snapshot, OF_A_QUERY),
        // A sample has no token to ask for.
        sharing: typeof subject === 'string' ? no(OF_A_QUERY) : yes('among workers that see the very same files'),
      };
    },
    constant: (text, column) => (isUntyped(column.type) ? literal(text) : duckdbConstant(text, column)),
  };
}
