import { VERSION } from '../../catalog/version.ts';
import type { AuditEntry } from '../../cutover/audit.ts';
import type { Outline } from '../../cutover/config-changes.ts';
import { calendarDay } from '../../cutover/days.ts';
import { type Measure, namedBy } from '../../cutover/findings.ts';
import type { GateRule } from '../../cutover/gate.ts';
import type { Excuse } from '../../cutover/ledger.ts';
import type { CycleReport, TableResult } from '../../cutover/results.ts';
import type { Standing } from '../../cutover/streak.ts';
import { waiverFor } from '../../cutover/waivers.ts';
import type { ConfigVersion } from '../../store/config-versions.ts';
import { type ConnectionRead, connectionsRead } from '../../store/connections-read.ts';
import type { TrackedFinding } from '../../store/findings.ts';
import type { CycleSummary } from '../../store/history.ts';
import { maskedAmount } from '../../store/masked-result.ts';
import type { Signature } from '../../store/signature.ts';
import type { Waiver } from '../../store/waivers.ts';
import type { MigrationContext } from '../migration-context.ts';
import { isoTime, readStatus, type Status } from '../status.ts';
import { type LedgerLine, ledgerView } from '../views/ledger.ts';
import { type Incident, incidentsOf } from './incidents.ts';

/** Times that are numbers are milliseconds since 1970. */
export interface Evidence {
  format: 1;
  lakeproof: string;
  writtenAt: string;
  status: Omit<Status, 'tables'>;
  /** When the last approval was given. What was seen later comes from the watch. */
  approvedAt?: number;
  checklist: Omit<GateRule, 'causes' | 'withoutHints'>[];
  cycles: CycleSummary[];
  connections: ConnectionRead[];
  tables: {
    id: string;
    standing: Standing;
    /** A letter for each of `cycles`: see `MARKS`. */
    history: string;
    /** The result that counts: the latest one, or the last before the table's cutover. */
    cycle: number;
    result: Omit<TableResult, 'examples'>;
  }[];
  /** All that has been in scope, each with its proof, its excuse or what it lacks. */
  ledger: LedgerLine[];
  excuses: Excuse[];
  excluded: CycleReport['excluded'];
  /** Mart tables that are neither compared nor excluded. */
  uncovered: string[];
  findings: TrackedFinding[];
  waivers: (Waiver & { hid: { cycle: number; rows?: number; amount?: string }[] })[];
  incidents: Incident[];
  acceptances: (Signature & { table: string })[];
  config: { settings: Outline; versions: ConfigVersion[] };
  /** Oldest first. */
  audit: AuditEntry[];
}

export const MARKS = {
  equal: 'e',
  consistent: 'c',
  waived: 'w',
  incident: 'i',
  different: 'd',
  unverified: 'u',
  'not compared': '-',
} as const;

/** Examples of rows are left out: the evidence is handed to people who may not see the data. */
export async function evidenceOf(context: MigrationContext): Promise<Evidence> {
  const { id: migration, name, store, settings, now, today } = context;
  const gateStatus = await context.gateStatus();
  const { approvedAt } = gateStatus;
  // A waiver that has expired since the approval did count for it.
  const day = approvedAt === undefined ? today : calendarDay(approvedAt, settings.policy.timezone ?? 'UTC');
  const cycles = (await store.history.cycles(migration)).filter(({ cycle }) => cycle <= (gateStatus.latestCycle ?? 0));
  const { tables: _, ...status } = await readStatus(context, gateStatus, cycles);
  const waivers = (await store.waivers.list(migration)).map((waiver): Evidence['waivers'][number] => ({
    ...waiver,
    hid: [],
  }));
  const cutOverIn = new Map(
    (await store.decisions.cutovers(migration)).flatMap(({ tables, cycle }) => tables.map((id) => [id, cycle])),
  );

  const tables: Evidence['tables'] = [];
  for (const [id, standing] of gateStatus.tables) {
    const marks = new Map<number, string>();
    const inForce = waivers.filter(({ table, accepted, revoked }) => table === id && accepted && !revoked);
    const masker = inForce.length > 0 ? await context.results.maskerOfTable(id) : undefined;
    const amountOf = (error: Measure): string | undefined =>
      masker && maskedAmount(masker, { ...namedBy(error.identity), ...error });
    for (const seen of await store.history.observations(migration, id)) {
      const { cycle, verdict, clean, incident } = seen;
      marks.set(cycle, MARKS[verdict === 'different' && clean ? 'waived' : incident ? 'incident' : verdict]);
      for (const error of seen.errors)
        inForce
          .find(({ id: own }) => own === waiverFor(error, inForce, seen)?.id)
          ?.hid.push({ cycle, rows: error.count, amount: amountOf(error) });
    }
    for (const { cycle, result } of await context.results.ofTable(
      id,
      1,
      cutOverIn.get(id) ?? gateStatus.latestCycle ?? 0,
    )) {
      const { examples: __, ...lasting } = result;
      tables.push({
        id,
        standing,
        history: cycles.map((own) => marks.get(own.cycle) ?? MARKS['not compared']).join(''),
        cycle,
        result: lasting,
      });
    }
  }
  const { configs } = gateStatus.unrecorded;
  const { entries: ledger, excuses } = await ledgerView(context, gateStatus);
  return {
    format: 1,
    lakeproof: VERSION,
    writtenAt: isoTime(now),
    status,
    approvedAt,
    checklist: gateStatus.checklist.map(({ causes: _, withoutHints: __, ...rule }) => rule),
    cycles,
    connections: await connectionsRead(store.database, migration, settings),
    tables,
    ledger,
    excuses,
    excluded: ledger.flatMap(({ id, state, why = '' }) => (state === 'excluded' ? { table: id, reason: why } : [])),
    uncovered: gateStatus.uncovered,
    findings: await context.results.findings(day),
    waivers: await Promise.all(waivers.map((waiver) => context.results.waiver(waiver))),
    incidents: await incidentsOf(context, waivers),
    acceptances: await store.history.acceptances(migration),
    config: {
      settings: configs.at(-1)?.outline ?? (await store.configVersions.outline(migration)),
      versions: await store.configVersions.list(migration, configs),
    },
    audit: (await store.audit.entries(name)).reverse(),
  };
}
