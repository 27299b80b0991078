import type { Coverage } from '../catalog/coverage.ts';
import type { Edge } from '../catalog/lineage/graph.ts';
import { refId } from '../catalog/pairing.ts';
import { detectColumns } from '../catalog/pii/detect.ts';
import { Lessons, mergeTable, type PiiFacts } from '../catalog/pii/facts.ts';
import type { Flag } from '../catalog/pii/signs.ts';
import type { ScopeEntry } from '../catalog/scope-entry.ts';
import { type Harvest, tableId } from '../catalog/table.ts';
import { latestHarvests } from './harvests.ts';
import { piiFactsOf, savePiiFacts } from './pii-facts.ts';
import type { Database } from './schema.ts';

/** A column, as the surveys of format 2 have it. */
interface SavedColumn {
  id: string;
  flag?: Flag;
  coverage?: Coverage;
}

/**
 * Gives a migration the flags and flows that its stored surveys and catalog tell. Every survey counts, since the
 * latest may have missed a connection. Its latest harvests are judged by today's detection, so that nothing which the
 * next survey would flag by name is shown or approved before it. The ledger must be filled already.
 */
export async function fillPiiFacts(
  store: Database,
  { id: migration, name }: { id: number; name: string },
  tables: ReadonlySet<string>,
): Promise<void> {
  const facts = new Map(await piiFactsOf(store, name));
  const learn = (lessons: PiiFacts): void => {
    for (const [table, learnt] of lessons) facts.set(table, mergeTable(facts.get(table), learnt));
  };
  const scope = await store.selectFrom('scope').select('entry').where('migration', '=', migration).execute();
  const entries = scope.map(({ entry }) => JSON.parse(entry) as ScopeEntry);
  const targets = new Set(entries.flatMap(({ target }) => (target ? refId(target) : [])));
  const compared = new Set([...entries.map(({ source }) => refId(source)), ...targets]);
  for (const [connection, harvest] of await latestHarvests(store, migration))
    learn(lessonsOfNames(connection, harvest, compared));
  const digests = await store
    .selectFrom('cycle_surveys')
    .select('survey')
    .where('migration', '=', migration)
    .groupBy('survey')
    .orderBy((select) => select.fn.max('cycle'))
    .execute();
  for (const { survey: digest } of digests) {
    const row = await store.selectFrom('surveys').select('survey').where('digest', '=', digest).executeTakeFirst();
    learn(lessonsOfSurvey(JSON.parse(row?.survey ?? '{}').columns ?? [], tables, targets));
  }
  const catalog = await store
    .selectFrom('catalogs')
    .select('document')
    .where('migration', '=', migration)
    .executeTakeFirst();
  const lessons = new Lessons();
  lessons.linkAll((JSON.parse(catalog?.document ?? '{}').edges ?? []) as Edge[]);
  learn(lessons.tables);
  await savePiiFacts(store, name, facts);
}

/** The config's own categories are left out, since the stored surveys have their flags. */
function lessonsOfNames(connection: string, { tables }: Harvest, compared: ReadonlySet<string>): PiiFacts {
  const lessons = new Lessons();
  for (const table of tables) {
    const id = tableId(connection, table);
    if (table.parents?.length && !compared.has(id)) continue;
    const flags = detectColumns(table, new Map(), []);
    for (const { name } of table.columns) {
      const flag = flags.get(name);
      Object.assign(lessons.column(id, `${id}.${name}`), { flags: flag && [flag], isListed: true });
    }
  }
  return lessons.tables;
}

function lessonsOfSurvey(columns: SavedColumn[], tables: ReadonlySet<string>, targets: ReadonlySet<string>): PiiFacts {
  const lessons = new Lessons();
  const flagged = new Set(columns.flatMap(({ id, flag }) => (flag ? id : [])));
  for (const { id, flag, coverage } of columns) {
    const table = tableOf(id, tables);
    const partner = targets.has(table) ? coverage?.partner : undefined;
    if (partner) lessons.link(table, id, 'copyOf', partner);
    // A flag that came from a review or from another column must end when that one does.
    const [reason = ''] = flag?.reasons ?? [];
    const origin = /^it comes from (.+)/s.exec(reason)?.[1];
    if (origin !== undefined && flagged.has(origin)) lessons.link(table, id, 'sources', origin);
    else if (flag && !reason.startsWith('confirmed by ')) lessons.column(table, id).flags = [flag];
  }
  return lessons.tables;
}

/** A column's name may hold a dot. */
function tableOf(column: string, tables: ReadonlySet<string>): string {
  const parts = column.split('.');
  const prefixes = parts.slice(1).map((_, dropped) => parts.slice(0, -1 - dropped).join('.'));
  return prefixes.find((prefix) => tables.has(prefix)) ?? (prefixes[0] as string);
}
