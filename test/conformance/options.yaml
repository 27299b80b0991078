# Column options, entry options, causes and file layouts. cases.ts describes the fields.

- id: ignore-case
  rule: ignore_case folds case and nothing else
  mart: postgres
  setup: |-
    create table t (id int primary key, v text);
    insert into t values (1, 'Straße'), (2, 'Éa'), (3, 'Éa');
  lake:
    t.parquet: select * from (values (1, ('STRASSE')::varchar), (2, ('éA')::varchar), (3, ('ea')::varchar)) x(id, v)
  entry: { columns: { v: { ignore_case: true } } }
  expect: { verdict: different, changed: 1 }

- id: trim-spaces
  rule: trim removes spaces, not tabs
  mart: postgres
  setup: |-
    create table t (id int primary key, v text);
    insert into t values (1, ' a '), (2, 'a');
  lake:
    t.parquet: select * from (values (1, ('a')::varchar), (2, ('a'||chr(9))::varchar)) x(id, v)
  entry: { columns: { v: { trim: true } } }
  expect: { verdict: different, changed: 1 }

- id: empty-is-null
  rule: empty_is_null works both ways
  mart: mysql
  setup: |-
    create table t (id int primary key, v varchar(5));
    insert into t values (1, ''), (2, null), (3, ' ');
  lake:
    t.parquet: select * from (values (1, (null)::varchar), (2, ('')::varchar), (3, (null)::varchar)) x(id, v)
  entry: { columns: { v: { empty_is_null: true } } }
  expect: { verdict: different, changed: 1 }

- id: blank-is-null
  rule: trim comes before empty_is_null
  mart: postgres
  setup: |-
    create table t (id int primary key, v text);
    insert into t values (1, ' ');
  lake:
    t.parquet: select * from (values (1, (null)::varchar)) x(id, v)
  entry: { columns: { v: { empty_is_null: true, trim: true } } }
  expect: { verdict: equal }

- id: null-values
  rule: null_values names the words for NULL
  mart: postgres
  setup: |-
    create table t (id int primary key, v int);
    insert into t values (1, null), (2, null), (3, null), (4, 3);
  files:
    t.csv: |
      id,v
      1,NULL
      2,\N
      3,none
      4,3
  entry: { columns: { v: { null_values: ["NULL", \N] } } }
  expect: { verdict: different, changed: 1 }

- id: null-values-by-value
  rule: null_values are found by value
  mart: postgres
  setup: |-
    create table t (id int primary key, v timestamp);
    insert into t values (1, null);
  lake:
    t.parquet: select * from (values (1, ('1900-01-01 00:00:00')::timestamp)) x(id, v)
  entry: { columns: { v: { null_values: [1900-01-01] } } }
  expect: { verdict: equal }

- id: zero-dates-as-null
  rule: A zero date can be declared NULL
  mart: mysql
  setup: |-
    set sql_mode = '';
    create table t (id int primary key, v datetime);
    insert into t values (1, '0000-00-00 00:00:00');
  lake:
    t.parquet: select * from (values (1, (null)::timestamp)) x(id, v)
  entry: { columns: { v: { null_values: [0000-00-00] } } }
  expect: { verdict: equal }

- id: default
  rule: default stands for NULL
  mart: postgres
  setup: |-
    create table t (id int primary key, v numeric(5,2));
    insert into t values (1, null), (2, 0), (3, null), (4, null);
  lake:
    t.parquet: select * from (values (1, (0)::decimal(5,2)), (2, (0)::decimal(5,2)), (3, (null)::decimal(5,2)), (4, (1)::decimal(5,2))) x(id, v)
  entry: { columns: { v: { default: 0 } } }
  expect: { verdict: different, changed: 1 }

- id: map
  rule: map translates old codes, which then no longer pass
  mart: postgres
  setup: |-
    create table t (id int primary key, v char(2));
    insert into t values (1, 'M'), (2, 'F'), (3, 'U'), (4, 'X'), (5, 'M');
  lake:
    t.parquet: select * from (values (1, ('male')::varchar), (2, ('female')::varchar), (3, (null)::varchar), (4, ('X')::varchar), (5, ('M')::varchar)) x(id, v)
  entry: { columns: { v: { map: { M: male, F: female, U: null } } } }
  expect: { verdict: different, changed: 1 }

