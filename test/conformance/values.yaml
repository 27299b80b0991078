# Encodings, and types that are compared by meaning. The fields are described in cases.ts.

- id: debezium-row
  rule: Every column of a Debezium row finds its encoding, and the wrong values remain
  mart: postgres
  setup: |-
    create table t (id int primary key, d date, ts timestamp(3), z timestamptz, at time, span interval,
      price numeric(10,2), free numeric, cash money, b bytea, days date[]);
    insert into t values
      (1, '2024-03-01', '2024-03-01 10:00:00.123', '2024-03-01 10:00+00', '10:00:00.5', '1 day 1 second', 12.34, 1.234, 12.34, '\x00ff10', '{1970-01-02}'),
      (2, '1970-01-01', '1970-01-01', '1970-01-01 00:00+00', '00:00', '0', 0, 0, 0, '', '{}'),
      (3, '2024-03-01', '2024-03-01 10:00:00.123', null, '10:00:00.5', '1 day', 12.34, 1.234, 12.34, '\x00ff10', null),
      (4, null, null, null, null, null, null, null, null, null, null);
  files:
    t.jsonl: |
      {"id":1,"d":19783,"ts":1709287200123,"z":"2024-03-01T10:00:00Z","at":36000500000,"span":86401000000,"price":"BNI=","free":{"scale":3,"value":"BNI="},"cash":"BNI=","b":"AP8Q","days":[1]}
      {"id":2,"d":0,"ts":0,"z":"1970-01-01T00:00:00Z","at":0,"span":0,"price":"AA==","free":{"scale":0,"value":"AA=="},"cash":"AA==","b":"","days":[]}
      {"id":3,"d":19784,"ts":1709290800123,"z":null,"at":36000000000,"span":86400000001,"price":"MDQ=","free":{"scale":2,"value":"BNI="},"cash":"BNM=","b":"AP8Q!","days":null}
      {"id":4}
  suggest: true
  expect: { verdict: different, missing: 0, extra: 0, changed: 1, says: cannot be decoded as base64 }

- id: encoded-key
  rule: A key whose encoding keeps every row from pairing is recognised
  mart: postgres
  setup: |-
    create table t (day date, token bytea, v int, primary key (day, token));
    insert into t values ('2024-03-01', '\x00ff10', 1), ('2024-03-02', '\xdeadbeef', 2), ('2024-03-03', '\x01', 3);
  files:
    t/day=19783/a.csv: "token,v\n00FF10,1\n"
    t/day=19784/a.csv: "token,v\nDEADBEEF,5\n"
  suggest: true
  expect: { verdict: different, missing: 1, extra: 0, changed: 1 }

- id: encodings-by-type
  rule: An encoding is set for a type or a glob, and passes over the columns that it does not fit
  mart: mysql
  setup: |-
    create table t (id int primary key, a datetime(6), b datetime(6), name varchar(9), raw blob, flags bit(9));
    insert into t values (1, '2024-03-01 11:00:00.123456', '2024-03-01 11:00:00', 'AP8Q', x'00ff10', 257);
  lake:
    t.parquet: >-
      select 1 as id, 1709287200123456 as a, timestamp '2024-03-01 10:00:00' as b, 'AP8Q' as name, 'AP8Q' as raw,
      'AQE=' as flags
  entry:
    columns: { "?a*": { encoding: base64 }, "f*": { encoding: base64 } }
    types: { timestamp: { encoding: microseconds, timezone: Europe/Berlin } }
  expect: { verdict: equal }

- id: money-in-containers
  rule: Money is a number inside an array or a record too
  mart: postgres
  setup: |-
    create type item as (n int, price money);
    create table t (id int primary key, v money[], w item);
    insert into t values (1, '{-1234.56,5}', (1, 1000)), (2, '{5}', (1, 2));
  lake:
    t.parquet: "select * from (values (1, [-1234.56, 5], {n: 1, price: 1000}), (2, [5.01], {n: 1, price: 2})) x(id, v, w)"
  expect: { verdict: different, changed: 1 }

