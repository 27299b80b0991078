import { findTables, type NamedTable } from '../../../activities/named-tables.ts';
import { naturalKey } from '../../../catalog/table.ts';
import { duplicateSettings, toLinkSettings } from '../../../config/linkage.ts';
import { loadConfig } from '../../../config/load.ts';
import { readTableName, readToolSettings } from '../../../config/tool-settings.ts';
import { count, plural } from '../../../cutover/wording.ts';
import { findDuplicates } from '../../../tools/linkage/duplicates.ts';
import { idShower, type LinkOptions, linkFlags } from '../linking.ts';
import { printable, withProgress } from '../terminal.ts';
import { LongList, mapPages, printDocument, withTooling, writeLines } from '../tooling.ts';

export function duplicates(name: string, options: LinkOptions & { keep?: string }): Promise<number> {
  const written = readToolSettings(duplicateSettings, options.settings, { ...linkFlags(options), keep: options.keep });
  const pattern = readTableName(name);
  return withTooling(options, loadConfig(options.config), async (tooling) => {
    const { bench } = tooling;
    const [table] = (await findTables(tooling, [pattern])) as [NamedTable];
    const settings = toLinkSettings(written, { source: naturalKey(table.table), target: [] });
    const found = await withProgress((progress) => {
      progress.show(`Looking for duplicates in ${table.label}`);
      return findDuplicates(bench, table, settings);
    });
    const show = idShower(tooling, table, settings.id.source, options);
    const groups = (): AsyncIterable<{ ids: string[]; survivor: string }[]> =>
      mapPages(bench.pages(found.table, 'to_json(ids), survivor'), ([ids, survivor]) => ({
        ids: (JSON.parse(ids as string) as string[]).map(show),
        survivor: show(survivor),
      }));
    if (options.json) {
      await printDocument({
        groups: new LongList(mapPages(groups(), ({ ids }) => ids)),
        survivors: settings.keep && new LongList(mapPages(groups(), ({ survivor }) => survivor)),
        rows: found.rows,
        comparedPairs: found.comparedPairs,
      });
      return 0;
    }
    for await (const page of groups()) {
      await writeLines(
        page.map(({ ids, survivor }) => printable(`${ids.join(', ')}${settings.keep ? `  (keep ${survivor})` : ''}`)),
      );
    }
    await writeLines([
      `${plural(found.groups, 'group')} of near-duplicates, with ${count(found.members)} of ${plural(found.rows, 'row')}`,
    ]);
    return 0;
  });
}
