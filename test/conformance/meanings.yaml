# Types that are compared by meaning, through JDBC too. The fields are described in cases.ts.

- id: ranges
  rule: Ranges are the same when they hold the same values
  mart: postgres
  setup: |-
    create table t (id int primary key, i int4range, d daterange, n numrange, m int8multirange, z tstzrange);
    insert into t values
      (1, '[1,5)', '[2024-02-01,2024-03-01)', '[1.50,)', '{[1,3),[7,9)}', '[2024-01-01 00:00+00,)'),
      (2, 'empty', '(,)', 'empty', '{}', null),
      (3, '[1,5)', null, '[1,5)', null, null);
  lake:
    t.parquet: >-
      select * from (values
      (1, '[1,4]', '[2024-02-01,2024-02-29]', '[1.5,)', '{[7,8],[1,2]}', '[2024-01-01T05:30+05:30,)'),
      (2, '[3,3)', '(,)', 'empty', '{}', null),
      (3, '[1,5)', null, '[1,4]', null, null)) x(id, i, d, n, m, z)
  expect: { verdict: different, changed: 1, says: "1 of 3 `n` values differ" }

- id: hstore-as-text
  rule: hstore equals its own text in any order, and a NULL value is no word
  mart: postgres
  setup: |-
    create extension hstore;
    create table t (id int primary key, v hstore);
    insert into t values (1, 'size=>L, a=>"x \"y\""'), (2, ''), (3, 'k=>NULL');
  lake:
    t.parquet: select * from (values (1, '"size"=>"L", "a"=>"x \"y\""'), (2, ''), (3, '"k"=>"NULL"')) x(id, v)
  expect: { verdict: different, changed: 1 }
