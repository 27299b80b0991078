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
