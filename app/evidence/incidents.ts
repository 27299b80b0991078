import { identityOf } from '../../cutover/findings.ts';
import type { Finding } from '../../cutover/results.ts';
import { waiverFor } from '../../cutover/waivers.ts';
import type { Signature } from '../../store/signature.ts';
import type { Waiver } from '../../store/waivers.ts';
import type { MigrationContext } from '../migration-context.ts';

export interface Incident extends Signature {
  table: string;
  cycles: number[];
  /** Those of its cycles, in the schedule's zone. */
  days: string[];
  /** The errors that broke the streak, each as it was first seen. */
  causes: Pick<Finding, 'kind' | 'column' | 'cause' | 'message'>[];
}

export async function incidentsOf({ id, store, results }: MigrationContext, waivers: Waiver[]): Promise<Incident[]> {
  const incidents: Incident[] = [];
  for (const incident of await store.history.incidents(id)) {
    const inForce = waivers.filter(({ table, accepted, revoked }) => table === incident.table && accepted && !revoked);
    const history = await store.history.observations(id, incident.table);
    const observations = history.filter(({ cycle }) => incident.cycles.includes(cycle));
    const causes = new Map<string, Incident['causes'][number]>();
    for (const seen of observations) {
      const [shown] = await results.ofTable(incident.table, 1, seen.cycle);
      for (const { identity } of seen.errors.filter((error) => !waiverFor(error, inForce, seen))) {
        const found = shown?.result.findings.find((own) => own.severity === 'error' && identityOf(own) === identity);
        if (!found || causes.has(identity)) continue;
        const { kind, column, cause, message } = found;
        causes.set(identity, { kind, column, cause, message });
      }
    }
    const days = [...new Set(observations.map(({ day }) => day))];
    incidents.push({ ...incident, days, causes: [...causes.values()] });
  }
  return incidents;
}
