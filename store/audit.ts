import { type AuditEntry, type AuditEvent, chained } from '../cutover/audit.ts';
import { type Database, inTransaction } from './database.ts';

/** The name of the chain that holds what concerns no single migration. */
export const SERVER_CHAIN = '';

export class AuditLog {
  constructor(private readonly database: Database) {}

  append(name: string, event: AuditEvent): Promise<void> {
    return inTransaction(this.database, (store) => appendAudit(store, name, event));
  }

  /** The newest first. */
  async entries(
    name: string,
    { before, limit, kind }: { before?: number; limit?: number; kind?: string } = {},
  ): Promise<AuditEntry[]> {
    const rows = await this.database
      .selectFrom('audit')
      .selectAll()
      .where('name', '=', name)
      .$if(before !== undefined, (query) => query.where('number', '<', before ?? 0))
      .$if(kind !== undefined, (query) => query.where('kind', '=', kind ?? ''))
      .$if(limit !== undefined, (query) => query.limit(limit ?? 0))
      .orderBy('number', 'desc')
      .execute();
    return rows.map(({ name: _, person, detail, ...entry }) => ({
      ...entry,
      person: person ?? undefined,
      detail: detail === null ? undefined : JSON.parse(detail),
    }));
  }
}

/** To be called in the transaction that makes the change, so that neither exists without the other. */
export async function appendAudit(store: Database, chain: string | number, event: AuditEvent): Promise<void> {
  const name = typeof chain === 'string' ? chain : await nameOf(store, chain);
  const last = await store
    .selectFrom('audit')
    .select(['number', 'hash'])
    .where('name', '=', name)
    .orderBy('number', 'desc')
    .limit(1)
    .executeTakeFirst();
  // A lone surrogate would come back from the database as another character, and break the chain.
  const entry = chained(last, { ...event, summary: Buffer.from(event.summary).toString().replaceAll('\0', '') });
  await store
    .insertInto('audit')
    .values({ ...entry, name, detail: entry.detail && JSON.stringify(entry.detail) })
    .execute();
}

export async function nameOf(store: Database, migration: number): Promise<string> {
  return (await store.selectFrom('migrations').select('name').where('id', '=', migration).executeTakeFirstOrThrow())
    .name;
}
