import type { Selectable } from 'kysely';
import type { RuledColumns } from '../catalog/pii/ruled.ts';
import { errorsIn } from '../cutover/findings.ts';
import type { Doubt, LedgerFacts } from '../cutover/ledger.ts';
import type { CycleReport, TableResult, Verdict } from '../cutover/results.ts';
import { waivedUntil } from '../cutover/waivers.ts';
import { cutoversOf } from './cutovers.ts';
import type { Database } from './database.ts';
import { excusesInForce } from './excuses.ts';
import { ledgerOf } from './ledger.ts';
import type { Tables } from './schema.ts';
import { depthsAccepted, standingsOf } from './standings.ts';
import { type Waiver, waiversInForce } from './waivers.ts';

export type CycleHead = Pick<Selectable<Tables['cycles']>, 'number' | 'verdict' | 'config_digest' | 'partial' | 'day'>;

/** What the store holds that bears on the gate. */
export interface Facts extends Omit<LedgerFacts, 'isConfigAgreed'> {
  recorded: CycleHead[];
  /** Begun, and not recorded yet. */
  running: CycleHead[];
  /** The latest recorded cycle over all the tables, and those begun since. */
  current: CycleHead[];
  /** Each table's latest verdict in the recorded ones of those, in the config's order. */
  verdicts: Map<string, Verdict>;
  waivers: Map<string, Waiver[]>;
  asOf?: string;
  /** The flagged columns of the compared mart tables. */
  personal: string[];
  /** The lake columns that break a rule for personal data. */
  exposed: string[];
  /** As of the latest survey that reached every connection. */
  ruled?: RuledColumns;
}

/** The surveys after `lastSurvey` are left out, so that the watch adds nothing to what was approved. */
export async function factsOf(store: Database, migration: number, lastSurvey = Infinity): Promise<Facts> {
  const cycles = await store
    .selectFrom('cycles')
    .select(['number', 'verdict', 'config_digest', 'partial', 'day'])
    .where('migration', '=', migration)
    .orderBy('number')
    .execute();
  const recorded = cycles.filter(({ verdict }) => verdict);
  const latest = recorded.at(-1)?.number ?? 0;
  const whole = recorded.findLast(({ partial }) => !partial)?.number;
  const running = cycles.filter(({ number }) => number > latest);
  const listed = await store
    .selectFrom('cycle_tables')
    .select(['table_id', 'verdict'])
    .where('migration', '=', migration)
    .where('cycle', '>=', whole ?? latest + 1)
    .where('cycle', '<=', latest)
    .orderBy('cycle')
    .orderBy('position')
    .execute();
  const verdicts = new Map(listed.map(({ table_id, verdict }) => [table_id, verdict ?? 'unverified']));
  const standings = await standingsOf(store, migration);
  const waivers = await waiversInForce(store, migration);
  const compared = new Set(verdicts.keys());
  for (const { tables, uncompared = [] } of await cutoversOf(store, migration)) {
    for (const id of tables) compared.add(id);
    for (const id of uncompared) compared.delete(id);
  }
  const doubts = new Map<string, Doubt>();
  // Before the first cycle is recorded there is no proof that could be in doubt.
  for (const cycle of latest > 0 ? running : [])
    for (const [id, doubt] of await doubtsIn(store, migration, cycle, { standings, waivers, verdicts }))
      doubts.set(id, doubt);
  return {
    ...(await surveyed(
      store,
      migration,
      cycles.filter(({ number }) => number <= lastSurvey),
    )),
    entries: latest > 0 ? await ledgerOf(store, migration) : [],
    excuses: await excusesInForce(store, migration),
    compared,
    current: cycles.filter(({ number }) => number >= (whole ?? 0)),
    ...{ recorded, running, verdicts, standings, waivers, doubts },
  };
}

type Report = Partial<CycleReport> & { uncovered?: string[]; ruled?: RuledColumns };

/** Every cycle surveys all the connections, but only a recorded one over all tables can clear what an earlier one saw. */
async function surveyed(
  store: Database,
  migration: number,
  cycles: CycleHead[],
): Promise<Pick<Facts, 'personal' | 'exposed' | 'ruled' | 'uncovered' | 'asOf'>> {
  const reports: Report[] = [];
  let sinceWhole: Report[] | undefined;
  for (const { number, verdict, partial } of cycles.toReversed()) {
    const { report } = await store
      .selectFrom('cycles')
      .select('report')
      .where((where) => where.and({ migration, number }))
      .executeTakeFirstOrThrow();
    reports.unshift(JSON.parse(report));
    if (!verdict || partial) continue;
    sinceWhole ??= [...reports];
    if (!reports[0]?.partlySurveyed) break;
  }
  const united = (own: Report[], pick: (report: Report) => string[]): string[] => [...new Set(own.flatMap(pick))];
  return {
    asOf: sinceWhole?.[0]?.asOf,
    personal: united(reports, ({ personalColumns = {} }) => Object.keys(personalColumns)),
    exposed: united(reports, ({ findings = [] }) =>
      findings.flatMap(({ check, column }) => (check === 'pii' && column) || []),
    ),
    ruled: reports.findLast(({ partlySurveyed }) => !partlySurveyed)?.ruled,
    uncovered: united(sinceWhole ?? [], ({ uncovered = [] }) => uncovered),
  };
}

/** A running cycle can only count against a table: by anything that it has seen, short of a clean result. */
async function doubtsIn(
  store: Database,
  migration: number,
  { number: cycle, day }: CycleHead,
  { standings, waivers, verdicts }: Pick<Facts, 'standings' | 'waivers' | 'verdicts'>,
): Promise<[string, Doubt][]> {
  const rows = await store
    .selectFrom('cycle_tables')
    .select(['table_id', 'verdict', 'rules_digest', 'doubted'])
    .select((select) =>
      select.case().when('verdict', '=', 'different').then(select.ref('result')).end().as('difference'),
    )
    .where((where) => where.and({ migration, cycle }))
    .orderBy('position')
    .execute();
  const accepted = await depthsAccepted(store, migration);
  const isWaived = (id: string, result: TableResult): boolean =>
    waivedUntil(errorsIn(result), waivers.get(id) ?? [], { cycle, day }) !== undefined;
  const doubtOf = ({
    table_id: id,
    verdict,
    rules_digest: rules,
    doubted,
    difference,
  }: (typeof rows)[number]): Doubt | undefined => {
    if (difference && !isWaived(id, JSON.parse(difference))) return { trouble: 'different', isDifference: true };
    if (verdict === null && doubted) return { trouble: doubted };
    const standing = standings.get(id);
    const isShallow = verdict === 'consistent' && !accepted.has(`${rules}${id}`);
    const restarts = verdict !== null && rules !== standing?.rules;
    return !verdicts.has(id) || verdict === 'unverified' || isShallow || restarts
      ? { trouble: 'unverified' }
      : undefined;
  };
  return rows.flatMap((row) => {
    const doubt = doubtOf(row);
    return doubt ? [[row.table_id, doubt]] : [];
  });
}
