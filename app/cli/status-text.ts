import { plural } from '../../cutover/wording.ts';
import type { Status } from '../service.ts';
import { aligned, printable, styled, VERDICT_STYLES } from './terminal.ts';

export function statusText({
  name,
  phase,
  cycles,
  verdict,
  gate,
  approvals,
  running,
  queued,
  nextCycleAt,
  warning,
}: Status): string[] {
  const signatures = approvals.given.map(({ person, reason, at }) => printable(`${person} at ${at}: ${reason}`));
  const gateLines = gate.ready
    ? [styled('green', `ready: lakeproof approve ${name} --reason "…"`)]
    : ['blocked', ...gate.blockers.map((blocker) => `- ${printable(blocker)}`)];
  const facts: [string, (string | undefined | false)[]][] = [
    ['cycles', [`${cycles} recorded${verdict ? `; the latest is ${styled(VERDICT_STYLES[verdict], verdict)}` : ''}`]],
    ['running', [running && `cycle ${running.cycle}: ${running.done} of ${plural(running.tables, 'table')}`]],
    ['queued', [queued !== undefined && queued.length > 0 && `cycle ${queued.join(', ')}`]],
    ['scheduled', [nextCycleAt]],
    ['gate', phase === 'approved' ? [] : gateLines],
    ['approvals', [`${approvals.given.length} of ${approvals.needed}`, ...signatures]],
    ['warning', [warning]],
  ];
  const rows = facts.flatMap(([label, lines]) =>
    lines.filter((line) => typeof line === 'string').map((line, at) => [at === 0 ? label : '', line]),
  );
  return [`${name} is ${styled('bold', phase)}`, ...aligned(rows).map((row) => `  ${row.join('  ')}`)];
}
