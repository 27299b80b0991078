import { type Sentence, say, words } from '../../../catalog/sentence.ts';
import { eitherOf } from '../../../cutover/wording.ts';
import { Unverifiable } from '../../errors.ts';
import { pathSentence } from '../path-sentence.ts';
import { contentOf, type Entry, type ListFolder } from '../storage/storage.ts';
import { unsupported } from '../unsupported.ts';
import type { FileFormat, FolderContent, TableFormat } from './format.ts';
import { REFUSED_EXTENSION, REFUSED_FILES } from './refused.ts';
import { FILE_FORMATS, TABLE_FORMATS } from './registry.ts';
import { describesTable, isPlainText, textFormatOf } from './text-detection.ts';

const MAGIC_BYTES = 16;
const JSON_ENDING = /\.json(\.(gz|gzip|zstd?|bz2|deflate))?$/i;

export function formatByName(name: string): FileFormat | undefined {
  return FILE_FORMATS.find(({ extension }) => extension.test(name));
}

/** The format of one of a table's files, which Hive and others write without an extension. It throws if there is none. */
export async function formatOfFile(file: Entry, name: string, folder?: string): Promise<FileFormat> {
  const said = (): Sentence => pathSentence(name, folder);
  const named = formatByName(file.name);
  if (JSON_ENDING.test(name) && describesTable(name, folder))
    throw new Unverifiable(
      say`${said()} is named as a description, not as rows. If it holds none, start its name with _.`,
    );
  const format = file.kind === 'file' && (named ?? (await formatByContent(file, name, folder)));
  if (format) return format;
  const labels = FILE_FORMATS.map(({ label }) => label);
  throw new Unverifiable(
    say`${said()} is not ${words(eitherOf(labels))}, so its rows cannot be read. If it holds none, start its name with _.`,
  );
}

async function markedFormat(file: Entry): Promise<{ label: string } | undefined> {
  const start = (await contentOf(file, { start: 0, end: MAGIC_BYTES })).toString('latin1');
  const marked = [...FILE_FORMATS, ...REFUSED_FILES].find(
    ({ magic }) => magic !== undefined && start.startsWith(magic),
  );
  return marked && !(await isPlainText(file)) ? marked : undefined;
}

/** Those of a format of data, whether or not it can be read. */
export async function hasMagicBytes(file: Entry): Promise<boolean> {
  return (await markedFormat(file)) !== undefined;
}

async function formatByContent(file: Entry, name: string, folder?: string): Promise<FileFormat | undefined> {
  const said = pathSentence(name, folder);
  const marked = await markedFormat(file);
  const format = FILE_FORMATS.find((one) => one === marked);
  if (format) return format;
  const refused = REFUSED_FILES.find((one) => one === marked || one.extension.test(name));
  if (refused) throw unsupported(say`${said} is in ${words(refused.label)} format`);
  return textFormatOf(file, name, folder, said);
}

/** The name of the table that a file is. A `.json` file may be anything, and keeps its ending. */
export function withoutExtension(name: string): string {
  if (JSON_ENDING.test(name)) return name;
  const format = formatByName(name);
  return (format ? name.replace(format.extension, '') : name).replace(REFUSED_EXTENSION, '');
}

/** Undefined for a folder of plain files. */
export async function tableFormat(entries: Entry[], list: ListFolder): Promise<TableFormat | undefined> {
  const folders = entries.filter(({ kind }) => kind === 'folder');
  const content: FolderContent = {
    names: entries.map(({ name }) => name),
    folders: folders.map(({ name }) => name),
    inside: async (wanted) => {
      const folder = folders.find(({ name }) => name === wanted);
      return folder ? (await list(folder.path)).map(({ name }) => name) : [];
    },
  };
  for (const format of TABLE_FORMATS) if (await format.matches(content)) return format;
  return undefined;
}
