import type { AuditEntry } from '../../cutover/audit.ts';
import { isAboutReading, stands } from '../../cutover/findings.ts';
import type { GateRule } from '../../cutover/gate.ts';
import { selectionText } from '../../cutover/planned.ts';
import { isTooShallow } from '../../cutover/streak.ts';
import type { ConfigVersion } from '../../store/config-versions.ts';
import type { Decision } from '../../store/gate-status.ts';
import type { Signature } from '../../store/signature.ts';
import type { MigrationContext } from '../migration-context.ts';
import type { Service } from '../service.ts';
import { readLiveStatus, type Status } from '../status.ts';
import { type LedgerView, ledgerView, type Note } from './ledger.ts';
import { type Mishap, mishapsOf } from './mishaps.ts';
import { type WaiverView, waiverViews } from './waivers.ts';

/** What one approval would let pass. */
export interface Exceptions {
  wave?: string;
  waivers: number[];
  incidents: number;
  excused: string[];
  excluded: string[];
  /** The tables that are clean only because a lead has accepted their depth. */
  atAcceptedDepth: string[];
  /** What the filters of its tables left out in their latest cycles. */
  filters: Note[];
  /** Errors that are no longer checked, and warnings about what was read. */
  doubts: Note[];
}

/** All that an approver signs for. */
export interface CutoverView {
  status: Omit<Status, 'tables'>;
  checklist: GateRule[];
  waveChecklists: { wave: string; checklist: GateRule[] }[];
  ledger: LedgerView;
  /** One for all that remains, and one for each wave. */
  exceptions: Exceptions[];
  mishaps: Mishap[];
  today: string;
  waivers: WaiverView[];
  incidents: (Signature & { table: string; cycles: number[] })[];
  acceptances: (Signature & { table: string })[];
  /** The tables that pass what was checked, at a depth that no lead has accepted. */
  shallow: string[];
  /** The newest first. */
  configVersions: ConfigVersion[];
  rejections: AuditEntry[];
}

export async function cutoverView(service: Service, name: string): Promise<CutoverView> {
  const view = await service.read(name, storedCutover);
  return { ...view, status: await service.withOutlook(view.status) };
}

/** The newest first. */
export async function configVersionsView(context: MigrationContext): Promise<ConfigVersion[]> {
  const { unrecorded } = await context.gateStatus();
  return context.store.configVersions.list(context.id, unrecorded.configs);
}

async function storedCutover(context: MigrationContext): Promise<CutoverView> {
  const { id, name, store, today } = context;
  const gateStatus = await context.gateStatus();
  const { tables: _, ...status } = await readLiveStatus(context, gateStatus);
  const waivers = await waiverViews(context, await store.waivers.list(id));
  const incidents = await store.history.incidents(id);
  const selections = await store.history.selections(id);
  const doubts = (await context.results.findings(today)).filter((one) =>
    isAboutReading(one) ? stands(one.state) : one.state === 'unchecked' && one.severity === 'error',
  );
  const exceptionsOf = (wave: string | undefined, { accounts, covers }: Decision): Exceptions => {
    const own = new Set(covers);
    const having = (state: string): string[] => accounts.filter((one) => one.state === state).map((one) => one.id);
    return {
      wave,
      waivers: waivers.filter(({ table, version }) => own.has(table) && version === 'accepted').map((one) => one.id),
      incidents: incidents.filter(({ table }) => own.has(table)).length,
      excused: having('excused'),
      excluded: having('excluded'),
      atAcceptedDepth: covers.filter((table) => gateStatus.atAcceptedDepth.has(table)),
      doubts: doubts
        .filter(({ table }) => own.has(table))
        .map(({ table, state, message }) => ({
          table,
          text: state === 'unchecked' ? `no longer checked: ${message}` : message,
        })),
      filters: selections.filter((one) => own.has(one.id)).map((one) => ({ table: one.id, text: selectionText(one) })),
    };
  };
  return {
    status,
    checklist: gateStatus.checklist,
    waveChecklists: [...gateStatus.waves].map(([wave, { checklist }]) => ({ wave, checklist })),
    ledger: await ledgerView(context, gateStatus),
    exceptions: [
      exceptionsOf(undefined, gateStatus),
      ...[...gateStatus.waves].map(([wave, own]) => exceptionsOf(wave, own)),
    ],
    mishaps: await mishapsOf(context, gateStatus),
    today,
    waivers,
    incidents,
    acceptances: await store.history.acceptances(id),
    shallow: [...gateStatus.tables].filter(([, standing]) => isTooShallow(standing)).map(([table]) => table),
    configVersions: await store.configVersions.list(id, gateStatus.unrecorded.configs),
    rejections: await store.audit.entries(name, { kind: 'rejection', limit: 5 }),
  };
}
