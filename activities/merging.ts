import type { LinkSettings } from '../catalog/linkage.ts';
import type { SideName, Sides } from '../catalog/rules.ts';
import { naturalKey } from '../catalog/table.ts';
import { toLinkSettings, type WrittenLink } from '../config/linkage.ts';
import { type Matches, matchSides } from '../tools/linkage/match.ts';
import { type Contribution, mergeRecords } from '../tools/linkage/merge.ts';
import { copySheet, type Sheet } from '../tools/sheet.ts';
import { columnNamed, type Workbench } from '../tools/workbench.ts';
import { isPersonal, type NamedTable } from './named-tables.ts';

/** The settings for two of several tables. The first goes by the source's names, and all others by the target's. */
export function settingsBetween(
  written: WrittenLink,
  tables: NamedTable[],
  earlier: number,
  later: number,
): LinkSettings {
  const keyOf = (at: number): string[] => naturalKey((tables[at] as NamedTable).table);
  const role: SideName = earlier === 0 ? 'source' : 'target';
  const sided = ({ target, ...rest }: Sides<string[]>): Sides<string[]> => ({
    source: role === 'source' ? rest.source : target,
    target,
  });
  const id = role === 'source' ? written.id : (written.target_id ?? written.id);
  const columns = written.columns.map((attribute) => ({ ...attribute, columns: sided(attribute.columns) }));
  return toLinkSettings({ ...written, id, columns }, { source: keyOf(earlier), target: keyOf(later) });
}

/** `first` is the match of the first two tables. Each further one is matched with all before it. */
export async function mergeTables(
  bench: Workbench,
  tables: NamedTable[],
  written: WrittenLink,
  first: Matches,
  hide?: (text: string) => string,
): Promise<Sheet> {
  const contributions: Contribution[] = [];
  for (const [at, table] of tables.entries()) {
    const pairs: string[] = [];
    for (const [earlier, source] of tables.slice(0, at).entries()) {
      const settings = settingsBetween(written, tables, earlier, at);
      const matches =
        at === 1 ? first : await matchSides(bench, { source, target: table }, settings, `match_${earlier}_${at}`);
      pairs.push(matches.pairs.table);
    }
    const id = settingsBetween(written, tables, 0, at).id[at === 0 ? 'source' : 'target'];
    const sheet = await copySheet(bench, table, {
      table: `merge_${at}`,
      pick: (columns) => columns,
      isPersonal: (name) => isPersonal(table, name),
      id,
    });
    const spelled = (name: string): string => columnNamed(sheet.columns, name, table.label).name;
    const renamed = written.columns.flatMap(({ columns: { source, target } }) =>
      at > 0 && source.length === target.length
        ? target.map((name, slot) => [spelled(name), source[slot] ?? name] as const)
        : [],
    );
    contributions.push({ label: table.label, sheet, id: id.map(spelled), renamed: new Map(renamed), pairs });
  }
  return mergeRecords(bench, contributions, hide);
}
