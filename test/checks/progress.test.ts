import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Progress } from '../../checks/progress.ts';
import { createMart, services } from '../support/marts.ts';
import { Project } from '../support/project.ts';

const ROWS = 'select i::int as id, 1 as fee from generate_series(1, 4000) r(i)';

describe.skipIf(!services.postgres)('the rows that progress expects', () => {
  it('are those that will be read', async () => {
    const mart = await createMart('postgres');
    onTestFinished(() => mart.end());
    await mart.run(`create table t as ${ROWS}; alter table t add primary key (id); analyze t`);
    const project = new Project();
    await project.parquet('t.parquet', ROWS);
    const entered = vi.spyOn(Progress.prototype, 'enterSlice');
    onTestFinished(() => entered.mockRestore());
    const expected = async (entry, options = {}) => {
      entered.mockClear();
      const { verdict } = await project.compare(mart.connection, entry, options);
      expect(verdict).not.toBe('unverified');
      // Every other call leaves the slice.
      return entered.mock.calls.filter((_, at) => at % 2 === 0).map(([, rows]) => rows);
    };

    expect(await expected({})).toEqual([4000]);
    expect(await expected({ where: 'id < 100' })).toEqual([undefined]);
    const [first, second] = await expected({ slices: 2 }, { full: true });
    expect([first + second, entered.mock.calls[2][0]]).toEqual([4000, { number: 2, of: 2 }]);

    await expected({}, { reuseFromBytes: 0 });
    await mart.run('update t set fee = 2 where id = 7');
    const [changed] = await expected({}, { reuseFromBytes: 0 });
    expect(changed).toBeGreaterThan(0);
    expect(changed).toBeLessThan(400);
  });
});
