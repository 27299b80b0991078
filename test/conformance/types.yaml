# The equality rule of each type. cases.ts describes the fields.

- id: far-dates
  rule: BC dates and infinity equal only themselves
  mart: postgres
  setup: |-
    create table t (id int primary key, v date);
    insert into t values (1, '0044-03-15 BC'), (2, 'infinity'), (3, '-infinity'), (4, '12000-01-01'), (5, '0044-03-15 BC'), (6, 'infinity');
  lake:
    t.parquet: select * from (values (1, ('0044-03-15 (BC)')::date), (2, ('infinity')::date), (3, ('-infinity')::date), (4, ('12000-01-01')::date), (5, ('0044-03-15')::date), (6, ('9999-12-31')::date)) x(id, v)
  expect: { verdict: different, changed: 2 }

- id: far-zoned
  rule: Zoned timestamps keep their whole range
  mart: postgres
  setup: |-
    create table t (id int primary key, v timestamptz);
    insert into t values (1, '0001-01-01 00:00+00'), (2, '1500-03-01 12:00:00.000001+00'), (3, 'infinity'), (4, '0044-03-15 10:00+00 BC'), (5, '1969-12-31 23:59:59.5+00');
  lake:
    t.parquet: select * from (values (1, ('0001-01-01 00:00:00+00')::timestamptz), (2, ('1500-03-01 12:00:00.000001+00')::timestamptz), (3, ('infinity')::timestamptz), (4, ('0044-03-15 (BC) 10:00:00+00')::timestamptz), (5, ('1969-12-31 23:59:59.5+00')::timestamptz)) x(id, v)
  expect: { verdict: equal }

- id: nanoseconds
  rule: The finer precision of the two decides
  mart: postgres
  setup: |-
    create table t (id int primary key, v timestamp);
    insert into t values (1, '2024-01-01 00:00:00.123456'), (2, '2024-01-01 00:00:00.123456');
  lake:
    t.parquet: select * from (values (1, ('2024-01-01 00:00:00.123456')::timestamp_ns), (2, ('2024-01-01 00:00:00.123456001')::timestamp_ns)) x(id, v)
  expect: { verdict: different, changed: 1 }

- id: date-as-midnight
  rule: A mart date equals its midnight
  mart: postgres
  setup: |-
    create table t (id int primary key, v date);
    insert into t values (1, '2024-05-01'), (2, '2024-05-01'), (3, 'infinity');
  lake:
    t.parquet: select * from (values (1, ('2024-05-01 00:00:00+00')::timestamptz), (2, ('2024-05-01 00:00:00+02')::timestamptz), (3, ('infinity')::timestamptz)) x(id, v)
  expect: { verdict: different, changed: 1 }

- id: times
  rule: Times of day keep their microseconds
  mart: postgres
  setup: |-
    create table t (id int primary key, v time);
    insert into t values (1, '24:00'), (2, '10:00:00.5'), (3, '10:00:00.000001');
  lake:
    t.parquet: select * from (values (1, ('24:00:00')::time), (2, ('10:00:00.5')::time), (3, ('10:00:00')::time)) x(id, v)
  expect: { verdict: different, changed: 1, cause: precision_loss }

- id: zoned-times
  rule: A zoned time is its UTC time
  mart: postgres
  setup: |-
    create table t (id int primary key, v timetz);
    insert into t values (1, '10:00+02'), (2, '00:30+02'), (3, '10:00+02');
  lake:
    t.parquet: select * from (values (1, ('08:00:00')::time), (2, ('22:30:00')::time), (3, ('10:00:00')::time)) x(id, v)
  expect: { verdict: different, changed: 1 }

- id: intervals
  rule: A day is 24 hours, but a month is not 30 days
  mart: postgres
  setup: |-
    create table t (id int primary key, v interval);
    insert into t values (1, '1 year 2 mons 3 days 04:05:06'), (2, '24 hours'), (3, '1 mon');
  lake:
    t.parquet: select * from (values (1, ('14 months 3 days 04:05:06')::interval), (2, ('1 day')::interval), (3, ('30 days')::interval)) x(id, v)
  expect: { verdict: different, changed: 1 }

- id: long-times
  rule: MySQL times go beyond a day and below zero
  mart: mysql
  setup: |-
    create table t (id int primary key, v time(3));
    insert into t values (1, '838:59:59'), (2, '-01:30:00.25'), (3, '10:00:00');
  lake:
    t.parquet: select * from (values (1, ('838:59:59')::varchar), (2, ('-01:30:00.250')::varchar), (3, ('10:00:01')::varchar)) x(id, v)
  expect: { verdict: different, changed: 1 }

