import { randomUUID } from 'node:crypto';
import type { PiiFacts, TableFacts } from '../catalog/pii/facts.ts';
import type { Database } from './schema.ts';

const ROWS_PER_INSERT = 200;

export function factsText(facts: TableFacts): string {
  return JSON.stringify({ ...facts, columns: [...facts.columns] });
}

export async function piiFactsOf(store: Database, name: string): Promise<PiiFacts> {
  const rows = await store
    .selectFrom('pii_facts')
    .select(['table_id', 'facts'])
    .where('name', '=', name)
    .orderBy('table_id')
    .execute();
  return new Map(
    rows.map(({ table_id, facts }) => {
      const table = JSON.parse(facts);
      return [table_id, { ...table, columns: new Map(table.columns) }];
    }),
  );
}

/** Replaces the facts of these tables. */
export async function savePiiFacts(store: Database, name: string, tables: PiiFacts): Promise<void> {
  const rows = [...tables].map(([table_id, facts]) => ({ name, table_id, facts: factsText(facts) }));
  for (let at = 0; at < rows.length; at += ROWS_PER_INSERT)
    await store
      .insertInto('pii_facts')
      .values(rows.slice(at, at + ROWS_PER_INSERT))
      .onConflict((conflict) =>
        conflict.columns(['name', 'table_id']).doUpdateSet((update) => ({ facts: update.ref('excluded.facts') })),
      )
      .execute();
  await renewPiiVersion(store, name);
}

export async function piiVersionOf(store: Database, name: string): Promise<string | undefined> {
  return (await store.selectFrom('pii_versions').select('version').where('name', '=', name).executeTakeFirst())
    ?.version;
}

/** A version is random, so that neither another store nor a transaction that was rolled back can have had it. */
export async function renewPiiVersion(store: Database, name: string): Promise<void> {
  const version = randomUUID();
  await store
    .insertInto('pii_versions')
    .values({ name, version })
    .onConflict((conflict) => conflict.column('name').doUpdateSet({ version }))
    .execute();
}
