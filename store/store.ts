import { Annotations } from './annotations.ts';
import { Cycles } from './cycles.ts';
import { openDatabase } from './database.ts';
import { Decisions } from './decisions.ts';
import { KnownTables } from './known-tables.ts';

export interface Store {
  annotations: Annotations;
  cycles: Cycles;
  decisions: Decisions;
  knownTables: KnownTables;
  close(): Promise<void>;
}

export async function openStore(file: string): Promise<Store> {
  const database = await openDatabase(file);
  return {
    annotations: new Annotations(database),
    cycles: new Cycles(database),
    decisions: new Decisions(database),
    knownTables: new KnownTables(database),
    close: () => database.destroy(),
  };
}