- id: money
  rule: Money is an exact number
  mart: postgres
  setup: |-
    create table t (id int primary key, v money);
    insert into t values (1, 1234.5), (2, -0.01);
  lake:
    t.parquet: select * from (values (1, (1234.50)::decimal(10,2)), (2, (-0.01)::decimal(10,2))) x(id, v)
  expect: { verdict: equal }

- id: numeric-specials
  rule: NaN and infinity in NUMERIC are values
  mart: postgres
  setup: |-
    create table t (id int primary key, v numeric);
    insert into t values (1, 'NaN'), (2, 'Infinity'), (3, 1e40), (4, 0.1);
  lake:
    t.parquet: select * from (values (1, ('NaN')::double), (2, ('Infinity')::double), (3, ('1e40')::double), (4, ('NaN')::double)) x(id, v)
  expect: { verdict: different, changed: 1 }

- id: fractions-only
  rule: A decimal without a whole part
  mart: postgres
  setup: |-
    create table t (id int primary key, v numeric(2,2));
    insert into t values (1, 0.5), (2, -0.25), (3, 0);
  lake:
    t.parquet: select * from (values (1, (0.5)::decimal(3,3)), (2, (-0.25)::decimal(3,3)), (3, (0)::decimal(3,3))) x(id, v)
  expect: { verdict: equal }

- id: negative-scale
  rule: NUMERIC may round to hundreds
  mart: postgres
  setup: |-
    create table t (id int primary key, v numeric(5,-2));
    insert into t values (1, 1200), (2, 0);
  lake:
    t.parquet: select * from (values (1, (1200)::integer), (2, (0)::integer)) x(id, v)
  expect: { verdict: equal }

- id: single-prints-same
  rule: A 4-byte float equals the double that prints the same, and no other
  mart: postgres
  setup: |-
    create table t (id int primary key, v real);
    insert into t values (1, 0.1), (2, 0.1), (3, 3.4028235e38);
  lake:
    t.parquet: select * from (values (1, ('0.1')::double), (2, ('0.100000001')::double), (3, ('3.4028235e38')::double)) x(id, v)
  expect: { verdict: different, changed: 1 }

- id: single-vs-exact
  rule: A 4-byte float equals its shortest decimal, not its widening
  mart: postgres
  setup: |-
    create table t (id int primary key, v real);
    insert into t values (1, 0.1), (2, 0.1);
  lake:
    t.parquet: select * from (values (1, (0.1)::decimal(20,17)), (2, (0.10000000149011612)::decimal(20,17))) x(id, v)
  expect: { verdict: different, changed: 1 }

- id: powers-of-two
  rule: Doubles that DuckDB misprints
  mart: postgres
  setup: |-
    create table t (id int primary key, v float8);
    insert into t values (1, 2::float8 ^ 81), (2, 2::float8 ^ 82), (3, 2::float8 ^ 807);
  lake:
    t.parquet: select * from (values (1, (pow(2, 81))::double), (2, (pow(2, 81))::double), (3, (pow(2, 807))::double)) x(id, v)
  expect: { verdict: different, changed: 1 }

- id: mysql-float
  rule: FLOAT has more than the six digits that MySQL prints
  mart: mysql
  setup: |-
    create table t (id int primary key, v float);
    insert into t values (1, 1.2345678), (2, 16777216), (3, 1.2345678);
  lake:
    t.parquet: select * from (values (1, ('1.2345678')::float), (2, (16777216)::float), (3, ('1.23457')::float)) x(id, v)
  expect: { verdict: different, changed: 1, cause: precision_loss }

- id: mysql-fixed-double
  rule: DOUBLE(M,D) is still a float
  mart: mysql
  setup: |-
    create table t (id int primary key, v double(10,2));
    insert into t values (1, 1.25), (2, 0.1);
  lake:
    t.parquet: select * from (values (1, ('1.25')::double), (2, ('0.1')::double)) x(id, v)
  expect: { verdict: equal }

- id: unsigned-extremes
  rule: Unsigned 64-bit integers stay exact
  mart: mysql
  setup: |-
    create table t (id int primary key, v bigint unsigned);
    insert into t values (1, 18446744073709551615), (2, 18446744073709551615);
  lake:
    t.parquet: select * from (values (1, (18446744073709551615)::ubigint), (2, (18446744073709551614)::ubigint)) x(id, v)
  expect: { verdict: different, changed: 1 }

- id: zerofill
  rule: ZEROFILL is presentation
  mart: mysql
  setup: |-
    create table t (id int primary key, v decimal(6,2) zerofill);
    insert into t values (1, 1.5), (2, 100);
  lake:
    t.parquet: select * from (values (1, (1.5)::double), (2, (100)::double)) x(id, v)
  expect: { verdict: equal }