- id: map-to-boolean
  rule: map reads new codes as the lake type
  mart: mysql
  setup: |-
    create table t (id int primary key, v varchar(1));
    insert into t values (1, 'J'), (2, 'N'), (3, 'J');
  lake:
    t.parquet: select * from (values (1, (true)::boolean), (2, (false)::boolean), (3, (false)::boolean)) x(id, v)
  entry: { columns: { v: { map: { J: true, N: false } } } }
  expect: { verdict: different, changed: 1 }

- id: map-from-number
  rule: map finds old codes by value
  mart: postgres
  setup: |-
    create table t (id int primary key, v numeric(3,1));
    insert into t values (1, 1), (2, 2);
  lake:
    t.parquet: select * from (values (1, ('open')::varchar), (2, ('closed')::varchar)) x(id, v)
  entry: { columns: { v: { map: { "1": open, "2": closed } } } }
  expect: { verdict: equal }

- id: format
  rule: format says how dates are spelled
  mart: postgres
  setup: |-
    create table t (id int primary key, v date);
    insert into t values (1, '2024-02-01'), (2, '2024-01-02');
  files:
    t.csv: |
      id,v
      1,01/02/2024
      2,01/02/2024
  entry: { columns: { v: { format: "%d/%m/%Y" } } }
  expect: { verdict: different, changed: 1 }

- id: format-in-mart
  rule: format reads text in the mart too
  mart: mysql
  setup: |-
    create table t (id int primary key, v varchar(20));
    insert into t values (1, '01.02.24 13:05');
  lake:
    t.parquet: select * from (values (1, ('2024-02-01 13:05:00')::timestamp)) x(id, v)
  entry: { columns: { v: { format: DD.MM.YY HH:mm } } }
  expect: { verdict: equal }

- id: format-of-number
  rule: format reads a number as a date
  mart: postgres
  setup: |-
    create table t (id int primary key, v int);
    insert into t values (1, 20240201);
  lake:
    t.parquet: select * from (values (1, ('2024-02-01')::date)) x(id, v)
  entry: { columns: { v: { format: YYYYMMDD } } }
  expect: { verdict: equal }

- id: ambiguous-date
  rule: An ambiguous date names the option that settles it
  mart: postgres
  setup: |-
    create table t (id int primary key, v date);
    insert into t values (1, '2024-02-01');
  files:
    t.csv: |
      id,v
      1,01/02/2024
  expect: { verdict: unverified, says: "`format" }

- id: settled-date
  rule: One date that has a single reading settles the others
  mart: postgres
  setup: |-
    create table t (id int primary key, v date);
    insert into t values (1, '2024-01-02'), (2, '2024-03-25');
  files:
    t.csv: |
      id,v
      1,1/2/2024
      2,3/25/2024
  expect: { verdict: equal }

- id: short-year
  rule: A year without its century is not guessed
  mart: postgres
  setup: |-
    create table t (id int primary key, v date);
    insert into t values (1, '2024-03-25');
  files:
    t.csv: |
      id,v
      1,25.03.24
  expect: { verdict: unverified, says: "`format" }

- id: date-spellings
  rule: Dates as people write them
  mart: postgres
  setup: |-
    create table t (id int primary key, v timestamp);
    insert into t values (1, '2024-03-25 14:05'), (2, '2024-03-25 14:05'), (3, '2024-03-25 14:05'), (4, '2024-03-25 14:05'), (5, '2024-03-25 14:05');
  files:
    t.csv: |
      id,v
      1,2024-03-25T15:05:00+01:00
      2,25-MAR-2024 14:05
      3,"March 25, 2024 2:05 PM"
      4,2024/03/25 14:05:00.000
      5,2024-03-25T14:05Z
  expect: { verdict: equal }

- id: impossible-date
  rule: 30 February is not 1 March
  mart: postgres
  setup: |-
    create table t (id int primary key, v date);
    insert into t values (1, '2024-03-01');
  files:
    t.csv: |
      id,v
      1,2024-02-30
  expect: { verdict: different, changed: 1 }

- id: ambiguous-number
  rule: 1,234 names the option that settles it
  mart: postgres
  setup: |-
    create table t (id int primary key, v numeric);
    insert into t values (1, 1234);
  files:
    t.csv: |
      id,v
      1,"1,234"
  expect: { verdict: unverified, says: "`decimal" }

- id: decimal-option
  rule: decimal settles it
  mart: postgres
  setup: |-
    create table t (id int primary key, v numeric);
    insert into t values (1, 1.234), (2, 1234), (3, 1.234);
  files:
    t.csv: |
      id,v
      1,"1,234"
      2,1.234
      3,1.234
  entry: { columns: { v: { decimal: "," } } }
  expect: { verdict: different, changed: 1 }

