import { setMaxListeners } from 'node:events';
import { bareName, groupBy } from '../catalog/names.ts';
import { onBothSides, otherSide, type SideName, type Sides, type TablePattern } from '../catalog/rules.ts';
import { isNamedAsLayer, type Listing, type Schema, stemsOf } from '../catalog/schema-matches.ts';
import type { Harvest, Table } from '../catalog/table.ts';
import { onBothAtOnce } from '../checks/comparison.ts';
import type { Config, ConfiguredConnection } from '../config/load.ts';
import { explain, withoutSecrets } from '../engines/errors.ts';
import { Scratch } from '../engines/scratch.ts';
import { Connections } from './connections.ts';

const CONNECTIONS: Sides<string> = { source: 'mart', target: 'lake' };
const PATIENCE_MS = 60_000;

interface Look {
  harvest?: Harvest;
  problem?: string;
}

/** Lists the tables of a first config's two connections. Whatever goes wrong is a side's `problem`. */
export async function listBothSides(
  load: () => Config,
  scratchRoot: string,
  patienceMs = PATIENCE_MS,
): Promise<Sides<Listing>> {
  let connections: Connections | undefined;
  const signal = AbortSignal.timeout(patienceMs);
  setMaxListeners(0, signal);
  // A driver that is still connecting may not heed the signal.
  const timeUp = new Promise<Look>((resolve) => {
    const problem = `The tables were not listed within ${patienceMs / 1000} seconds.`;
    signal.addEventListener('abort', () => resolve({ problem }));
  });
  try {
    const config = load();
    const opened = new Connections(new Scratch(scratchRoot));
    connections = opened;
    const settings = onBothSides((side) => config.connections.get(CONNECTIONS[side]) as ConfiguredConnection);
    const look = (side: SideName, named: TablePattern[]): Promise<Look> => {
      const asked = opened.open(settings[side]).then(({ engine }) => engine.harvest(signal, named));
      const failed = (error: unknown): Look => ({ problem: withoutSecrets(explain(error), config.secrets) });
      return Promise.race([timeUp, asked.then((harvest) => ({ harvest }), failed)]);
    };
    const first = await onBothAtOnce((side) => look(side, []));
    return await onBothAtOnce(async (side) => {
      const { harvest, problem } = first[side];
      if (!harvest) return { schemas: [], problem };
      const partners = first[otherSide(side)].harvest?.tables ?? [];
      const named = possibleSchemas(harvest.tables, partners).map((schema) => ({ connection: '', schema, name: '*' }));
      const inside = named.length > 0 ? await look(side, named) : {};
      const tables = sortOutFolders(harvest.tables, inside.harvest?.tables ?? [], partners);
      return { ...listingOf(settings[side], { ...harvest, tables }), problem: inside.problem };
    });
  } catch (error) {
    return onBothSides(() => ({ schemas: [], problem: explain(error) }));
  } finally {
    await Promise.race([connections?.close(), timeUp]);
    connections?.scratch.remove();
  }
}

const isFolder = ({ name, entries }: Table): boolean => entries?.includes(name) === true;
const namesOf = (tables: Table[]): Set<string> => new Set(tables.map(({ name }) => bareName(name)));

/** A harvest takes a folder of files for one table, unless a pattern says that it holds several. */
function possibleSchemas(tables: Table[], partners: Table[]): string[] {
  const tableNames = namesOf(partners.filter((partner) => !isFolder(partner)));
  const schemaNames = new Set(partners.map(({ schema }) => bareName(schema)));
  const doubtful = tables
    .filter((table) => table.schema === '' && isFolder(table))
    .filter(({ name }) => !tableNames.has(bareName(name)) || schemaNames.has(bareName(name)))
    .map(({ name }) => name);
  // A schema that went unnamed would now be described as one large table.
  const known = tables.flatMap(({ schema }) => schema || []);
  return doubtful.length > 0 ? [...new Set([...doubtful, ...known])] : [];
}

/** Decides for each folder at the top whether it is one table or holds several. */
function sortOutFolders(tables: Table[], inside: Table[], partners: Table[]): Table[] {
  const wanted = namesOf(partners);
  const isWanted = (name: string): boolean => wanted.has(bareName(name));
  const contents = groupBy(inside, ({ schema }) => schema);
  return [...groupBy(tables, ({ schema }) => schema)].flatMap(([schema, members]) => {
    if (schema === '')
      return members.flatMap((table) => {
        const parts = contents.get(table.name) ?? [];
        const names = parts.map(({ name }) => name).filter((name) => !isPartName(name));
        // As `dim_city` and `dim_country` do, even if they have the same columns.
        const namesSeveral = new Set(names.flatMap(stemsOf).filter(isWanted)).size > 1;
        const isLayer = isNamedAsLayer(table.name) && names.length > 0;
        return names.some(isWanted) || namesSeveral || isLayer || areUnalike(parts) ? parts : table;
      });
    // `orders/2024/` and `orders/2025/` are one table.
    const isTable = members.every(isFolder) && isWanted(schema) && !members.some(({ name }) => isWanted(name));
    return isTable && !areUnalike(members) ? { ...(members[0] as Table), schema: '', name: schema } : members;
  });
}

const isPartName = (name: string): boolean => /^(part|data)?[-_]?\d/.test(name);

/** The files of one table share most of their columns. */
function areUnalike(tables: Table[]): boolean {
  const described = tables.filter(({ name, columns }) => columns.length > 0 && !isPartName(name));
  const columns = groupBy(
    described.flatMap((table) => table.columns),
    ({ name }) => name,
  );
  const common = [...columns.values()].filter((uses) => uses.length === described.length);
  return common.length < columns.size / 2;
}

function listingOf(connection: ConfiguredConnection, { tables, defaultSchema }: Harvest): Listing {
  const { location, endsInSchema } = connection;
  // A partition is compared through its table.
  const own = tables.filter(({ parents }) => !parents?.length);
  const schemas = [...groupBy(own, ({ schema }) => schema)].map(([name, members]): Schema => {
    const named = (wanted: Table['kind']): string[] =>
      members.filter(({ kind }) => kind === wanted).map((member) => member.name);
    return { name, tables: named('table'), views: named('view') };
  });
  return {
    schemas: schemas.sort((a, b) => a.name.localeCompare(b.name, 'en')),
    defaultSchema,
    isChosen: endsInSchema || connection.defaultSchema !== undefined,
    catalog: endsInSchema ? location.slice(0, -defaultSchema.length) : location,
  };
}
