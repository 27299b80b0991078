import { Refusal } from '../cutover/errors.ts';
import type { GateRule } from '../cutover/gate.ts';
import type { Database } from './database.ts';

/** A complete approval, with the gate as it stood then. */
export interface Cutover {
  /** Absent for the last one, of all the tables that remained. */
  wave?: string;
  at: number;
  /** The latest cycle then, and its business date. */
  cycle: number;
  asOf?: string;
  digest: string;
  tables: string[];
  checklist: GateRule[];
  /** How many approvals it took. */
  needed?: number;
  /** Those of the tables that were excused, and that the latest cycle had not compared. */
  uncompared?: string[];
}

/** Oldest first. */
export async function cutoversOf(store: Database, migration: number): Promise<Cutover[]> {
  const rows = await store
    .selectFrom('cutovers')
    .selectAll()
    .where('migration', '=', migration)
    .orderBy('at')
    .execute();
  return rows.map(({ wave, at, cycle, as_of, digest, tables, checklist, needed, uncompared }) => ({
    wave: wave ?? undefined,
    at,
    cycle,
    asOf: as_of ?? undefined,
    digest,
    tables: JSON.parse(tables),
    checklist: JSON.parse(checklist),
    needed: needed ?? undefined,
    uncompared: JSON.parse(uncompared),
  }));
}

export async function saveCutover(
  store: Database,
  migration: number,
  { asOf, tables, checklist, uncompared = [], ...cutover }: Cutover,
): Promise<void> {
  await store
    .insertInto('cutovers')
    .values({
      migration,
      ...cutover,
      as_of: asOf,
      tables: JSON.stringify(tables),
      checklist: JSON.stringify(checklist),
      uncompared: JSON.stringify(uncompared),
    })
    .execute();
}

export async function tablesCutOver(store: Database, migration: number): Promise<Set<string>> {
  return new Set((await cutoversOf(store, migration)).flatMap(({ tables }) => tables));
}

/** What was signed stays as it was signed. */
export async function requireNotCutOver(store: Database, migration: number, table: string): Promise<void> {
  if ((await tablesCutOver(store, migration)).has(table)) throw new Refusal(`${table} has been cut over already.`);
}
