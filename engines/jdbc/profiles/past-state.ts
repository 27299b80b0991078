import { hash } from 'node:crypto';
import type { Table } from '../../../catalog/table.ts';
import type { Asker, Pin } from '../profile.ts';

/* For servers that can read a table as it was at a moment, which any of their sessions can name by a number. */

export interface PastState {
  table: Table;
  /** The number. */
  moment: string;
  /** The table's name, with the clause that reads it as of then. */
  source: string;
  /** Tells the table from any other, also from one that takes its name. */
  identity: unknown;
}

/** Only digits are taken from a token, since they go into SQL. */
export function momentOf(token: string | undefined): string | undefined {
  return /^\d+(?= )/.exec(token ?? '')?.[0];
}

/** Undefined if the server refuses, as it does without the grant or the history. */
export async function pinPastState(
  { table, moment, source, identity }: PastState,
  server: Asker,
): Promise<Pick<Pin, 'relation' | 'preamble' | 'token'> | undefined> {
  // Under the table's own name, by which a filter may call it.
  const relation = server.dialect.quote(table.name);
  const preamble = `WITH ${relation} AS (SELECT * FROM ${source}) `;
  if (!(await server.tryRows(`${preamble}SELECT 1 FROM ${relation} WHERE 1 = 0`))) return undefined;
  return { relation, preamble, token: `${moment} ${hash('sha256', JSON.stringify([source, identity]))}` };
}
