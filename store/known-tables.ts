import type { ConnectionView } from '../catalog/pairing.ts';
import type { SideName } from '../catalog/rules.ts';
import type { TableName } from '../catalog/table.ts';
import type { Database } from './database.ts';

/** The tables that earlier cycles of a migration compared at each location. */
export class KnownTables {
  constructor(private readonly database: Database) {}

  async recall(
    name: string,
    location: string,
  ): Promise<Pick<ConnectionView, 'remembered' | 'rememberedDefaultSchema'>> {
    const rows = await this.database
      .selectFrom('known_tables')
      .selectAll()
      .where('name', '=', name)
      .where('location', '=', location)
      .execute();
    const on = (side: SideName): TableName[] => JSON.parse(rows.find((row) => row.side === side)?.tables ?? '[]');
    return {
      remembered: { source: on('source'), target: on('target') },
      rememberedDefaultSchema: rows[0]?.default_schema,
    };
  }

  async remember(
    name: string,
    location: string,
    side: SideName,
    defaultSchema: string,
    tables: TableName[],
  ): Promise<void> {
    const known = {
      default_schema: defaultSchema,
      tables: JSON.stringify(tables.map(({ schema, name }) => ({ schema, name }))),
    };
    await this.database
      .insertInto('known_tables')
      .values({ name, location, side, ...known })
      .onConflict((conflict) => conflict.columns(['name', 'location', 'side']).doUpdateSet(known))
      .execute();
  }
}