- id: thousands
  rule: Thousands separators are spelling
  mart: postgres
  setup: |-
    create table t (id int primary key, v numeric);
    insert into t values (1, 1234567.5), (2, 1234), (3, 1200);
  files:
    t.csv: |
      id,v
      1,"1,234,567.50"
      2,"1,234"
      3, 1.2E+3
  expect: { verdict: equal }

- id: csv-floats
  rule: Text is a float only without loss
  mart: postgres
  setup: |-
    create table t (id int primary key, v float8);
    insert into t values (1, 0.1), (2, 0.1), (3, 9007199254740992), (4, 'Infinity');
  files:
    t.csv: |
      id,v
      1,0.10000000000000001
      2,0.10000000000000002
      3,9007199254740993
      4,inf
  expect: { verdict: different, changed: 2 }

- id: csv-booleans
  rule: Booleans as text
  mart: postgres
  setup: |-
    create table t (id int primary key, v boolean);
    insert into t values (1, true), (2, false), (3, true), (4, true);
  files:
    t.csv: |
      id,v
      1,TRUE
      2,f
      3,1
      4,2
  expect: { verdict: different, changed: 1 }

- id: csv-arrays
  rule: Arrays as PostgreSQL or JSON spells them
  mart: postgres
  setup: |-
    create table t (id int primary key, v text[]);
    insert into t values (1, '{a,"b c",NULL}'), (2, '{a,"b c",NULL}'), (3, '{a,"b c",NULL}');
  files:
    t.csv: |
      id,v
      1,"{a,""b c"",NULL}"
      2,"[""a"",""b c"",null]"
      3,"{a,""b c"",NULL}x"
  expect: { verdict: different, changed: 1 }

- id: csv-bytes
  rule: Bytes in hex
  mart: postgres
  setup: |-
    create table t (id int primary key, v bytea);
    insert into t values (1, '\x00ff');
  files:
    t.csv: |
      id,v
      1,\x00FF
  expect: { verdict: equal }

- id: expression
  rule: An expression converts one side
  mart: postgres
  setup: |-
    create table t (id int primary key, v numeric(8,2));
    insert into t values (1, 1.25), (2, 2);
  lake:
    t.parquet: select * from (values (1, (125)::bigint), (2, (201)::bigint)) x(id, v)
  entry: { columns: { v: { expression: { source: "{column} * 100 -- to cents" } } } }
  expect: { verdict: different, changed: 1 }

- id: expression-in-lake
  rule: An expression converts the lake
  mart: mysql
  setup: |-
    create table t (id int primary key, v varchar(9));
    insert into t values (1, 'AB');
  lake:
    t.parquet: select * from (values (1, ('x-ab')::varchar)) x(id, v)
  entry: { columns: { v: { expression: { target: "upper(substr(v, 3))" } } } }
  expect: { verdict: equal }

- id: bad-expression
  rule: SQL that fails is never a pass
  mart: postgres
  setup: |-
    create table t (id int primary key, v int);
    insert into t values (1, 1);
  lake:
    t.parquet: select * from (values (1, (1)::int)) x(id, v)
  entry: { columns: { v: { expression: { source: nope(v) } } } }
  expect: { verdict: unverified, says: nope }

- id: unfit-tolerance
  rule: An option that cannot apply is an error
  mart: postgres
  setup: |-
    create table t (id int primary key, v text);
    insert into t values (1, 'a');
  lake:
    t.parquet: select * from (values (1, ('a')::varchar)) x(id, v)
  entry: { columns: { v: { tolerance: 1 } } }
  expect: { verdict: unverified, says: "`tolerance`" }

- id: zone-applied
  rule: Under timezone, an unshifted copy differs
  mart: postgres
  setup: |-
    create table t (id int primary key, v timestamp);
    insert into t values (1, '2024-01-15 12:00');
  lake:
    t.parquet: select * from (values (1, ('2024-01-15 12:00:00')::timestamp)) x(id, v)
  entry: { columns: { v: { timezone: Europe/Berlin } } }
  expect: { verdict: different, changed: 1 }

