import { describe } from 'vitest';
import { engineContract } from '../../contract/suite.ts';
import { decimal, edgesOf, TIME, TIMESTAMP, VALUES } from '../../contract/tables.ts';
import { createSql, insertSql, quoted, serverWriter, standardSpelling, standardType } from '../../contract/writers.ts';
import { services, uniqueName } from '../../support/marts.ts';
import { derbyDatabase } from '../servers/derby.ts';
import { h2Connection } from '../servers/h2.ts';
import { throughJdbc } from './connections.ts';
import { sqlRunner } from './sql-runner.ts';

function writerOf({ connection, run, end }, spelling) {
  const insert = (name, table) => table.rows.flatMap((row) => insertSql(spelling, name, { ...table, rows: [row] }));
  return {
    connection,
    create: (name, table) => run(createSql(spelling, quoted(name, '"'), table), ...insert(quoted(name, '"'), table)),
    update: (name, table) => run(`DELETE FROM "${name}"`, ...insert(quoted(name, '"'), table)),
    end,
  };
}

/** The tests' server is set to round floats. */
const ALL_DIGITS = { options: '-c extra_float_digits=3' };

const viaJdbc = (engine, more) => () => serverWriter(engine, (mart) => throughJdbc(mart, more));

describe.skipIf(!services.postgres)('PostgreSQL', () =>
  engineContract(viaJdbc('postgres'), ['variance', 'byCodePoint', 'query']),
);

describe.skipIf(!services.postgres)('PostgreSQL without its profile', () =>
  engineContract(viaJdbc('postgres', { profile: 'standard', properties: ALL_DIGITS }), [
    'variance',
    'query',
    'noSnapshot',
  ]),
);

describe.skipIf(!services.mariadb)('MariaDB', () => engineContract(viaJdbc('mariadb'), ['variance', 'query']));

describe.skipIf(!services.derby)('Derby', () => {
  // It has 31 digits, no zones and no fraction in a time, and its timestamps have nine digits.
  const { instant: _, ...held } = VALUES;
  const edges = edgesOf({
    ...held,
    wide: [decimal(31, 10), [`${'9'.repeat(21)}.9999999999`, `${'9'.repeat(21)}.0000000000`, '-0.0000000001']],
    moment: [{ ...TIMESTAMP, digits: 9 }, VALUES.moment[1]],
    clock: [{ ...TIME, digits: 0 }, ['00:00:00', '23:59:59']],
  });
  const typeOf = (type) =>
    ({ text: 'VARCHAR(32000)', timestamp: 'TIMESTAMP', time: 'TIME' })[type.kind] ?? standardType(type);
  const standard = standardSpelling('VARCHAR(100) FOR BIT DATA', (hex) => `X${hex}`, typeOf);
  // It casts no text to a float, no digit to a boolean, and text to an integer by way of a double.
  const value = (text, type) => {
    if (type.kind === 'boolean') return String(text === '1');
    if (type.kind === 'integer') return text;
    return type.kind === 'float' ? Number(text).toExponential() : standard.value(text, type);
  };
  const start = async () => writerOf(await derbyDatabase(services.derby, uniqueName('db')), { ...standard, value });
  engineContract(start, ['variance', 'query', 'noSnapshot'], edges);
});

describe.skipIf(!services.h2)('H2', () => {
  const spelling = standardSpelling('VARBINARY', (hex) => `X${hex}`);
  const start =
    (mode, own = spelling) =>
    async () => {
      const connection = h2Connection(services.h2, uniqueName('db'), mode);
      return writerOf({ connection, ...(await sqlRunner(connection)) }, own);
    };

  describe('as SQL Server', () => engineContract(start('MSSQLServer'), ['variance', 'query', 'noSnapshot']));

  describe('as Oracle', () => {
    // Empty text is NULL, and a DATE has a time of day.
    const edges = edgesOf({
      ...VALUES,
      words: [VALUES.words[0], VALUES.words[1].with(0, null)],
      day: [{ ...TIMESTAMP, digits: 0 }, VALUES.day[1].map((day) => `${day} 00:00:00`)],
    });
    const asDate = {
      ...spelling,
      type: (type) => (type.kind === 'timestamp' && type.digits === 0 ? 'DATE' : spelling.type(type)),
    };
    engineContract(start('Oracle', asDate), ['variance', 'query', 'noSnapshot'], edges);
  });
});
