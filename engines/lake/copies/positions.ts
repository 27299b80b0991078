import { type Sentence, say } from '../../../catalog/sentence.ts';
import type { Reading } from '../../../catalog/table.ts';
import type { Part } from '../part.ts';
import { withoutPathColumns } from '../partitions.ts';

const isNumbered = ({ name }: { name: string }, position: number): boolean => name === `_col${position}`;

/** Hive has long written `_col0`, `_col1` and so on, and keeps the names in its metastore. It reads them by position. */
export function withPartnersNames(parts: Part[], reading: Reading, notes: Sentence[]): Part[] {
  const files = parts.flatMap((part) => part.files);
  const partners = withoutPathColumns(reading, files).expectedColumns;
  // Where the config names such a column, it has said how they pair.
  const canPair = partners.length > 0 && !partners.some(({ name }) => /^_col\d+$/.test(name));
  const unnamed = parts.filter(({ columns }) => columns.every(isNumbered));
  if (canPair && unnamed.length > 0)
    notes.push(say`Files name their columns _col0, _col1 and so on, so they pair with the mart's by position.`);
  return parts.map((part) => {
    if (!unnamed.includes(part)) return part;
    const columns = part.columns.map((column, at) => ({ ...column, name: partners[at]?.name ?? column.name }));
    return { ...part, columns: canPair ? columns : part.columns, followsPartner: true };
  });
}