- id: own-range
  rule: A range type of the mart's own is read by the type of its bounds, also in an array
  mart: postgres
  setup: |-
    create type floats as range (subtype = float8);
    create table t (id int primary key, v floats[]);
    insert into t values (1, '{"[0.1,1e21)"}'), (2, '{"[1,5)"}');
  lake:
    t.parquet: select * from (values (1, ['[0.1,1.0E21)']), (2, ['[1,4]'])) x(id, v)
  expect: { verdict: different, changed: 1 }

- id: geometry-shapes
  rule: Each kind of shape is exact to the last bit of a coordinate
  mart: mysql
  setup: |-
    create table t (id int primary key, v geometry);
    insert into t values
      (1, ST_GeomFromText('POLYGON((0 0,9 0,9 9,0 0),(1 1,2 1,2 2,1 1))')),
      (2, ST_GeomFromText('GEOMETRYCOLLECTION(LINESTRING(0 0,1 1),MULTIPOINT(1 2,3 4))')),
      (3, point(-1.2345678901234567e-100, 0.30000000000000004e0)),
      (4, point(0.30000000000000004e0, 1)),
      (5, null);
  lake:
    t.parquet: >-
      select id, v::geometry as v from (values (1, 'POLYGON((0 0,9 0,9 9,0 0),(1 1,2 1,2 2,1 1))'),
      (2, 'GEOMETRYCOLLECTION(LINESTRING(0 0,1 1),MULTIPOINT(1 2,3 4))'),
      (3, 'POINT(-1.2345678901234567e-100 0.30000000000000004)'), (4, 'POINT(0.3 1)'), (5, null)) x(id, v)
  expect: { verdict: different, changed: 1 }

- id: geometry-longitude-first
  rule: A point on WGS 84 has its longitude first, whatever MySQL prints
  mart: mysql
  only: mysql
  setup: |-
    create table t (id int primary key, v point);
    insert into t values (1, ST_GeomFromText('POINT(52 13)', 4326)), (2, ST_GeomFromText('POINT(48 11)', 4326));
  lake:
    t.parquet: select id, v::geometry as v from (values (1, 'POINT(13 52)'), (2, 'POINT(48 11)')) x(id, v)
  expect: { verdict: different, changed: 1 }

- id: geometry-srid-lost
  rule: Plain WKB has lost the SRID
  mart: mysql
  setup: |-
    create table t (id int primary key, v point);
    insert into t values (1, ST_GeomFromText('POINT(1 2)', 3857));
  lake:
    t.parquet: select 1 as id, unhex('0101000000000000000000F03F0000000000000040') as v
  expect: { verdict: different, changed: 1, cause: srid, says: "set `srid: 3857`" }

- id: debezium-bits-and-negative-scale
  rule: BIT(n) in either byte order, and a decimal of negative scale, get their encodings suggested
  mart: postgres
  suggest: true
  setup: |-
    create table t (id int primary key, low bit(16), bytes bit(12), high bit(16), n numeric(5,-2));
    insert into t values (1, x'0102', x'102', x'0102', 123400), (2, x'8103', x'803', x'8103', -100), (3, x'0001', x'001', x'0001', 0);
  lake:
    t.parquet: >-
      select * from (values (1, 'AgE=', unhex('0201'), 'AQI=', 'BNI='), (2, 'A4E=', unhex('0308'), 'gQM=', '/w=='),
      (3, 'AgA=', unhex('0100'), 'AAE=', 'AA==')) x(id, low, bytes, high, n)
  expect: { verdict: different, changed: 1, says: "1 of 3 `low` values differ" }

- id: debezium-bits-of-mysql
  rule: Debezium's BIT has its lowest byte first
  mart: mysql
  suggest: true
  setup: |-
    create table t (id int primary key, spelled bit(16), bytes bit(16));
    insert into t values (1, 258, 258), (2, 5, 5);
  lake:
    t.parquet: select * from (values (1, 'AgE=', unhex('0201')), (2, 'BQA=', unhex('0500'))) x(id, spelled, bytes)
  expect: { verdict: equal }
