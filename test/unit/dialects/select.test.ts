import { parse } from '@polyglot-sql/sdk';
import { describe, expect, it } from 'vitest';
import { allRows, anyOf, oneIf, type Select, subquery } from '../../../engines/sql/select.ts';
import { DIALECTS, standard } from './dialects.ts';

const GROUPED: Select = {
  columns: ['count(*)', { value: 'a + 1', name: 'b' }],
  relation: 't',
  filters: ['a > 0', '(c = 1 OR c = 2)'],
  groupBy: ['a + 1', 'c'],
  having: 'count(*) > 1',
  orderBy: [{ descending: 'count(*)' }, 'c'],
  limit: 5,
};

const part = (table: string): Select => ({ ...allRows(table), columns: [{ value: 'a', name: 'n' }] });

const NESTED: Select = {
  ...subquery('parts', part('t'), part('u')),
  columns: ['n', { value: { ...allRows('v'), columns: ['max(a)'] }, name: 'most' }],
};

it('standard SQL repeats expressions, and fetches the first rows', () => {
  expect(standard.render(GROUPED)).toBe(
    'SELECT count(*), a + 1 AS b FROM t WHERE a > 0 AND (c = 1 OR c = 2) GROUP BY a + 1, c HAVING count(*) > 1 ORDER BY count(*) DESC, c FETCH FIRST 5 ROWS ONLY',
  );
});

it('conditions combine, and none holds for no row', () => {
  expect([anyOf(['a', 'b']), anyOf([]), oneIf('a')]).toEqual(['(a OR b)', '(1 = 0)', 'CASE WHEN a THEN 1 ELSE 0 END']);
});

describe.each(Object.entries(DIALECTS))('%s', (_, dialect) => {
  it('names selected expressions by their place, and has LIMIT', () => {
    expect(dialect.render(GROUPED)).toBe(
      'SELECT count(*), a + 1 AS b FROM t WHERE a > 0 AND (c = 1 OR c = 2) GROUP BY 2, c HAVING count(*) > 1 ORDER BY 1 DESC, c LIMIT 5',
    );
  });

  it('leaves out empty clauses, but not a limit of zero', () => {
    const bare = { ...allRows('t'), columns: ['a'], groupBy: [], orderBy: [], ranges: 4 };
    expect(dialect.render(bare)).toBe('SELECT a FROM t');
    expect(dialect.render({ ...bare, limit: 0 })).toBe('SELECT a FROM t LIMIT 0');
  });

  it('nests selects as values and as a union', () => {
    expect(dialect.render(NESTED)).toBe(
      'SELECT n, (SELECT max(a) FROM v) AS most FROM (SELECT a AS n FROM t UNION ALL SELECT a AS n FROM u) parts',
    );
  });

  it('never names a place within a window, where it would be a constant', () => {
    const place = dialect.window({ numbering: 'RANK', partitionBy: ['a'], orderBy: ['a', { descending: 'b' }] });
    expect(dialect.render({ ...allRows('t'), columns: ['a', place] })).toBe(
      'SELECT a, RANK() OVER (PARTITION BY a ORDER BY a, b DESC) FROM t',
    );
  });

  it("writes what a parser of its SQL accepts, even around a user's comment", () => {
    const commented = { ...GROUPED, filters: [dialect.userSql('a > 0 -- recent'), dialect.isNull('c')] };
    const constant = { ...allRows(dialect.oneRow), columns: [dialect.filler(3), dialect.literal("it's \\")] };
    const parses = (select: Select) => parse(dialect.render(select), dialect.name).success;
    expect([commented, constant, NESTED].map(parses)).toEqual([true, true, true]);
    expect(parses({ ...GROUPED, filters: ['(a > 0 -- recent)'] })).toBe(false);
  });
});
