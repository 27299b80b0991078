import type { NamedTable } from '../../activities/named-tables.ts';
import { nameIndex } from '../../catalog/names.ts';

import type { Plain } from '../../config/source.ts';
import { mask } from '../../store/masking.ts';
import type { CommonOptions } from './options.ts';
import { printNotes, type Tooling } from './tooling.ts';

/** The flags that `duplicates` and `match` share. */
export interface LinkOptions extends CommonOptions {
  id?: string[];
  columns?: string[];
  block?: string[];
  window?: string;
  threshold?: string;
  similarity?: string;
  settings?: string;
  reveal?: boolean;
}

export function linkFlags({
  id,
  columns,
  block,
  window,
  threshold,
  similarity,
}: LinkOptions): Record<string, Plain | undefined> {
  return { id, columns, block, window, threshold, similarity };
}

/** An id is masked when it is flagged as personal, as an e-mail address would be, or is in doubt. */
export function idShower(
  { resources }: Tooling,
  { categoryOf, columns, label }: NamedTable,
  id: string[],
  { reveal }: LinkOptions,
): (id: string | null | undefined) => string {
  const find = nameIndex([...columns.values()], ({ column }) => column.name);
  const mayBePersonal = (name: string): boolean => Boolean(categoryOf?.(name) ?? find(name)[0]?.doubt);
  if (reveal || !id.some(mayBePersonal)) return (text) => text ?? '';
  printNotes([`The ids of ${label} are personal, and so are masked. --reveal shows them.`]);
  return (text) => mask(text ?? '', resources.maskingSecret);
}