- id: zone-changes
  rule: The repeated and the skipped hour
  mart: postgres
  setup: |-
    create table t (id int primary key, v timestamp);
    insert into t values (1, '2024-10-27 02:30'), (2, '2024-10-27 02:30'), (3, '2024-03-31 02:30'), (4, '2024-10-27 02:30');
  lake:
    t.parquet: select * from (values (1, ('2024-10-27 00:30:00+00')::timestamptz), (2, ('2024-10-27 01:30:00+00')::timestamptz), (3, ('2024-03-31 01:30:00+00')::timestamptz), (4, ('2024-10-27 02:30:00+00')::timestamptz)) x(id, v)
  entry: { columns: { v: { timezone: Europe/Berlin } } }
  expect: { verdict: different, changed: 1 }

- id: zone-named
  rule: The zone behind a shift is named
  mart: mysql
  setup: |-
    create table t (id int primary key, v datetime);
    insert into t values (1, '2024-01-15 12:00'), (2, '2024-07-15 12:00'), (3, '2024-03-20 12:00');
  lake:
    t.parquet: select * from (values (1, ('2024-01-15 17:00:00')::timestamp), (2, ('2024-07-15 16:00:00')::timestamp), (3, ('2024-03-20 16:00:00')::timestamp)) x(id, v)
  expect:
    {
      verdict: different,
      changed: 3,
      cause: timezone_shift,
      says: "3 of 3 `v` values are 4 or 5 hours later, following America/New_York",
    }

- id: line-fitted
  rule: scaled fits a factor and an offset
  mart: postgres
  setup: |-
    create table t (id int primary key, v numeric(6,1));
    insert into t values (1, 0), (2, 100), (3, 37), (4, -40);
  lake:
    t.parquet: select * from (values (1, (32)::decimal(6,1)), (2, (212)::decimal(6,1)), (3, (98.6)::decimal(6,1)), (4, (-40)::decimal(6,1))) x(id, v)
  expect: { verdict: different, changed: 3, cause: scaled, says: lake = 1.8 × mart + 32 }

- id: rounded-factor
  rule: scaled allows for rounding
  mart: postgres
  setup: |-
    create table t (id int primary key, v numeric(8,2));
    insert into t values (1, 10.01), (2, 25.55), (3, 99.99), (4, 3.33), (5, 1234.56), (6, 70.07), (7, 8.8);
  lake:
    t.parquet: select * from (values (1, (11.91)::decimal(8,2)), (2, (30.40)::decimal(8,2)), (3, (118.99)::decimal(8,2)), (4, (3.96)::decimal(8,2)), (5, (1469.13)::decimal(8,2)), (6, (83.38)::decimal(8,2)), (7, (10.47)::decimal(8,2))) x(id, v)
  expect: { verdict: different, changed: 7, cause: scaled, says: lake = 1.19 × mart }

- id: saturated
  rule: Values that stop at the limit overflowed
  mart: postgres
  setup: |-
    create table t (id int primary key, v bigint);
    insert into t values (1, 3000000000);
  lake:
    t.parquet: select * from (values (1, (2147483647)::integer)) x(id, v)
  expect: { verdict: different, changed: 1, cause: overflow }

- id: nulled-overflow
  rule: Values that became NULL for their size overflowed
  mart: postgres
  setup: |-
    create table t (id int primary key, v bigint);
    insert into t values (1, 3000000000);
  lake:
    t.parquet: select * from (values (1, (null)::integer)) x(id, v)
  expect: { verdict: different, changed: 1, cause: overflow }

- id: fitted-stand-in
  rule: One value for every NULL is a stand-in
  mart: postgres
  setup: |-
    create table t (id int primary key, v text);
    insert into t values (1, null), (2, null);
  lake:
    t.parquet: select * from (values (1, ('tbd')::varchar), (2, ('tbd')::varchar)) x(id, v)
  expect: { verdict: different, changed: 2, cause: null_replaced }

- id: percent-sum
  rule: Statistics honour a percentage
  mart: postgres
  setup: |-
    create table t (id int primary key, v int);
    insert into t values (1, 100), (2, -100);
  lake:
    t.parquet: select * from (values (1, (110)::int), (2, (-90)::int)) x(id, v)
  entry: { columns: { v: { tolerance: 10% } } }
  expect: { verdict: equal }

- id: where
  rule: where filters each side in its own SQL
  mart: mysql
  setup: |-
    create table t (id int primary key, v int, day date);
    insert into t values (1, 10, '2024-01-01'), (2, 20, '2024-01-01'), (3, 30, '2024-01-02');
  lake:
    t.parquet: select * from (values (1, 10, date '2024-01-01'), (2, 20, date '2024-01-01'), (9, 0, date '2024-01-02')) x(id, v, day)
  entry: { where: { source: "`id` < 3", target: day < '2024-01-02' } }
  expect: { verdict: equal, source: 2 }

