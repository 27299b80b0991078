import { findTables, isPersonal, type NamedTable } from '../../../activities/named-tables.ts';
import { loadConfig } from '../../../config/load.ts';
import { plural } from '../../../cutover/wording.ts';
import type { Row } from '../../../engines/engine.ts';
import { mask } from '../../../store/masking.ts';
import { type Answer, runQuery } from '../../../tools/query/query.ts';
import { tablesUsedBy } from '../../../tools/query/statement.ts';
import { hidePersonal, type Sheet } from '../../../tools/sheet.ts';
import type { Workbench } from '../../../tools/workbench.ts';
import { withOutputFiles } from '../../reports/output-file.ts';
import { csvText, draftSheet, jsonValue, rowsOf, sheetFormat } from '../../reports/sheet-file.ts';
import type { CommonOptions } from '../options.ts';
import { aligned, print, printable, withProgress } from '../terminal.ts';
import {
  LongList,
  printDocument,
  printNotes,
  shownInFull,
  type Tooling,
  withTooling,
  write,
  writeLines,
} from '../tooling.ts';

export interface QueryOptions extends CommonOptions {
  csv?: boolean;
  out?: string;
  reveal?: boolean;
}

async function answerTo(sql: string, tooling: Tooling, reveal: boolean): Promise<Answer & { masked: string[] }> {
  const { bench, resources } = tooling;
  const uses = await tablesUsedBy(bench, sql);
  const named = await findTables(
    tooling,
    uses.map(({ pattern }) => pattern),
  );
  const tables = uses.map((use, at) => {
    const source = named[at] as NamedTable;
    return { ...use, source, isPersonal: (column: string) => isPersonal(source, column) };
  });
  const answer = await runQuery(bench, sql, tables, reveal).catch((error: unknown) => {
    throw tables.length === 0 ? shownInFull(error) : error;
  });
  if (reveal) return { ...answer, masked: [] };
  const { changed, ...sheet } = await hidePersonal(bench, answer.sheet, (text) => mask(text, resources.maskingSecret));
  const notes = [...answer.notes, ...new Set(named.flatMap((table) => table.notes))];
  return { ...answer, sheet, notes, masked: changed };
}

async function printTable(bench: Workbench, sheet: Sheet): Promise<void> {
  let heading = [sheet.columns.map(({ name }) => name)];
  const printRows = (rows: Row[]): Promise<void> =>
    writeLines(
      aligned([...heading, ...rows].map((row) => row.map((cell) => printable(cell ?? 'NULL')))).map((row) =>
        row.join('  '),
      ),
    );
  for await (const page of rowsOf(bench, sheet)) {
    await printRows(page);
    heading = [];
  }
  await printRows([]);
}

export function query(sql: string, options: QueryOptions): Promise<number> {
  const config = loadConfig(options.config);
  if (options.out) sheetFormat(options.out);
  return withOutputFiles(options.out ? [options.out] : [], config, ([file]) =>
    withTooling(options, config, async (tooling) => {
      const { bench } = tooling;
      const { sheet, masked, fetched, notes } = await withProgress((progress) => {
        progress.show('Running the query');
        return answerTo(sql, tooling, options.reveal === true);
      });
      const columns = sheet.columns.map(({ name }) => name);
      const count = await bench.count(sheet.table);
      if (file) {
        notes.push(...(await draftSheet(bench, sheet, file)));
        file.publish();
        const document = { columns, file: file.path, count, masked, fetched, notes };
        print(options.json, document, () => [printable(`Wrote ${plural(count, 'row')} to ${file.path}.`)]);
      } else if (options.json) {
        const spell = (row: Row): string => `[${sheet.columns.map(({ type }, at) => jsonValue(row[at], type))}]`;
        await printDocument({
          columns,
          rows: new LongList(rowsOf(bench, sheet), spell),
          count,
          masked,
          fetched,
          notes,
        });
      } else if (options.csv) for await (const text of csvText(bench, sheet)) await write(text);
      else await printTable(bench, sheet).then(() => writeLines([plural(count, 'row')]));
      if (masked.length > 0) notes.push(`Masked: ${masked.join(', ')}. --reveal shows the values.`);
      if (!options.json) printNotes(notes);
      return 0;
    }),
  );
}
