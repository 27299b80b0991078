import { Gauge, Registry } from 'prom-client';
import { FINDING_STATES } from '../../cutover/findings.ts';
import type { Service } from '../service.ts';
import * as answers from './answers.ts';
import { route } from './route.ts';

const VERDICTS = ['equal', 'consistent', 'different', 'unverified'];

/** Read from the store at each scrape, so that they hold across restarts and workers. */
async function metricsOf(service: Service): Promise<string> {
  const registry = new Registry();
  const set = (name: string, help: string, labels: Record<string, string>, value: number): void => {
    const known = registry.getSingleMetric(`lakeproof_${name}`) as Gauge | undefined;
    (
      known ?? new Gauge({ name: `lakeproof_${name}`, help, labelNames: Object.keys(labels), registers: [registry] })
    ).set(labels, value);
  };
  for (const { loaded } of service.configs.all) {
    const migration = loaded.name;
    if (!(await service.hasStarted(migration))) continue;
    const { phase, gate, tables, cycles, findings } = await service.read(migration, async (context) => ({
      ...(await context.gateStatus()),
      cycles: await context.store.history.cycles(context.id),
      findings: await context.store.findings.list(context.id, context.today),
    }));
    const standings = [...tables.values()];
    const latest = cycles.at(-1);
    set('phase', 'The migration’s phase.', { migration, phase }, 1);
    set('gate_ready', 'Whether cutover may be approved.', { migration }, Number(gate.ready));
    set('gate_blockers', 'How many things block the gate.', { migration }, gate.blockers.length);
    set('cycles_recorded', 'Cycles recorded.', { migration }, cycles.length);
    set(
      'cycles_missed',
      'Scheduled cycles that did not run.',
      { migration },
      cycles.reduce((sum, { missed }) => sum + missed, 0),
    );
    set(
      'shortest_streak_cycles',
      'The clean cycles of the table that has fewest.',
      { migration },
      standings.reduce((least, own) => Math.min(least, own.cleanCycles), standings[0]?.cleanCycles ?? 0),
    );
    for (const verdict of VERDICTS)
      set(
        'tables',
        'Tables by their latest verdict.',
        { migration, verdict },
        standings.filter((own) => own.latest === verdict).length,
      );
    for (const state of FINDING_STATES)
      set(
        'errors',
        'Findings of severity error, by state.',
        { migration, state },
        findings.filter((own) => own.state === state && own.severity === 'error').length,
      );
    if (!latest) continue;
    set('last_cycle_timestamp_seconds', 'When the latest recorded cycle began.', { migration }, latest.at / 1000);
    set('last_cycle_duration_seconds', 'How long it took.', { migration }, latest.durationMs / 1000);
  }
  return registry.metrics();
}

export const getMetrics = route({
  method: 'GET',
  url: '/metrics',
  role: 'viewer',
  schema: {
    summary: 'Metrics for Prometheus',
    response: { 200: answers.file(Registry.PROMETHEUS_CONTENT_TYPE) },
  },
  async handler({ service }, reply) {
    const metrics = await metricsOf(service);
    reply.type(Registry.PROMETHEUS_CONTENT_TYPE);
    return metrics;
  },
});
