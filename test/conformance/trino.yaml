# How the cases of the other files run through Trino. cases.ts describes their fields.

# What runs unless TRINO_CASES=all is set.
sample:
  mart:
    - decimal-spelling
    - infinite-timestamp
    - mysql-float
    - bits
  lake:
    - finite-far-dates
    - records
    - json-as-map
    - binary
    - column-boundary
    - change-log

# What replaces a part of a case, and why.
departures:
  mart:
    # Values that Trino cannot hold.
    far-dates: &refused
      expect: { verdict: unverified, says: Trino failed }
    far-zoned: *refused
    date-as-midnight: *refused
    numeric-specials: *refused
    long-times: *refused
    zero-dates: *refused
    zero-dates-as-null: *refused
    # Types that the connector cannot read.
    zoned-times: *refused
    negative-scale: *refused
    # Types that the connector alters.
    mysql-float: { expect: { verdict: unverified, says: six digits } }
    bits: &bit
      expect: { verdict: unverified, says: true or false }
    bit-flag: *bit
    times: { expect: { verdict: different, changed: 2 } } # 24:00 arrives a microsecond early
    years: { expect: { verdict: different, says: different kinds } } # as a date
    geometry: { expect: { verdict: different, changed: 1 } } # as bytes
    unmappable-byte: { expect: { verdict: different, cause: encoding } } # as U+FFFD
    # Types that arrive as the server's text, so that other spellings of one value differ.
    intervals: { expect: { verdict: different, changed: 2 } }
    money: { expect: { verdict: different, changed: 2 } }
    inet: { expect: { verdict: equal } }
    records: { expect: { verdict: different, changed: 3 } }
    arrays: { expect: { verdict: different } }
    csv-arrays: { expect: { verdict: different, changed: 2 } }
    empty-array-as-text: { expect: { verdict: different, changed: 2 } }
    sets: { expect: { verdict: different, changed: 3 } }
    ambiguous-number: { expect: { verdict: different, changed: 1 } }
    decimal-option: { expect: { verdict: different, changed: 2 } }
    thousands: { expect: { verdict: different, changed: 3 } }
    # Trino shows no indexes.
    unique-key: { expect: { verdict: different, missing: 1, extra: 1 } }
    # SQL in the config is Trino's.
    where: { entry: { where: { source: '"id" < 3', target: day < '2024-01-02' } } }
  lake:
    far-dates: { impossible: Trino has no infinite dates }
    far-zoned: { impossible: Trino has no infinite timestamps }
    date-as-midnight: { impossible: Trino has no infinite timestamps }
    times: { impossible: Trino has no time 24:00 }
    intervals: { impossible: Trino has no interval of both months and days }
    where: { entry: { where: { source: "`id` < 3", target: day < DATE '2024-01-02' } } }

# What is left of those cases without the values that Trino lacks.
additions:
  - id: finite-far-dates
    rule: Years before 1 and after 9999 keep their place
    mart: postgres
    setup: |-
      create table t (id int primary key, v timestamp);
      insert into t values (1, '0044-03-15 BC'), (2, '0001-12-31 BC'), (3, '12000-01-01'), (4, '0044-03-15'), (5, '2024-05-01 08:30');
    lake:
      t.parquet: select * from (values (1, '0044-03-15 (BC)'::date), (2, '0001-12-31 (BC)'::date), (3, '12000-01-01'::date), (4, '0044-03-15 (BC)'::date), (5, '2024-05-01'::date)) x(id, v)
    expect: { verdict: different, changed: 2 }

  - id: infinite-timestamp
    rule: The timestamp that Trino makes of infinity is never taken for it
    mart: postgres
    setup: |-
      create table t (id int primary key, v timestamp);
      insert into t values (1, '-infinity');
    lake:
      t.parquet: select 1 as id, '171979-04-11 12:04:02.814976'::timestamp as v
    expect: { verdict: unverified, says: garbles infinity }
