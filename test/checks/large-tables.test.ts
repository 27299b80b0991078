import { describe, expect, it } from 'vitest';
import { compareQueries, errorsOf, messagesOf } from '../support/project.ts';

describe.each(['stream', 'fingerprint'])('a table beyond one partition of memory, by %s', (strategy) => {
  const rows = 'select i as id, md5(i::text) || md5((-i)::text) as v from range(150000) r(i)';
  const edited = `select id, if(id % 1000 = 0, 'x', v) as v from (${rows}) where id not between 5001 and 5100 union all (${rows} where i between 1 and 7)`;

  it.each([
    ['in the same order', edited, { key: ['id'] }, { missing: 100, extra: 7, changed: 150 }],
    ['shuffled', `from (${edited}) order by hash(id)`, { key: ['id'] }, { missing: 100, extra: 7, changed: 150 }],
    ['shuffled and without a key', `from (${edited}) order by hash(id)`, {}, { missing: 250, extra: 157, changed: 0 }],
    [
      'with every row changed',
      `select id, v || '!' as v from (${rows})`,
      { key: ['id'] },
      { missing: 0, extra: 0, changed: 150_000 },
    ],
    [
      'shuffled, under a primary key',
      `from (${edited}) order by hash(id)`,
      { primary: true },
      { missing: 100, extra: 7, changed: 150 },
    ],
    ['loaded twice', `${rows} union all ${rows}`, { key: ['id'] }, { missing: 0, extra: 150_000, changed: 0 }],
  ])('%s', async (_, lake, { primary, ...entry }, counts) => {
    const table = await compareQueries(`${rows}${primary ? '; alter table t add primary key (id)' : ''}`, lake, {
      ...entry,
      strategy,
      checks: ['rows'],
    });
    expect(table.rows, messagesOf(table)).toMatchObject(counts);
    expect(table.method.strategy).toBe(strategy);
    const copies = errorsOf(table).find(({ cause }) => cause === 'duplicate_load')?.count ?? 0;
    expect(copies).toBe(counts.extra === 157 ? 7 : counts.extra);
  });
});

describe('a large table whose every row was converted, in another order', () => {
  // A row every 100 seconds, through both changes of the clock in 2021.
  const rows = `select i as id, timestamp '2021-01-01' + to_seconds(100 * i) as seen, ['M', 'F'][i % 2 + 1] as code,
    (i % 1000 / 100)::decimal(9, 2) as amount from range(300000) r(i)`;
  const compare = (columns, entry = {}) =>
    compareQueries(rows, `select * replace (${columns}) from (${rows}) order by hash(id)`, {
      key: ['id'],
      checks: ['rows'],
      ...entry,
    });

  it('differs only where a fault was planted, and says what the tolerance let through', async () => {
    const table = await compare(
      `if(id = 7, seen::timestamptz, timezone('Europe/Berlin', seen)) as seen,
       if(id = 8, code, if(code = 'M', 'male', 'female')) as code,
       (amount + if(id % 3 = 0, -0.001, 0.005) + if(id = 10, 0.0001, 0))::decimal(12, 4) as amount`,
      {
        columns: {
          seen: { timezone: 'Europe/Berlin' },
          code: { map: { M: 'male', F: 'female' } },
          amount: { tolerance: 0.005 },
        },
      },
    );
    expect(table.rows).toMatchObject({ changed: 3, missing: 0, extra: 0 });
    expect(table.changedCells).toEqual({ seen: 1, code: 1, amount: 1 });
    expect(table.absorbed).toEqual({ amount: { cells: 299_999, net: '899.995', gross: '1099.995' } });
  });

  it('has exact counts, amounts and causes when nothing was declared', async () => {
    const table = await compare(`timezone('America/Chicago', seen) as seen, amount + 0.25 as amount`);
    expect(table.rows).toMatchObject({ changed: 300_000, missing: 0, extra: 0 });
    expect(errorsOf(table)).toMatchObject([
      { column: 'seen', cause: 'timezone_shift', count: 300_000, suggestion: 'timezone: America/Chicago' },
      { column: 'amount', cause: 'scaled', count: 300_000, amount: '75000' },
    ]);
  });

  it('has advice that holds for the cells that were only counted, with their faults apart', async () => {
    const table = await compare(
      `timezone('America/Chicago', seen) + to_hours(if(id % 100000 = 99999, 2, 0)) as seen,
       amount + if(id = 299999, 0, 0.25) as amount`,
    );
    expect(errorsOf(table).map(({ column, count, suggestion }) => [column, count, suggestion])).toEqual([
      ['seen', 299_997, 'timezone: America/Chicago'],
      ['seen', 3, undefined],
      ['amount', 299_999, undefined],
    ]);
  });
});

describe('36 MB of rows on each side under one key', () => {
  const rows = (tail) => `select 1 as k, repeat(md5(i::text), 128) || '${tail}' as v from range(9000) r(i)`;
  const entry = { key: ['k'], checks: ['rows'], columns: { v: { trim: true } } };

  it('are equal if each has its like', async () => {
    expect((await compareQueries(rows(''), `${rows(' ')} order by v`, entry)).verdict).toBe('equal');
  });

  it('are refused by their size if none has', async () => {
    const table = await compareQueries(rows(''), rows('x'), entry);
    expect(table.verdict).toBe('unverified');
    expect(messagesOf(table)).toContain('More than the limit of 64 MiB of unequal rows share one key.');
  });
});
