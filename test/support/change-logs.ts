import { expect } from 'vitest';
import { messagesOf, Project } from './project.ts';

const quoted = (text) => (text === null ? 'null' : `'${text}'`);

/** For each two neighbours among the positions, a key that was `old` at the first and is `new` at the second. */
export function logOf(positions) {
  const changes = positions.slice(1).flatMap((later, id) => [
    [id, 'new', later],
    [id, 'old', positions[id]],
  ]);
  return { changes, current: `select range::int as id, 'new' as v from range(${positions.length - 1})` };
}

export const valuesOf = (changes) => changes.map(([id, v, seq]) => `(${id}, '${v}', ${quoted(seq)})`).join(', ');

/** Positions of each kind, in their true order. */
export const ASCENDING = {
  digits: [null, '9', '10', '099', '1000', '9'.repeat(60), `1${'0'.repeat(60)}`, `1${'0'.repeat(59)}1`],
  'signed numbers': ['-10', '-9.5', '0', '0.0000000001', '0.0000000002', '9.5', '10.25', '1.7E9'],
  'seconds since 1970': ['1714640400.25', '1714640400.5'],
  'digits after a prefix': ['mysql-bin.999999', 'mysql-bin.1000000'],
  'ISO times': [
    '2024-10-27T02:30:00+02:00',
    '2024-10-27 02:10:00+01',
    '2024-10-27T01:10:00.000000001Z',
    '2024-10-27T01:10:00.000000002Z',
    '20241027T011001Z',
  ],
  "Java's instants": ['2024-01-01T10:00:00Z', '2024-01-01T10:00:00.120Z', '2024-01-01T10:00:01Z'],
  "SQL Server's hex": ['0x0000002A00000B100003', '0x0000002A00000B10000A', '0x0000002B000000000001'],
  "Debezium's hex": ['0000002a:00000b10:0009', '0000002a:00000b10:000a', '0000002a:00000c00:0001'],
  'hex that looks like exponents': ['00000010', '000001e0', '00000200'],
  "PostgreSQL's LSNs": ['0/FFFFFF8', '0/16B37480', '1/28', '9/0', 'A/0', '10/0'],
};

/** Holds a server to the order and the keys of logs in text. `create` makes a table from its name and its VALUES. */
export async function expectLogsReduced(connection, create) {
  const project = new Project();
  const kinds = ['digits', 'ISO times', "Java's instants", "Debezium's hex"];
  const unevenlyPadded = Array.from({ length: 1100 }, (_, at) => `${at % 2 ? '00' : ''}${at}`);
  const compare = [];
  for (const [at, positions] of [...kinds.map((kind) => ASCENDING[kind]), unevenlyPadded].entries()) {
    const { changes, current } = logOf(positions);
    await create(`log${at}`, valuesOf(changes.map(([id, v, seq]) => [`'${v === 'old' ? '00' : ''}${id}'`, v, seq])));
    await project.parquet(`log${at}.parquet`, current);
    compare.push({ source: `lake.log${at}`, target: `server.log${at}`, key: ['id'], latest_by: 'seq' });
  }
  compare.push({ ...compare[0], latest_by: undefined, deleted_when: "v = 'old'" });
  const { tables } = await project.check({ connections: { server: connection }, compare });
  expect(Object.fromEntries(tables.map((own) => [own.id, own.verdict === 'equal' || messagesOf(own)]))).toEqual({
    ...Object.fromEntries(kinds.map((_, at) => [`lake.log${at}`, true])),
    'lake.log4': expect.stringContaining('at most 1,000 values'),
    'lake.log0#2': expect.stringContaining('both a live and a deleted row for 7 keys'),
  });
}