- id: where-or
  rule: A filter with OR does not widen the fetch of a bucket
  mart: postgres
  setup: |-
    create table t (id int primary key, v int, day date);
    insert into t values (1, 10, '2024-01-01'), (2, 20, '2024-01-01'), (3, 30, '2024-01-02');
  lake:
    t.parquet: select * from (values (1, 11, date '2024-01-01'), (3, 30, date '2024-01-02')) x(id, v, day)
  entry: { where: id = 1 or id = 3 }
  expect: { verdict: different, changed: 1, source: 2 }

- id: query
  rule: A query stands in for a table
  mart: postgres
  setup: |-
    create table t (id int primary key, v int, day date);
    insert into t values (1, 10, '2024-01-01'), (2, 20, '2024-01-01'), (3, 30, '2024-01-02');
  lake:
    t.parquet: select * from (values (date '2024-01-01', 30), (date '2024-01-02', 30)) x(day, total)
  entry: { query: { source: "select day, sum(v) as total from t group by day;" }, key: [day] }
  expect: { verdict: equal }

- id: query-in-lake
  rule: A query may read the tables of the lake
  mart: mysql
  setup: |-
    create table t (id int primary key, v int, day date);
    insert into t values (1, 10, '2024-01-01'), (2, 20, '2024-01-01'), (3, 30, '2024-01-02');
  lake:
    t.parquet: select * from (values (1, 10, date '2024-01-01', 0), (2, 20, date '2024-01-01', 0), (3, 30, date '2024-01-02', 0), (4, 0, date '2024-01-02', 1)) x(id, v, day, test)
  entry: { query: { target: "select id, v, day from t where test = 0" } }
  expect: { verdict: equal }

- id: computed-column
  rule: A column may exist only as an expression
  mart: postgres
  setup: |-
    create table t (id int primary key, v int, day date);
    insert into t values (1, 10, '2024-01-01'), (2, 20, '2024-01-01'), (3, 30, '2024-01-02');
  lake:
    t.parquet: select * from (values (1, 10, date '2024-01-01', 11), (2, 20, date '2024-01-01', 22), (3, 30, date '2024-01-02', 0)) x(id, v, day, both_)
  entry: { columns: { both_: { expression: { source: id + v } } } }
  expect: { verdict: different, changed: 1 }

- id: ignore
  rule: An ignored column need not be in the lake
  mart: postgres
  setup: |-
    create table t (id int primary key, v int, day date);
    insert into t values (1, 10, '2024-01-01'), (2, 20, '2024-01-01'), (3, 30, '2024-01-02');
  lake:
    t.parquet: select * from (values (1, 10), (2, 20), (3, 30)) x(id, v)
  entry: { columns: { d*: { ignore: not migrated } } }
  expect: { verdict: equal }

- id: unknown-column
  rule: An option for a column that does not exist is never a pass
  mart: postgres
  setup: |-
    create table t (id int primary key, v int, day date);
    insert into t values (1, 10, '2024-01-01'), (2, 20, '2024-01-01'), (3, 30, '2024-01-02');
  lake:
    t.parquet: select * from (values (1, 10, date '2024-01-01')) x(id, v, day)
  entry: { columns: { dya: { ignore: typo } } }
  expect: { verdict: unverified, says: Did you mean `day` }

- id: by-type
  rule: Options apply to a whole type, and a column overrides them
  mart: postgres
  setup: |-
    create table t (id int primary key, a text, b text);
    insert into t values (1, 'x', 'x'), (2, 'y', 'y');
  lake:
    t.parquet: select * from (values (1, 'X', 'x'), (2, 'y', 'Y')) x(id, a, b)
  entry: { types: { text: { ignore_case: true } }, columns: { b: { ignore_case: false } } }
  expect: { verdict: different, changed: 1 }

- id: loose-key
  rule: Options apply to keys
  mart: postgres
  setup: |-
    create table t (k text primary key, v int);
    insert into t values ('a', 1), ('b', 2);
  lake:
    t.parquet: select * from (values ('A ', 1), ('B', 3)) x(k, v)
  entry: { columns: { k: { ignore_case: true, trim: true } } }
  expect: { verdict: different, changed: 1, missing: 0, extra: 0 }