- id: bits
  rule: BIT is a number
  mart: mysql
  setup: |-
    create table t (id int primary key, v bit(64));
    insert into t values (1, b'101'), (2, ~0), (3, 0);
  lake:
    t.parquet: select * from (values (1, (5)::ubigint), (2, (18446744073709551615)::ubigint), (3, (1)::ubigint)) x(id, v)
  expect: { verdict: different, changed: 1 }

- id: bit-flag
  rule: BIT(1) equals a boolean
  mart: mysql
  setup: |-
    create table t (id int primary key, v bit(1));
    insert into t values (1, 1), (2, 0);
  lake:
    t.parquet: select * from (values (1, (true)::boolean), (2, (false)::boolean)) x(id, v)
  expect: { verdict: equal }

- id: years
  rule: YEAR is a number
  mart: mysql
  setup: |-
    create table t (id int primary key, v year);
    insert into t values (1, 2006), (2, 1901);
  lake:
    t.parquet: select * from (values (1, (2006)::smallint), (2, (1901)::smallint)) x(id, v)
  expect: { verdict: equal }

- id: widest-decimal
  rule: 65 digits are compared as text in the lake
  mart: mysql
  setup: |-
    create table t (id int primary key, v decimal(65,30));
    insert into t values (1, '12345678901234567890123456789012345.123456789012345678901234567891'), (2, '12345678901234567890123456789012345.123456789012345678901234567891');
  lake:
    t.parquet: select * from (values (1, ('12345678901234567890123456789012345.123456789012345678901234567891')::varchar), (2, ('12345678901234567890123456789012345.12345678901234567890123456789')::varchar)) x(id, v)
  expect: { verdict: different, changed: 1 }

- id: sets
  rule: A SET equals an array of its labels
  mart: mysql
  setup: |-
    create table t (id int primary key, v set('a','b','c'));
    insert into t values (1, 'c,a'), (2, ''), (3, 'a');
  lake:
    t.parquet: select * from (values (1, (['c','a'])::varchar[]), (2, ([])::varchar[]), (3, (['a','b'])::varchar[])) x(id, v)
  expect: { verdict: different, changed: 1 }

- id: mysql-json
  rule: JSON is compared by meaning
  mart: mysql
  setup: |-
    create table t (id int primary key, v json);
    insert into t values (1, '{"b": [1, 2.50], "a": null}'), (2, '{"a": 1}'), (3, 'null');
  lake:
    t.parquet: select * from (values (1, ('{"a":null,"b":[1.0,25e-1]}')::varchar), (2, ('{"a":"1"}')::varchar), (3, (null)::varchar)) x(id, v)
  expect: { verdict: different, changed: 2 }

- id: mysql-binary
  rule: BINARY(n) keeps its zero padding
  mart: mysql
  setup: |-
    create table t (id int primary key, v binary(3));
    insert into t values (1, x'61'), (2, x'61');
  lake:
    t.parquet: select * from (values (1, (unhex('610000'))::blob), (2, (unhex('61'))::blob)) x(id, v)
  expect: { verdict: different, changed: 1, cause: truncation }

- id: mysql-char
  rule: CHAR padding counts on neither side; other spaces do
  mart: mysql
  setup: |-
    create table t (id int primary key, v char(5));
    insert into t values (1, 'a'), (2, 'a'), (3, ' a');
  lake:
    t.parquet: select * from (values (1, ('a    ')::varchar), (2, ('a'||chr(9))::varchar), (3, ('a')::varchar)) x(id, v)
  expect: { verdict: different, changed: 2 }

- id: mysql-controls
  rule: Control characters and emoji survive
  mart: mysql
  setup: |-
    create table t (id int primary key, v text);
    insert into t values (1, 'a\0b'), (2, '\r\n\t\\N'), (3, '😀'), (4, '😀');
  lake:
    t.parquet: select * from (values (1, ('a'||chr(0)||'b')::varchar), (2, (chr(13)||chr(10)||chr(9)||'\N')::varchar), (3, ('😀')::varchar), (4, ('?')::varchar)) x(id, v)
  expect: { verdict: different, changed: 1, cause: encoding }

- id: other-charset
  rule: Text in any character set is Unicode
  mart: mysql
  setup: |-
    create table t (id int primary key, v varchar(9) character set cp1251);
    insert into t values (1, 'Привет?');
  lake:
    t.parquet: select * from (values (1, ('Привет?')::varchar)) x(id, v)
  expect: { verdict: equal }

