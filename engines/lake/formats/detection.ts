import { say, words } from '../../../catalog/sentence.ts';
import { eitherOf } from '../../../cutover/wording.ts';
import { Unverifiable } from '../../errors.ts';
import { pathSentence } from '../path-sentence.ts';
import { contentOf, type Entry, type ListFolder } from '../storage/storage.ts';
import { unsupported } from '../unsupported.ts';
import type { FileFormat, FolderContent, TableFormat } from './format.ts';
import { REFUSED_EXTENSION, REFUSED_FILES } from './refused.ts';
import { FILE_FORMATS, TABLE_FORMATS } from './registry.ts';

const MAGIC_BYTES = 16;

export function formatByName(name: string): FileFormat | undefined {
  return FILE_FORMATS.find(({ extension }) => extension.test(name));
}

/** Hive and Trino write files without an extension. It throws for a file that cannot be read. */
export async function formatByContent(file: Entry, name: string, folder?: string): Promise<FileFormat> {
  const start = file.kind === 'file' ? (await contentOf(file, { start: 0, end: MAGIC_BYTES })).toString('latin1') : '';
  const format = FILE_FORMATS.find(({ magic }) => magic && start.startsWith(magic));
  if (format) return format;
  const refused = REFUSED_FILES.find(({ magic, extension }) => start.startsWith(magic) || extension.test(name));
  if (refused) throw unsupported(say`${pathSentence(name, folder)} is in ${words(refused.label)} format`);
  const labels = FILE_FORMATS.map(({ label }) => label);
  throw new Unverifiable(
    say`${pathSentence(name, folder)} is not ${words(eitherOf(labels))}, so its rows cannot be read.`,
  );
}

export function withoutExtension(name: string): string {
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