- id: keyless-tolerance
  rule: Close rows pair in the best way, not the first
  mart: postgres
  setup: |-
    create table t (a int, b int);
    insert into t values (1, 5), (2, 3);
  lake:
    t.parquet: select * from (values (1, 4), (2, 6)) x(a, b)
  entry: { types: { integer: { tolerance: 1 } } }
  expect: { verdict: equal }

- id: unique-key
  rule: A unique NOT NULL index is the key; a nullable one is not
  mart: mysql
  setup: |-
    create table t (a int unique, b int not null unique, v int);
    insert into t values (1, 1, 1);
  lake:
    t.parquet: select * from (values (2, 1, 1)) x(a, b, v)
  expect: { verdict: different, changed: 1 }

- id: repeated-key
  rule: Equal rows cancel before the rest pair
  mart: postgres
  setup: |-
    create table t (k int, v int);
    insert into t values (1, 1), (1, 2), (1, 3);
  lake:
    t.parquet: select * from (values (1, 3), (1, 9)) x(k, v)
  entry: { key: [k] }
  expect: { verdict: different, changed: 1, missing: 1, extra: 0 }

- id: extreme-keys
  rule: Keys may span the whole range of BIGINT
  mart: postgres
  setup: |-
    create table t (k bigint primary key, v int);
    insert into t values (-9223372036854775808, 1), (-1, 1), (0, 1), (9223372036854775807, 1);
  lake:
    t.parquet: select * from (values ((-9223372036854775808)::bigint, 2), (-1, 2), (0, 1), (9223372036854775807, 2), (null, 1)) x(k, v)
  expect: { verdict: different, changed: 3, extra: 1 }

- id: invisible-column
  rule: An INVISIBLE column is still data
  mart: mysql
  setup: |-
    create table t (id int primary key, v int invisible);
    insert into t (id, v) values (1, 5);
  lake:
    t.parquet: select * from (values (1, 6)) x(id, v)
  expect: { verdict: different, changed: 1 }

- id: change-log
  rule: latest_by reduces a change log to its current rows
  mart: postgres
  setup: |-
    create table t (id int primary key, v int, day date);
    insert into t values (1, 10, '2024-01-01'), (2, 20, '2024-01-01'), (3, 30, '2024-01-02');
  lake:
    t.parquet: select * from (values (1, 9, date '2024-01-01', 1, 'I'), (1, 10, date '2024-01-01', 10, 'U'), (1, 10, date '2024-01-01', 10, 'U'), (2, 20, date '2024-01-01', 2, 'I'), (3, 30, date '2024-01-02', 3, 'I'), (4, 0, date '2024-01-02', 4, 'I'), (4, 0, date '2024-01-02', 5, 'D')) x(id, v, day, seq, op)
  entry: { latest_by: seq, deleted_when: op = 'D' }
  expect: { verdict: equal, target: 3 }

- id: change-log-stale
  rule: An older state does not pass for the latest
  mart: postgres
  setup: |-
    create table t (id int primary key, v int, day date);
    insert into t values (1, 10, '2024-01-01'), (2, 20, '2024-01-01'), (3, 30, '2024-01-02');
  lake:
    t.parquet: select * from (values (1, 10, date '2024-01-01', 1, 'I'), (1, 9, date '2024-01-01', 2, 'U'), (2, 20, date '2024-01-01', 2, 'I'), (3, 30, date '2024-01-02', 3, 'I'), (3, 30, date '2024-01-02', 4, 'D')) x(id, v, day, seq, op)
  entry: { latest_by: seq, deleted_when: op = 'D' }
  expect: { verdict: different, changed: 1, missing: 1 }

- id: change-log-tie
  rule: A tie for the latest row is never a pass
  mart: postgres
  setup: |-
    create table t (id int primary key, v int, day date);
    insert into t values (1, 10, '2024-01-01'), (2, 20, '2024-01-01'), (3, 30, '2024-01-02');
  lake:
    t.parquet: select * from (values (1, 10, date '2024-01-01', 1, 'I'), (1, 10, date '2024-01-01', 1, 'D'), (2, 20, date '2024-01-01', 2, 'I'), (3, 30, date '2024-01-02', 3, 'I')) x(id, v, day, seq, op)
  entry: { latest_by: seq, deleted_when: op = 'D' }
  expect: { verdict: unverified, says: cannot tell }

