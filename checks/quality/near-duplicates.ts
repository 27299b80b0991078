import { onBothSides, SIDES, type SideName } from '../../catalog/rules.ts';
import { say } from '../../catalog/sentence.ts';
import { plural } from '../../cutover/wording.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { pathLiteral } from '../../engines/lake/part.ts';
import { BlockWriter } from '../../engines/lines.ts';
import { newFile } from '../../engines/scratch.ts';
import { findDuplicates } from '../../tools/linkage/duplicates.ts';
import { sourceOf, type Workbench } from '../../tools/workbench.ts';
import { Cells, underMartNames } from './copy.ts';
import { namesOf, type Probe, type RuleInput } from './probe.ts';
import type { TestOf } from './row-rules.ts';

/** Each row of a group but one counts. It is inherited if the mart has it in one group with another of them. */
export function nearDuplicates(subject: RuleInput, { settings }: TestOf<'duplicates'>): Probe {
  const { key, sides, columns, folder } = subject.comparison;
  if (key.length === 0) throw new Unverifiable('The rule `duplicates` needs a key, and the table has none. Set `key`.');
  const id = onBothSides(() => key.map(({ name }) => name));

  const writeGroups = async (bench: Workbench, side: SideName, writer: BlockWriter, as: SideName[]): Promise<void> => {
    const source = sourceOf(side === 'source' ? 'the mart' : 'the lake', underMartNames(side, sides[side], columns));
    const { table } = await findDuplicates(bench, source, { ...settings, id });
    const cells = new Cells(side, new Map(key.map((column, at) => [column, at])));
    for await (const page of bench.pages(table, 'rowid, to_json(ids)')) {
      for (const [bunch, members] of page) {
        for (const member of JSON.parse(members as string) as string[]) {
          cells.row = key.length > 1 ? JSON.parse(member) : [member];
          for (const own of as)
            writer.write(`${JSON.stringify({ side: own, bunch, id: cells.id(key), shown: cells.shown(key) })}\n`);
        }
      }
    }
  };

  return {
    violations: async (_, bench) => {
      const writer = new BlockWriter(newFile(folder));
      // What the finder learns depends on spelling, so two runs could part on rows that are equal.
      if (subject.rowsAreEqual) await writeGroups(bench, 'source', writer, [...SIDES]);
      else for (const side of SIDES) await writeGroups(bench, side, writer, [side]);
      await bench.create(
        'grouped',
        `FROM read_json(${pathLiteral(writer.flush())}, format = 'newline_delimited', hive_partitioning = false,
          columns = {side: 'VARCHAR', bunch: 'VARCHAR', id: 'VARCHAR', shown: 'VARCHAR'})`,
      );
      return {
        select: `SELECT id, shown, (earlier > 0)::INTEGER AS mart, 1 AS lake FROM (
            SELECT l.id, l.shown, l.bunch, m.id IS NULL AS is_new,
              row_number() OVER (PARTITION BY l.bunch, coalesce(m.bunch, l.id) ORDER BY length(l.id), l.id) - 1 AS earlier
            FROM grouped l LEFT JOIN grouped m ON m.side = 'source' AND m.id = l.id WHERE l.side = 'target')
          QUALIFY row_number() OVER (PARTITION BY bunch ORDER BY earlier, is_new, length(id), id) > 1`,
        describe: (count) => say`${namesOf(subject)} nearly repeats another row's in ${plural(count, 'row')}`,
      };
    },
  };
}
