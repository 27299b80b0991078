import { buffer } from 'node:stream/consumers';
import avro from 'avsc';
import { describe, expect, it } from 'vitest';
import { compareRows, expectRows, expectUnverified } from '../support/lake-expectations.ts';
import { messagesOf, Project } from '../support/project.ts';

const LONG = avro.types.LongType.__with({
  fromBuffer: (bytes) => bytes.readBigInt64LE(),
  toBuffer: (value) => Buffer.from(BigInt64Array.of(value).buffer),
  fromJSON: BigInt,
  toJSON: Number,
  isValid: (value) => typeof value === 'bigint',
  compare: () => 0,
});
const typeHook = (schema) => (schema === 'long' || schema.type === 'long' ? LONG : undefined);

const record = (name, fields) => ({
  type: 'record',
  name,
  fields: Object.entries(fields).map(([name, type]) => ({ name, type })),
});
const logical = (type, logicalType, more = {}) => ({ type, logicalType, ...more });
const hex = (digits) => Buffer.from(digits, 'hex');

function fileOf(fields, rows) {
  const schema = record('some.place.row', fields);
  const type = avro.Type.forSchema(schema, { typeHook });
  // The library would leave the logical types out of the header.
  const withSchema = Object.create(type, { getSchema: { value: () => schema }, schema: { value: () => schema } });
  const encoder = new avro.streams.BlockEncoder(withSchema, { codec: 'deflate', blockSize: 64 });
  for (const row of rows) encoder.write(row);
  return buffer(encoder.end());
}

async function lakeOf(fields, rows, path = 't.avro') {
  const project = new Project();
  project.write(`lake/${path}`, await fileOf(fields, rows));
  return project;
}

/** For each column: its Avro type, a value, and SQL for the same value. */
const VALUES = {
  flag: ['boolean', true, 'true'],
  small: ['int', -2147483648, '-2147483648'],
  big: ['long', -9223372036854775807n, '-9223372036854775807'],
  ratio: ['float', 0.1, '0.1::float'],
  measure: ['double', 5e-324, `'5e-324'::double`],
  label: ['string', 'é\t😀', `'é\t😀'`],
  bytes: ['bytes', hex('00ff'), `unhex('00ff')`],
  pair: [{ type: 'fixed', name: 'two', size: 2 }, hex('8000'), `unhex('8000')`],
  again: ['some.place.two', hex('0001'), `unhex('0001')`],
  suit: [{ type: 'enum', name: 'suit', symbols: ['hearts', 'spades'] }, 'spades', `'spades'`],
  cents: [logical('bytes', 'decimal', { precision: 10, scale: 2 }), hex('ff'), '-0.01'],
  wide: [
    logical('fixed', 'decimal', { name: 'wide', size: 16, precision: 38, scale: 0 }),
    hex('ffffffffffffffff0000000000000000'),
    '-18446744073709551616',
  ],
  widest: [
    logical('bytes', 'decimal', { precision: 77, scale: 38 }),
    hex(`0${(10n ** 39n + 1n).toString(16)}`),
    `'10.${'0'.repeat(37)}1'`,
  ],
  day: [logical('int', 'date'), -719162, `date '0001-01-01'`],
  time_ms: [logical('int', 'time-millis'), 86_399_999, `time '23:59:59.999'`],
  time_us: [logical('long', 'time-micros'), 1n, `time '00:00:00.000001'`],
  at_ms: [logical('long', 'timestamp-millis'), -1n, `timestamptz '1969-12-31 23:59:59.999Z'`],
  at_us: [logical('long', 'local-timestamp-micros'), 253402300799999999n, `timestamp '9999-12-31 23:59:59.999999'`],
  at_ns: [logical('long', 'timestamp-nanos'), -1n, `'1969-12-31 23:59:59.999999999'::timestamp_ns`],
  token: [
    logical('fixed', 'uuid', { name: 'token', size: 16 }),
    hex('a0eebc999c0b4ef8bb6d6bb9bd380a11'),
    `uuid 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'`,
  ],
  span: [
    logical('fixed', 'duration', { name: 'span', size: 12 }),
    hex('0100000002000000b80b0000'),
    `interval '1 month 2 days 3 seconds'`,
  ],
  unknown: [logical('int', 'furlongs'), 5, '5'],
  lists: [
    { type: 'array', items: ['null', { type: 'array', items: 'int' }] },
    [[1, 2], null, []],
    '[[1, 2], null, []]',
  ],
  counts: [{ type: 'map', values: ['int', 'null'] }, { a: 1, b: null }, `map {'a': 1, 'b': null}`],
  point: [record('point', { x: 'int', y: ['null', 'string'] }), { x: 1, y: null }, `{x: 1, y: null::text}`],
};

describe('Avro', () => {
  const each = (pick) => Object.fromEntries(Object.entries(VALUES).map(([name, own]) => [name, pick(own)]));

  it('is exact in every type, and in NULL', async () => {
    const fields = { id: 'int', ...each(([type]) => ['null', type]), nothing: 'null' };
    const rows = [
      { id: 1, ...each(() => null), nothing: null },
      { id: 2, ...each(([, value]) => value), nothing: null },
    ];
    const project = await lakeOf(fields, rows, 't/part-m-00000');
    const values = Object.entries(VALUES).map(([name, [, , sql]]) => `if(id = 2, ${sql}, null) as "${name}"`);
    await expectRows(project, `select id, ${values}, null::int as "nothing" from range(1, 3) t(id)`);
  });

  it('gives a union of several types as Spark does', async () => {
    const project = await lakeOf({ v: ['string', 'null', 'int'] }, [{ v: 'a' }, { v: null }, { v: 1 }]);
    await expectRows(project, `select unnest([{member0: 'a', member1: null}, null, {member0: null, member1: 1}]) as v`);
  });

  it('does not cut a decimal that has more digits than its type', async () => {
    const project = await lakeOf({ id: logical('bytes', 'decimal', { precision: 2 }) }, [{ id: hex('010001') }]);
    await expectUnverified(project, /t\.avro is damaged/);
  });

  it('names a type that contains itself', async () => {
    const project = await lakeOf({ id: 'int', next: ['null', 'row'] }, [{ id: 1, next: null }]);
    await expectUnverified(project, /has a type that contains itself/);
  });

  it('is unverified when it is cut short, also after the last row that the mart has', async () => {
    const rows = Array.from({ length: 200 }, (_, id) => ({ id }));
    const whole = await fileOf({ id: 'int' }, rows);
    const project = new Project();
    for (const lost of [1, 17, 25, whole.length - 20]) {
      project.write('lake/t.avro', whole.subarray(0, -lost));
      const table = await compareRows(project, 'select range as id from range(64)');
      expect([table.verdict, messagesOf(table)]).toEqual(['unverified', expect.stringContaining('t.avro is damaged')]);
    }
  });
});

it('a column or a field of the type null takes the type that another file gives it', async () => {
  const fields = (type) => ({ id: 'int', day: type, inner: record('inner', { day: type }) });
  const project = await lakeOf(fields('null'), [{ id: 1, day: null, inner: { day: null } }], 't/a.avro');
  project.write('lake/t/b.avro', await fileOf(fields(logical('int', 'date')), [{ id: 2, day: 1, inner: { day: 1 } }]));
  await expectRows(
    project,
    `select id, d as day, {day: d} as "inner" from (values (1, null), (2, date '1970-01-02')) v(id, d)`,
  );
});