- id: change-log-csv
  rule: In a text file, 10 is later than 9
  mart: postgres
  setup: |-
    create table t (id int primary key, v int, day date);
    insert into t values (1, 10, '2024-01-01'), (2, 20, '2024-01-01'), (3, 30, '2024-01-02');
  files:
    t.csv: |
      id,v,day,seq,op
      1,10,2024-01-01,10,U
      1,9,2024-01-01,9,I
      2,20,2024-01-01,1,I
      3,30,2024-01-02,2,I
  entry: { latest_by: seq, deleted_when: op = 'D' }
  expect: { verdict: equal }

- id: statistics-only
  rule: Without rows, the best verdict is consistent
  mart: postgres
  setup: |-
    create table t (id int primary key, v int, day date);
    insert into t values (1, 10, '2024-01-01'), (2, 20, '2024-01-01'), (3, 30, '2024-01-02');
  lake:
    t.parquet: select * from (values (1, 10, date '2024-01-01'), (2, 30, date '2024-01-01'), (3, 20, date '2024-01-02')) x(id, v, day)
  entry: { checks: [schema, statistics] }
  expect: { verdict: consistent }

- id: group-by
  rule: group_by finds what whole-table statistics miss
  mart: mysql
  setup: |-
    create table t (id int primary key, v int, day date);
    insert into t values (1, 10, '2024-01-01'), (2, 20, '2024-01-01'), (3, 30, '2024-01-02');
  lake:
    t.parquet: select * from (values (1, 10, date '2024-01-01'), (2, 30, date '2024-01-01'), (3, 20, date '2024-01-02')) x(id, v, day)
  entry: { checks: [statistics], group_by: [day] }
  expect: { verdict: different, says: in 2 of 2 groups }

- id: statistics-exact
  rule: Statistics are exact by default
  mart: postgres
  setup: |-
    create table t (id int primary key, v int, day date);
    insert into t values (1, 10, '2024-01-01'), (2, 20, '2024-01-01'), (3, 30, '2024-01-02');
  lake:
    t.parquet: select * from (values (1, 10, date '2024-01-01'), (2, 21, date '2024-01-01'), (3, 30, date '2024-01-02')) x(id, v, day)
  entry: { checks: [statistics] }
  expect: { verdict: different, says: sum }

- id: statistics-tolerance
  rule: A statistics tolerance accepts a near sum
  mart: postgres
  setup: |-
    create table t (id int primary key, v int, day date);
    insert into t values (1, 10, '2024-01-01'), (2, 20, '2024-01-01'), (3, 30, '2024-01-02');
  lake:
    t.parquet: select * from (values (1, 10, date '2024-01-01'), (2, 21, date '2024-01-01'), (3, 30, date '2024-01-02')) x(id, v, day)
  entry: { checks: [statistics], statistics_tolerance: { sum: 2% } }
  expect: { verdict: consistent }

- id: statistics-options
  rule: Statistics honour column options
  mart: postgres
  setup: |-
    create table t (id int primary key, v int, day date);
    insert into t values (1, 10, '2024-01-01'), (2, 20, '2024-01-01'), (3, 30, '2024-01-02');
  lake:
    t.parquet: select * from (values (1, 10, date '2024-01-01'), (2, 21, date '2024-01-01'), (3, 30, date '2024-01-02')) x(id, v, day)
  entry: { checks: [statistics], columns: { v: { tolerance: 1 } } }
  expect: { verdict: consistent }

- id: totals
  rule: Control totals reconcile exactly, whatever the tolerance
  mart: mysql
  setup: |-
    create table t (id int primary key, v int, day date);
    insert into t values (1, 10, '2024-01-01'), (2, 20, '2024-01-01'), (3, 30, '2024-01-02');
  lake:
    t.parquet: select * from (values (1, 10, date '2024-01-01'), (2, 21, date '2024-01-01'), (3, 30, date '2024-01-02')) x(id, v, day)
  entry: { columns: { v: { tolerance: 1 } }, totals: { by: [day], sum: [v] } }
  expect: { verdict: different, changed: 0, says: "in 1 of 2 groups; overall, lake minus mart is 1" }

- id: totals-of-floats
  rule: Floats are totalled as the decimals that they print as
  mart: postgres
  setup: |-
    create table t (id int primary key, v numeric);
    insert into t values (1, 0.1), (2, 0.2);
  lake:
    t.parquet: select * from (values (1, '0.1'::double), (2, '0.2'::double)) x(id, v)
  entry: { totals: { sum: [v] } }
  expect: { verdict: equal }

