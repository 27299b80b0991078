import type { Flag } from '../catalog/pii/signs.ts';
import type { KnownEntry } from '../catalog/scope-entry.ts';
import { configChanges } from '../cutover/config-changes.ts';
import { type Ending, endingOf } from '../cutover/endings.ts';
import { distinctFindings } from '../cutover/findings.ts';
import type { CycleReport } from '../cutover/results.ts';
import { outlineIn } from './config-versions.ts';
import { type CycleRow, recentResults } from './cycle-rows.ts';
import type { Database } from './database.ts';
import type { Sighting } from './findings.ts';
import { ledgerOf } from './ledger.ts';
import type { Compared } from './observing.ts';
import type { CycleRef } from './work.ts';

/** What a cycle saw of each table, and what becomes of the findings that it did not see. */
export async function sightingsIn(store: Database, row: CycleRow, tables: Compared[]): Promise<Sighting[]> {
  const { migration, number: cycle } = row;
  const { findings = [], partlySurveyed, asOf }: Partial<CycleReport> = JSON.parse(row.report);
  const isWhole = row.partial === 0 && !partlySurveyed;
  const compared = new Set(['', ...tables.map(({ id }) => id)]);
  const ledger = new Map((await ledgerOf(store, migration)).map((entry) => [entry.id, entry]));
  const earlier = await store
    .selectFrom('findings')
    .select('table_id')
    .distinct()
    .where('migration', '=', migration)
    .where('state', '<>', 'fixed')
    .execute();
  const isRuleEased = privacyRuleTest(store, { migration, cycle });

  const ofTable = ({ id, result, rulesDigest }: Compared): Sighting => ({
    table: id,
    findings: distinctFindings(result),
    async ending(finding, lastCycle) {
      const [shown] = await recentResults(store, { migration, cycle: lastCycle }, id, 1);
      return endingOf(finding, { result, asOf, rulesDigest }, shown);
    },
  });
  const ofCycle: Sighting = {
    table: '',
    findings: distinctFindings({ findings }),
    async ending({ check, column = '' }, lastCycle) {
      if (!isWhole) return undefined;
      return check === 'pii' && (await isRuleEased(column, lastCycle)) ? 'unchecked' : 'fixed';
    },
  };
  const ofAbsent = (table: string): Sighting => ({
    table,
    findings: [],
    ending: async () => (isWhole ? endingOfAbsent(ledger.get(table)) : undefined),
  });
  const absent = earlier.map(({ table_id }) => table_id).filter((id) => !compared.has(id));
  return [...tables.map(ofTable), ofCycle, ...absent.map(ofAbsent)];
}

/** Leaving the comparison fixes nothing. Only a place that could not be listed is mended by being listed. */
function endingOfAbsent(entry: KnownEntry | undefined): Ending {
  if (entry?.isCutOver) return undefined;
  return entry?.listing === 'listed' ? 'fixed' : 'unchecked';
}

/** Tells whether the config or a review has taken a lake column from under its rule. */
function privacyRuleTest(store: Database, ref: CycleRef): (column: string, since: number) => Promise<boolean> {
  const surveys = new Map<number, Map<string, string | undefined>>();
  const categoriesIn = async (cycle: number): Promise<Map<string, string | undefined>> => {
    const categories = surveys.get(cycle) ?? (await surveyedCategories(store, { ...ref, cycle }));
    surveys.set(cycle, categories);
    return categories;
  };
  return async (column, since) => {
    const before = await categoriesIn(since);
    const now = await categoriesIn(ref.cycle);
    const changes = configChanges(await outlineIn(store, { ...ref, cycle: since }), await outlineIn(store, ref));
    const hasLostRule = changes.some(({ setting, loosens }) => loosens && /^pii\.|\.role$/.test(setting));
    return hasLostRule || (now.has(column) && before.get(column) !== now.get(column));
  };
}

async function surveyedCategories(store: Database, ref: CycleRef): Promise<Map<string, string | undefined>> {
  const row = await store
    .selectFrom('cycle_surveys')
    .innerJoin('surveys', 'surveys.digest', 'cycle_surveys.survey')
    .select('surveys.survey')
    .where((where) => where.and({ migration: ref.migration, cycle: ref.cycle }))
    .executeTakeFirst();
  const { columns = [] }: { columns?: { id: string; flag?: Flag }[] } = JSON.parse(row?.survey ?? '{}');
  return new Map(columns.map(({ id, flag }) => [id, flag?.category]));
}
