import { mentions } from '../catalog/lineage/formulas.ts';
import { bareName, groupBy, isMarkedBeside } from '../catalog/names.ts';
import { say } from '../catalog/sentence.ts';
import { Unverifiable } from '../engines/errors.ts';
import type { ColumnPairing } from './columns.ts';
import type { Comparison } from './comparison.ts';

/**
 * Files may spell one column in two ways, as `Net-Amt` and `net_amt`. Only one of them is read, so this throws if the
 * other has a value where that has none.
 */
export async function requireWholeColumns({ sides, rules }: Comparison, pairing: ColumnPairing): Promise<void> {
  const { snapshot, rows } = sides.target;
  const { dialect } = snapshot;
  const values = [...pairing.columns.map((column) => column.sides.target), ...pairing.positions].map(
    ({ value }) => value.sql,
  );
  const isRead = (name: string): boolean => [...values, rules.deleted_when ?? ''].some((sql) => mentions(sql, name));
  const spellings = groupBy(snapshot.columns, ({ name }) => bareName(name));
  for (const spare of pairing.extra.filter((column) => !pairing.expected.includes(column))) {
    for (const read of spellings.get(bareName(spare.name)) ?? []) {
      const isLoaders = isMarkedBeside(spare.name, read.name) || isMarkedBeside(read.name, spare.name);
      if (read === spare || isLoaders || !isRead(read.name) || isRead(spare.name)) continue;
      const [isEmpty, isSpareEmpty] = [read, spare].map(({ name }) => dialect.isNull(dialect.quote(name)));
      const filters = [`${isEmpty} AND NOT (${isSpareEmpty})`];
      if ((await snapshot.query({ ...rows, filters, columns: ['1'], limit: 1 })).length === 0) continue;
      throw new Unverifiable(
        say`The lake's ${spare} has values where ${read} has none, so they may be one column in two spellings. If so, join them with coalesce in a target \`expression\` or \`query\`. If not, \`ignore\` the first with a reason.`,
      );
    }
  }
}