- id: unmappable-byte
  rule: A byte that MySQL would turn into ? is never a pass
  mart: mysql
  setup: |-
    create table t (id int primary key, v varchar(9) character set cp1250);
    insert into t values (1, x'81');
  lake:
    t.parquet: select * from (values (1, ('?')::varchar)) x(id, v)
  expect: { verdict: unverified, says: does not map }

- id: geometry
  rule: A type without a rule is compared as text, with a warning
  mart: mysql
  setup: |-
    create table t (id int primary key, v point);
    insert into t values (1, ST_GeomFromText('POINT(1 2)'));
  lake:
    t.parquet: select * from (values (1, ('POINT(1 2)')::varchar)) x(id, v)
  expect: { verdict: equal, says: compared as its text }

- id: mariadb-uuid
  rule: MariaDB's UUID is one by meaning
  mart: mysql
  only: mariadb
  setup: |-
    create table t (id int primary key, v uuid);
    insert into t values (1, 'aaaaaaaa-0000-4000-8000-00000000000f');
  lake:
    t.parquet: select * from (values (1, ('AAAAAAAA-0000-4000-8000-00000000000F')::varchar)) x(id, v)
  expect: { verdict: equal }

- id: postgres-controls
  rule: Every control character that COPY escapes
  mart: postgres
  setup: |-
    create table t (id int primary key, v text);
    insert into t values (1, E'\b\f\r\x0b'), (2, E'\\r'), (3, E'\r');
  lake:
    t.parquet: select * from (values (1, (chr(8)||chr(12)||chr(13)||chr(11))::varchar), (2, ('\r')::varchar), (3, ('\r')::varchar)) x(id, v)
  expect: { verdict: different, changed: 1 }

- id: inet
  rule: An address prints as PostgreSQL prints it
  mart: postgres
  setup: |-
    create table t (id int primary key, v inet);
    insert into t values (1, '10.0.0.1'), (2, '10.0.0.0/8'), (3, null);
  lake:
    t.parquet: select * from (values (1, ('10.0.0.1')::varchar), (2, ('10.0.0.0/8')::varchar), (3, (null)::varchar)) x(id, v)
  expect: { verdict: equal, says: compared as its text }

- id: text-is-not-json
  rule: Only the mart type makes text JSON
  mart: postgres
  setup: |-
    create table t (id int primary key, v text);
    insert into t values (1, '{"a": 1}');
  lake:
    t.parquet: select * from (values (1, ('{"a":1}')::json)) x(id, v)
  expect: { verdict: different, changed: 1 }

- id: text-is-not-uuid
  rule: Only the mart type makes text a UUID
  mart: postgres
  setup: |-
    create table t (id int primary key, v text);
    insert into t values (1, 'AAAAAAAA-0000-4000-8000-00000000000F');
  lake:
    t.parquet: select * from (values (1, ('aaaaaaaa-0000-4000-8000-00000000000f')::uuid)) x(id, v)
  expect: { verdict: different, changed: 1, cause: letter_case }

- id: uuid-bytes
  rule: A UUID equals its 16 bytes
  mart: postgres
  setup: |-
    create table t (id int primary key, v uuid);
    insert into t values (1, 'aaaaaaaa-0000-4000-8000-00000000000f');
  lake:
    t.parquet: select * from (values (1, (unhex('aaaaaaaa00004000800000000000000f'))::blob)) x(id, v)
  expect: { verdict: equal }

- id: json-keys
  rule: No key is special in JSON
  mart: postgres
  setup: |-
    create table t (id int primary key, v jsonb);
    insert into t values (1, '{"__proto__": 1}'), (2, '{"é": 1e2}'), (3, 'null');
  lake:
    t.parquet: "select * from (values (1, ('{\"__proto__\": 2}')::varchar), (2, ('{\"\\u00e9\": 100}')::varchar), (3, ('null')::varchar)) x(id, v)"
  expect: { verdict: different, changed: 1 }

- id: json-as-struct
  rule: JSON equals a struct of the same values
  mart: postgres
  setup: |-
    create table t (id int primary key, v jsonb);
    insert into t values (1, '{"a": 1, "b": "x"}'), (2, '{"a": "1", "b": "x"}'), (3, '{"a": 1, "b": "x", "c": 0}');
  lake:
    t.parquet: "select * from (values (1, ({a: 1, b: 'x'})::struct(a int, b varchar)), (2, ({a: 1, b: 'x'})::struct(a int, b varchar)), (3, ({a: 1, b: 'x'})::struct(a int, b varchar))) x(id, v)"
  expect: { verdict: different, changed: 2 }

