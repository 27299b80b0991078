import { mergeTables, settingsBetween } from '../../../activities/merging.ts';
import { findTables, type NamedTable } from '../../../activities/named-tables.ts';
import { onBothSides, SIDES, type Sides } from '../../../catalog/rules.ts';
import { matchSettings } from '../../../config/linkage.ts';
import { loadConfig } from '../../../config/load.ts';
import { readTableName, readToolSettings } from '../../../config/tool-settings.ts';
import { count, plural } from '../../../cutover/wording.ts';
import { mask } from '../../../store/masking.ts';
import { type Listed, type Matches, matchSides } from '../../../tools/linkage/match.ts';
import type { Workbench } from '../../../tools/workbench.ts';
import { UsageError } from '../../errors.ts';
import { withOutputFiles } from '../../reports/output-file.ts';
import { draftSheet, sheetFormat } from '../../reports/sheet-file.ts';
import { idShower, type LinkOptions, linkFlags } from '../linking.ts';
import { printable, withProgress } from '../terminal.ts';
import { LongList, mapPages, printDocument, printNotes, withTooling, writeLines } from '../tooling.ts';

export interface MatchOptions extends LinkOptions {
  targetId?: string[];
  merged?: string;
  also?: string[];
}

export function match(names: string[], options: MatchOptions): Promise<number> {
  const flags = { ...linkFlags(options), target_id: options.targetId };
  const written = readToolSettings(matchSettings, options.settings, flags);
  const patterns = [...names, ...(options.also ?? [])].map(readTableName);
  if (options.merged) sheetFormat(options.merged);
  else if (options.also) throw new UsageError('--also adds a table to the file of --merged, which is missing.');
  const config = loadConfig(options.config);
  return withOutputFiles(options.merged ? [options.merged] : [], config, ([file]) =>
    withTooling(options, config, async (tooling) => {
      const { bench, resources } = tooling;
      const tables = await findTables(tooling, patterns);
      if (new Set(tables.map(({ label }) => label)).size < tables.length)
        throw new UsageError('A table cannot be matched with itself. `lakeproof duplicates` looks inside one.');
      const [source, target] = tables as [NamedTable, NamedTable];
      const sides = { source, target };
      const settings = settingsBetween(written, tables, 0, 1);
      const matches = await withProgress(async (progress) => {
        progress.show(`Matching ${source.label} with ${target.label}`);
        const found = await matchSides(bench, sides, settings);
        if (!file) return found;
        progress.show('Merging');
        const hide = options.reveal ? undefined : (text: string): string => mask(text, resources.maskingSecret);
        printNotes(await draftSheet(bench, await mergeTables(bench, tables, written, found, hide), file));
        file.publish();
        return found;
      });
      const show = onBothSides((side) => idShower(tooling, sides[side], settings.id[side], options));
      await printMatches(bench, matches, show, options);
      return 0;
    }),
  );
}

async function printMatches(
  bench: Workbench,
  { pairs, doubtful, unmatched, rows, comparedPairs }: Matches,
  show: Sides<ReturnType<typeof idShower>>,
  options: MatchOptions,
): Promise<void> {
  const pairsIn = ({ table }: Listed): AsyncIterable<(Sides<string> & { score: number })[]> =>
    mapPages(bench.pages(table), ([source, target, score]) => ({
      source: show.source(source),
      target: show.target(target),
      score: Number(score),
    }));
  const lonely = onBothSides((side) => mapPages(bench.pages(unmatched[side].table), ([id]) => show[side](id)));
  if (options.json) {
    return printDocument({
      pairs: new LongList(pairsIn(pairs)),
      doubtful: new LongList(pairsIn(doubtful)),
      unmatched: onBothSides((side) => new LongList(lonely[side])),
      rows,
      comparedPairs,
    });
  }
  for (const [heading, list] of [
    ['Pairs', pairs],
    ['Doubtful', doubtful],
  ] as const) {
    if (list.count > 0) await writeLines([heading]);
    for await (const page of pairsIn(list))
      await writeLines(
        page.map(({ source, target, score }) => printable(`  ${score.toFixed(2)}  ${source} → ${target}`)),
      );
  }
  for (const side of SIDES) {
    if (unmatched[side].count > 0) await writeLines([`Unmatched in the ${side}`]);
    for await (const page of lonely[side]) await writeLines(page.map((id) => printable(`  ${id}`)));
  }
  const left = SIDES.map((side) => `${count(unmatched[side].count)} of ${plural(rows[side], `${side} row`)}`);
  await writeLines([
    `${plural(pairs.count, 'pair')}, ${count(doubtful.count)} doubtful; unmatched: ${left.join(', ')}`,
  ]);
}
