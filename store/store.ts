import { Cycles } from './cycles.ts';
import { openDatabase } from './database.ts';
import { Decisions } from './decisions.ts';
import { KnownTables } from './known-tables.ts';

export interface Store {
  cycles: Cycles;
  decisions: Decisions;
  knownTables: KnownTables;
  close(): Promise<void>;
}

export async function openStore(file: string): Promise<Store> {
  const database = await openDatabase(file);
  return {
    cycles: new Cycles(database),
    decisions: new Decisions(database),
    knownTables: new KnownTables(database),
    close: () => database.destroy(),
  };
}
