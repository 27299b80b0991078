import type { NamedTable } from '../../activities/named-tables.ts';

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

/** An id is masked when it is flagged as personal, as an e-mail address would be. */
export function idShower(
  { resources }: Tooling,
  { categoryOf, label }: NamedTable,
  id: string[],
  { reveal }: LinkOptions,
): (id: string | null | undefined) => string {
  if (reveal || !id.some((name) => categoryOf?.(name))) return (text) => text ?? '';
  printNotes([`The ids of ${label} are personal, and so are masked. --reveal shows them.`]);
  return (text) => mask(text ?? '', resources.maskingSecret);
}
