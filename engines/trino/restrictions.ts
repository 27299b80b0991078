import { z } from 'zod';
import { type Sentence, say, words } from '../../catalog/sentence.ts';
import type { Column, Table } from '../../catalog/table.ts';
import { Unverifiable } from '../errors.ts';

const queryInfo = z.object({
  referencedTables: z.array(
    z.object({
      schema: z.string(),
      table: z.string(),
      filters: z.array(z.unknown()),
      columns: z.array(z.object({ column: z.string(), mask: z.unknown().optional() })),
    }),
  ),
});

/**
 * Access control can filter rows and mask columns without a word. Only the coordinator's record of a query that read
 * every column tells. Marks the masked columns, and returns what the result should say.
 */
export function applyRestrictions(record: unknown, subject: Table | string, columns: Column[]): Sentence[] {
  const info = queryInfo.safeParse(record);
  if (!info.success) {
    return [
      say`Trino did not tell whether it filters rows or masks columns for this user. Let the user view its own queries.`,
    ];
  }
  for (const { schema, table, filters, columns: read } of info.data.referencedTables) {
    const name = `${schema}.${table}`;
    if (filters.length > 0)
      throw new Unverifiable(
        say`Trino filters the rows of ${words(name)} for this user, who sees only a part of the table.`,
      );
    for (const { column } of read.filter(({ mask }) => mask)) {
      const isOwn = typeof subject !== 'string' && subject.schema === schema && subject.name === table;
      const masked = isOwn && columns.find((candidate) => candidate.name === column);
      if (!masked)
        throw new Unverifiable(say`Trino masks the column ${words(column)} of ${words(name)} for this user.`);
      masked.unreadable = 'Trino masks it for this user';
    }
  }
  return [];
}
