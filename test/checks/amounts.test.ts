import { expect, it } from 'vitest';
import { errorsOf, Project } from '../support/project.ts';

it('a finding states the exact gross amount of its changed numbers, where it has one that may be shown', async () => {
  const project = new Project();
  const mart = await project.duckMart(`create table t as from (values
    (1, 'a', 90071992547409.93, 5, 'x', 123456789), (2, 'b', 20.10, 6, 'y', 223456789), (3, 'b', 7.00, 7, 'z', 323456789)
  ) x(id, entity, price, units, note, ssn)`);
  await project.parquet(
    't.parquet',
    `from (values (1, 'a', 90071992547412.04, 9, 'q', 0), (2, 'b', 17.03, null, 'y', 223456789), (3, 'b', 8.13, 7, 'z', 323456789))
     x(id, entity, price, units, note, ssn)`,
  );
  const table = await project.compare(mart, { key: ['id'], totals: { by: ['entity'], sum: ['price'] } });
  const amounts = (check) => errorsOf(table, check).map(({ column, count, amount }) => [column, count, amount]);
  expect(amounts('rows')).toEqual([
    ['price', 3, '6.31'],
    ['units', 2, undefined],
    ['note', 1, undefined],
    ['ssn', 1, undefined],
  ]);
  expect(amounts('totals')).toEqual([['price', 2, '4.05']]);
});
