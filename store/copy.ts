import { sql } from 'kysely';
import { type Database, inTransaction, StoreError } from './database.ts';
import type { Tables } from './schema.ts';

const PAGE_ROWS = 500;

/** Parents come before their children. A large table has the columns by which it is read in pages. */
const TABLES: Record<Exclude<keyof Tables, 'leases'>, string[]> = {
  migrations: [],
  cycles: [],
  cycle_tables: ['migration', 'cycle', 'position'],
  observations: ['migration', 'table_id', 'cycle'],
  standings: [],
  scope: [],
  excuses: [],
  marks: ['migration', 'table_id', 'identity', 'fingerprint'],
  requests: [],
  approvals: [],
  acceptances: [],
  harvests: ['digest'],
  cycle_harvests: [],
  surveys: ['digest'],
  cycle_surveys: [],
  pii_reviews: [],
  pii_facts: ['name', 'table_id'],
  pii_versions: [],
  needs: [],
  known_tables: [],
  findings: ['id'],
  comments: [],
  waivers: [],
  incidents: [],
  config_versions: [],
  cutovers: [],
  audit: ['name', 'number'],
  notices: [],
  catalogs: [],
  users: [],
  credentials: [],
  memories: ['name'],
  settings: [],
};
const NUMBERED = ['migrations', 'pii_reviews', 'findings', 'comments', 'waivers', 'excuses', 'notices'];

type Row = Record<string, unknown>;

/** Copies one state of a store into an empty one, all or nothing. Returns the number of rows. */
export function copyStore(from: Database, to: Database, toIsShared: boolean): Promise<number> {
  return inTransaction(from, (source) =>
    inTransaction(to, async (target) => {
      let copied = 0;
      for (const [table, key] of Object.entries(TABLES) as [keyof Tables, string[]][]) {
        if (await target.selectFrom(table).selectAll().limit(1).executeTakeFirst())
          throw new StoreError('The store to copy into is not empty.');
        for await (const rows of pagesOf(source, table, key)) {
          await target
            .insertInto(table)
            .values(rows as never)
            .execute();
          copied += rows.length;
        }
      }
      for (const table of toIsShared ? NUMBERED : [])
        await sql`SELECT setval(pg_get_serial_sequence(${table}, 'id'), max(id)) FROM ${sql.table(table)}`.execute(
          target,
        );
      return copied;
    }),
  );
}

async function* pagesOf(store: Database, table: keyof Tables, key: string[]): AsyncGenerator<Row[]> {
  if (key.length === 0) {
    const rows = await store.selectFrom(table).selectAll().execute();
    for (let at = 0; at < rows.length; at += PAGE_ROWS) yield rows.slice(at, at + PAGE_ROWS);
    return;
  }
  const columns = sql.join(key.map((column) => sql.ref(column)));
  for (let last: Row | undefined; ; ) {
    const after = last ? sql`WHERE (${columns}) > (${sql.join(key.map((column) => last?.[column]))})` : sql``;
    const { rows } =
      await sql<Row>`SELECT * FROM ${sql.table(table)} ${after} ORDER BY ${columns} LIMIT ${PAGE_ROWS}`.execute(store);
    if (rows.length === 0) return;
    yield rows;
    last = rows.at(-1);
  }
}
