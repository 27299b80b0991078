import type { AuditEntry } from '../../cutover/audit.ts';
import type { GateRule } from '../../cutover/gate.ts';
import { isTooShallow } from '../../cutover/streak.ts';
import type { ConfigVersion } from '../../store/config-versions.ts';
import type { Signature } from '../../store/signature.ts';
import type { Waiver } from '../../store/waivers.ts';
import type { Service } from '../service.ts';
import type { Status } from '../status.ts';
import { type Mishap, mishapsOf } from './mishaps.ts';

/** All that an approver signs for. */
export interface CutoverView {
  status: Omit<Status, 'tables'>;
  checklist: GateRule[];
  waveChecklists: { wave: string; checklist: GateRule[] }[];
  mishaps: Mishap[];
  today: string;
  waivers: Waiver[];
  incidents: (Signature & { table: string; cycles: number[] })[];
  acceptances: (Signature & { table: string })[];
  /** The tables that pass what was checked, at a depth that no lead has accepted. */
  shallow: string[];
  /** The newest first. */
  configVersions: ConfigVersion[];
  rejections: AuditEntry[];
}

export async function cutoverView(service: Service, name: string): Promise<CutoverView> {
  const subject = await service.subject(name);
  const { id, store, today } = subject;
  const position = await subject.position();
  const { tables: _, ...status } = await service.describe(subject, position);
  return {
    status,
    checklist: position.checklist,
    waveChecklists: [...position.waves].map(([wave, { checklist }]) => ({ wave, checklist })),
    mishaps: await mishapsOf(subject, position),
    today,
    waivers: await store.waivers.list(id),
    incidents: await store.history.incidents(id),
    acceptances: await store.history.acceptances(id),
    shallow: [...position.tables].filter(([, standing]) => isTooShallow(standing)).map(([table]) => table),
    configVersions: await store.configVersions.list(id),
    rejections: await store.audit.entries(name, { kind: 'rejection', limit: 5 }),
  };
}
