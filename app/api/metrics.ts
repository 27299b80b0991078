import { Gauge, Registry } from 'prom-client';
import { FINDING_STATES } from '../../cutover/findings.ts';
import type { Service } from '../service.ts';
import { Download, type Route, route } from './route.ts';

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
    if (!(await service.resources.store.decisions.latest(migration))) continue;
    const { id, store, today, position } = await service.subject(migration);
    const { phase, gate, tables } = await position();
    const standings = [...tables.values()];
    const cycles = await store.history.cycles(id);
    const findings = await store.findings.list(id, today);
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

export const metricsRoute: Route = route({
  method: 'GET',
  path: '/metrics',
  summary: 'Metrics for Prometheus',
  role: 'viewer',
  output: Registry.PROMETHEUS_CONTENT_TYPE,
  handle: async ({ service }) => new Download(await metricsOf(service)),
});
