import { hasEnded } from '../cutover/gate.ts';
import { approvalKey, lapseApprovals } from './approvals.ts';
import { saveConfig } from './config-versions.ts';
import type { Database } from './database.ts';
import { EVIDENCE_CHANGED, type GateStatus } from './gate-status.ts';
import { addNotice } from './notices.ts';
import type { Unrecorded } from './unrecorded.ts';

/* The writes that follow from the gate's status. Only commands make them. */

export async function saveUnrecorded(
  store: Database,
  migration: number,
  { configs, lapses }: Unrecorded,
): Promise<void> {
  for (const version of configs) await saveConfig(store, migration, version);
  for (const [key, at] of lapses)
    await lapseApprovals(store, migration, (approval) => approvalKey(approval) === key, { at, why: EVIDENCE_CHANGED });
}

/** By how many the ready gates, the whole's and the waves', have grown since they were last announced. */
export async function readinessChange(store: Database, migration: number, status: GateStatus): Promise<number> {
  if (hasEnded(status.phase)) return 0;
  const { was_ready } = await store
    .selectFrom('migrations')
    .select('was_ready')
    .where('id', '=', migration)
    .executeTakeFirstOrThrow();
  return readyWaves(status).length + Number(status.gate.ready) - was_ready;
}

export async function announceReadiness(
  store: Database,
  migration: number,
  status: GateStatus,
  now: number,
): Promise<void> {
  const change = await readinessChange(store, migration, status);
  if (change === 0) return;
  await store
    .updateTable('migrations')
    .set((row) => ({ was_ready: row('was_ready', '+', change) }))
    .where('id', '=', migration)
    .execute();
  if (change < 0) return;
  const waves = status.gate.ready ? '' : ` of wave ${readyWaves(status).join(', ')}`;
  await addNotice(store, migration, { kind: 'ready', text: `the gate is ready for approval${waves}.` }, now);
}

function readyWaves({ waves }: GateStatus): string[] {
  return [...waves].filter(([, wave]) => wave.gate.ready && wave.approvedAt === undefined).map(([name]) => name);
}