- id: derived-partitions
  rule: A lost day is found under year= and month= folders
  mart: postgres
  setup: |-
    create table t (id int primary key, v int, day date);
    insert into t values (1, 10, '2024-01-01'), (2, 20, '2024-01-01'), (3, 30, '2024-01-02');
  lake:
    t/year=2024/dom=01/p.parquet: select * from (values (1, 10, date '2024-01-01'), (2, 20, date '2024-01-01')) x(id, v, day)
  expect: { verdict: different, missing: 1, cause: missing_partition }

- id: partition-text
  rule: Partition values keep their zeros and escapes
  mart: postgres
  setup: |-
    create table t (id int primary key, code text);
    insert into t values (1, '007'), (2, 'a/b c'), (3, 'NULL');
  lake:
    t/code=007/p.parquet: select 1 as id
    t/code=a%2Fb%20c/p.parquet: select 2 as id
    t/code=NULL/p.parquet: select 3 as id
  expect: { verdict: equal }

- id: partition-stored-too
  rule: A stored column may agree with its path in another spelling
  mart: postgres
  setup: |-
    create table t (id int primary key, v int, day date);
    insert into t values (1, 10, '2024-01-01'), (2, 20, '2024-01-01'), (3, 30, '2024-01-02');
  lake:
    t/v=010/p.parquet: select 1 as id, 10 as v, date '2024-01-01' as day
    t/v=20/p.parquet: select 2 as id, 20 as v, date '2024-01-01' as day
    t/v=30/p.parquet: select 3 as id, 30 as v, date '2024-01-02' as day
  expect: { verdict: equal }

- id: partition-rounded
  rule: A path is not rounded to agree with the file
  mart: postgres
  setup: |-
    create table t (id int primary key, v int, day date);
    insert into t values (1, 10, '2024-01-01'), (2, 20, '2024-01-01'), (3, 30, '2024-01-02');
  lake:
    t/v=10.4/p.parquet: select 1 as id, 10 as v, date '2024-01-01' as day
  expect: { verdict: unverified }

- id: column-added
  rule: A column that older files lack is NULL there
  mart: postgres
  setup: |-
    create table t (id int primary key, v int);
    insert into t values (1, null), (2, 5);
  lake:
    t/a.parquet: select 1 as id
    t/b.parquet: select 5 as "V", 2::bigint as id
  expect: { verdict: equal, says: absent from 1 file }

- id: mixed-formats
  rule: One table may hold Parquet, CSV and JSONL
  mart: postgres
  setup: |-
    create table t (id int primary key, v int, day date);
    insert into t values (1, 10, '2024-01-01'), (2, 20, '2024-01-01'), (3, 30, '2024-01-02');
  lake:
    t/a.parquet: select 1 as id, 10 as v, date '2024-01-01' as day
  files:
    t/b.csv: |
      v,id,day
      20.0,2,2024-01-01
    t/c.jsonl: |
      {"id": 3, "v": 3e1, "day": "2024-01-02"}
    t/_SUCCESS: ""
  expect: { verdict: equal }

- id: unknown-file
  rule: A file that may hold rows is never left out
  mart: postgres
  setup: |-
    create table t (id int primary key, v int, day date);
    insert into t values (1, 10, '2024-01-01'), (2, 20, '2024-01-01'), (3, 30, '2024-01-02');
  lake:
    t/a.parquet: select 1 as id, 10 as v, date '2024-01-01' as day
  files:
    t/b.orc: ORC
  expect: { verdict: unverified, says: b.orc }

- id: two-candidates
  rule: Two files of one name are an error
  mart: postgres
  setup: |-
    create table t (id int primary key, v int, day date);
    insert into t values (1, 10, '2024-01-01'), (2, 20, '2024-01-01'), (3, 30, '2024-01-02');
  lake:
    t.parquet: select * from (values (1, 10, date '2024-01-01')) x(id, v, day)
  files:
    t.csv: |
      id
  expect: { verdict: unverified, says: t.csv and t.parquet }

- id: empty-array-as-text
  rule: PostgreSQL's spelling of an empty array is one in a text file
  mart: postgres
  setup: create table t (id int primary key, v int[]); insert into t values (1, '{}'), (2, '{}'), (3, '{1}')
  files: { t.csv: "id,v\n1,{}\n2,[]\n3,{}\n" }
  expect: { verdict: different, changed: 1 }