- id: leading-zeros
  rule: A number has lost the zeros of a code
  mart: postgres
  setup: |-
    create table t (id int primary key, v text);
    insert into t values (1, '01234'), (2, '1234');
  lake:
    t.parquet: select * from (values (1, (1234)::integer), (2, (1234)::integer)) x(id, v)
  expect: { verdict: different, changed: 1 }

- id: different-kinds
  rule: A date is never a number
  mart: postgres
  setup: |-
    create table t (id int primary key, v date);
    insert into t values (1, '1970-01-01'), (2, null);
  lake:
    t.parquet: select * from (values (1, (0)::integer), (2, (null)::integer)) x(id, v)
  expect: { verdict: different, changed: 1, says: different kinds }

- id: typed-arrays
  rule: Elements follow their own rules
  mart: postgres
  setup: |-
    create table t (id int primary key, v numeric[]);
    insert into t values (1, '{1.50,NULL}'), (2, '{1,2}'), (3, '{}'), (4, null);
  lake:
    t.parquet: select * from (values (1, ([1.5, null])::double[]), (2, ([2, 1])::double[]), (3, (null)::double[]), (4, ([])::double[])) x(id, v)
  expect: { verdict: different, changed: 3 }

- id: zoned-arrays
  rule: Arrays of zoned timestamps
  mart: postgres
  setup: |-
    create table t (id int primary key, v timestamptz[]);
    insert into t values (1, array['2024-01-01 12:00+02'::timestamptz]);
  lake:
    t.parquet: select * from (values (1, (['2024-01-01 10:00:00+00'])::timestamptz[])) x(id, v)
  expect: { verdict: equal }

- id: matrices
  rule: Dimensions are data
  mart: postgres
  setup: |-
    create table t (id int primary key, v int[]);
    insert into t values (1, '{{1,2},{3,4}}'), (2, '{{1,2},{3,4}}');
  lake:
    t.parquet: select * from (values (1, ([[1,2],[3,4]])::int[][]), (2, ([[1],[2,3,4]])::int[][])) x(id, v)
  expect: { verdict: different, changed: 1 }

- id: records
  rule: Structs are compared by field name
  mart: postgres
  setup: |-
    create type pair as (n int, note text);
    create table t (id int primary key, v pair);
    insert into t values (1, (1, 'a "b"')), (2, (null, null)), (3, (null, null)), (4, (1, ''));
  lake:
    t.parquet: 'select * from (values (1, ({''Note'': ''a "b"'', n: 1})::struct("Note" varchar, n bigint)), (2, ({''Note'': null, n: null})::struct("Note" varchar, n bigint)), (3, (null)::struct("Note" varchar, n bigint)), (4, ({''Note'': null, n: 1})::struct("Note" varchar, n bigint))) x(id, v)'
  expect: { verdict: different, changed: 2 }

- id: json-as-map
  rule: Maps are compared by key
  mart: postgres
  setup: |-
    create table t (id int primary key, v jsonb);
    insert into t values (1, '{"a": 1, "b": 2}'), (2, '{"a": 1, "b": 2}');
  lake:
    t.parquet: "select * from (values (1, (map {'b': 2, 'a': 1})::map(varchar, int)), (2, (map {'a': 2, 'b': 1})::map(varchar, int))) x(id, v)"
  expect: { verdict: different, changed: 1 }

- id: domains
  rule: A domain is its base type
  mart: postgres
  setup: |-
    create domain price as numeric(8,2);
    create table t (id int primary key, v price);
    insert into t values (1, 1.5);
  lake:
    t.parquet: select * from (values (1, (1.5)::double)) x(id, v)
  expect: { verdict: equal }

- id: bytes-as-text
  rule: Unannotated Parquet strings equal the text that they spell
  mart: postgres
  setup: |-
    create table t (id int primary key, v text);
    insert into t values (1, 'é'), (2, '\x00');
  lake:
    t.parquet: select * from (values (1, (encode('é'))::blob), (2, (unhex('00'))::blob)) x(id, v)
  expect: { verdict: different, changed: 1 }

- id: mysql-long-doubles
  rule: A double keeps all 17 digits, however long its text
  mart: mysql
  setup: |-
    create table t (id int primary key, v double);
    insert into t values (1, -2.2830526790396997e-28), (2, 1.2345678901234567e-209), (3, -2.2830526790396997e-28);
  lake:
    t.parquet: select * from (values (1, '-2.2830526790396997e-28'::double), (2, '1.2345678901234567e-209'::double), (3, '-2.2830526790397e-28'::double)) x(id, v)
  expect: { verdict: different, changed: 1 }
