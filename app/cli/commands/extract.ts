import { findTables, isPersonal, type NamedTable } from '../../../activities/named-tables.ts';
import type { ExtractSettings } from '../../../catalog/extract.ts';
import { naturalKey } from '../../../catalog/table.ts';
import { extractSettings } from '../../../config/extract.ts';
import { loadConfig } from '../../../config/load.ts';
import { readTableName, readToolSettings } from '../../../config/tool-settings.ts';
import { plural } from '../../../cutover/wording.ts';
import { Preparation, type StepReport } from '../../../tools/extract/preparing.ts';
import { Protection } from '../../../tools/extract/protection.ts';
import { type Sampled, sampleSheet } from '../../../tools/extract/sampling.ts';
import { copySheet, hidePersonal, type Sheet, type SheetColumn } from '../../../tools/sheet.ts';
import { columnNamed, type Workbench } from '../../../tools/workbench.ts';
import { UsageError } from '../../errors.ts';
import { withOutputFiles } from '../../reports/output-file.ts';
import { draftSheet, sheetFormat } from '../../reports/sheet-file.ts';
import { extractKey, KEY_SOURCES } from '../extract-key.ts';
import type { CommonOptions } from '../options.ts';
import { print, printable, withProgress } from '../terminal.ts';
import { withTooling } from '../tooling.ts';

export interface ExtractOptions extends CommonOptions {
  out: string;
  columns?: string[];
  rows?: string;
  fraction?: string;
  seed?: string;
  stratify?: string[];
  split?: string;
  personal?: string[];
  dropEmpty?: boolean;
  dropDuplicates?: boolean;
  encrypt?: boolean;
  keyFile?: string;
  reveal?: boolean;
  settings?: string;
}

function settingsOf(options: ExtractOptions): ExtractSettings {
  const { columns, rows, fraction, seed, stratify, split, personal } = options;
  const drops = { drop_empty: options.dropEmpty?.toString(), drop_duplicates: options.dropDuplicates?.toString() };
  return readToolSettings(extractSettings, options.settings, {
    columns,
    rows,
    fraction,
    seed,
    stratify,
    split,
    personal,
    ...drops,
  });
}

async function prepared(
  bench: Workbench,
  table: NamedTable,
  settings: ExtractSettings,
  reveal: boolean,
): Promise<Sampled & { sheet: Sheet; steps: StepReport[] }> {
  const sheet = await copySheet(bench, table, {
    table: 'extract',
    pick: (all) => [...new Set(settings.columns?.map((name) => columnNamed(all, name, table.label)) ?? all)],
    isPersonal: (name) => !reveal && isPersonal(table, name),
  });
  for (const name of settings.personal) columnNamed(sheet.columns, name, 'the extract').personal = !reveal;
  // An order by personal values would tell something about them.
  const key = naturalKey(table.table);
  const isSortable = key.every((name) => sheet.columns.some((column) => column.name === name && !column.personal));
  const sampled = await sampleSheet(bench, sheet, settings, isSortable ? key : []);
  // Sums of floats depend on their order, which several threads would vary.
  if (settings.prepare.length > 0) await bench.run('SET threads = 1');
  const preparation = new Preparation(bench, sheet);
  const steps: StepReport[] = [];
  for (const step of settings.prepare) steps.push(await preparation.apply(step));
  return { ...sampled, sheet, steps };
}

/** 12.50 in one mart is 12.5 in another, and both must get one pseudonym. */
function canonical(text: string, { type }: SheetColumn): string {
  return type.kind === 'decimal' && text.includes('.') ? text.replace(/\.?0*$/, '') : text;
}

export function extract(name: string, options: ExtractOptions): Promise<number> {
  const settings = settingsOf(options);
  const pattern = readTableName(name);
  const key = extractKey(options.keyFile);
  if (options.encrypt && !key) throw new UsageError(`--encrypt needs a key. ${KEY_SOURCES}`);
  sheetFormat(options.out);
  const paths =
    settings.split === undefined
      ? [options.out]
      : ['train', 'test'].map((part) => options.out.replace(/\.\w+$/, `.${part}$&`));
  const config = loadConfig(options.config);
  return withOutputFiles(paths, config, (outputs) =>
    withTooling(options, config, async (tooling) => {
      const { bench, resources } = tooling;
      const report = await withProgress(async (progress) => {
        progress.show(`Extracting from ${name}`);
        const [table] = (await findTables(tooling, [pattern])) as [NamedTable];
        const { sheet: clear, ...figures } = await prepared(bench, table, settings, options.reveal === true);
        const protection = new Protection(key ?? resources.maskingSecret);
        const { changed, ...sheet } = options.reveal
          ? { ...clear, changed: [] }
          : await hidePersonal(bench, clear, (text, column) =>
              options.encrypt ? protection.encrypt(text) : protection.pseudonym(canonical(text, column)),
            );
        const files = [];
        const notes = new Set(options.reveal ? [] : table.notes);
        for (const [at, file] of outputs.entries()) {
          await bench.create('extract_part', `FROM ${sheet.table} WHERE is_training = ${at === 0} ORDER BY rowid`);
          for (const note of await draftSheet(bench, sheet, file, 'extract_part')) notes.add(note);
          files.push({ path: file.path, rows: await bench.count('extract_part') });
        }
        return { table: table.label, files, ...figures, seed: settings.seed, protected: changed, notes: [...notes] };
      });
      for (const file of outputs) file.publish();
      const dropped = `Dropped ${plural(report.droppedEmpty, 'empty row')} and ${plural(report.droppedDuplicates, 'duplicate')}.`;
      const lines = [
        ...report.files.map(
          ({ path, rows }) =>
            `Wrote ${plural(rows, 'row')} to ${path}, of ${plural(report.read, 'row')} in ${report.table}.`,
        ),
        ...(settings.drop_empty || settings.drop_duplicates ? [dropped] : []),
        ...report.steps.map(({ step, column, ...figures }) => `${step} ${column}: ${JSON.stringify(figures)}`),
        ...(report.protected.length > 0
          ? [`${options.encrypt ? 'Encrypted' : 'Pseudonymised'}: ${report.protected.join(', ')}.`]
          : []),
        ...report.notes,
      ];
      print(options.json, report, () => lines.map(printable));
      return 0;
    }),
  );
}
