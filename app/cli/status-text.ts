import { plural } from '../../cutover/wording.ts';
import type { Status } from '../status.ts';
import { aligned, printable, styled, VERDICT_STYLES } from './terminal.ts';

function waveText({ approvedAt, gate, approvals }: Status['waves'][number]): string {
  if (approvedAt) return `cut over at ${approvedAt}`;
  return gate.ready ? `ready; it needs ${approvals.awaited.join(' and ')}` : `blocked: ${gate.blockers.join('; ')}`;
}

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
  waves,
  gaps,
  asOf,
  watchUntil,
  digest,
}: Status): string[] {
  const signatures = approvals.given.map(({ person, reason, at }) => printable(`${person} at ${at}: ${reason}`));
  const gateLines = gate.ready
    ? [styled('green', `ready: lakeproof approve ${name} --reason "…"`)]
    : ['blocked', ...gate.blockers.map((blocker) => `- ${printable(blocker)}`)];
  const facts: [string, (string | undefined | false)[]][] = [
    ['cycles', [`${cycles} recorded${verdict ? `; the verdict is ${styled(VERDICT_STYLES[verdict], verdict)}` : ''}`]],
    ['running', [running && `cycle ${running.cycle}: ${running.done} of ${plural(running.tables, 'table')}`]],
    ['queued', [queued !== undefined && queued.length > 0 && `cycle ${queued.join(', ')}`]],
    ['scheduled', [nextCycleAt]],
    ['as of', [asOf && printable(asOf)]],
    ['watching', [watchUntil && `until ${watchUntil}`]],
    [
      'gaps',
      gaps
        .slice(-3)
        .map(
          ({ missed, beforeCycle }) => `${plural(missed, 'scheduled cycle')} did not run before cycle ${beforeCycle}`,
        ),
    ],
    ['gate', phase === 'approved' ? [] : gateLines],
    ['waves', waves.map((wave) => printable(`${wave.name}: ${waveText(wave)}`))],
    [
      'approvals',
      [
        `${approvals.given.length} of ${approvals.needed}${approvals.awaited.length > 0 && phase !== 'aborted' ? printable(`; it needs ${approvals.awaited.join(' and ')}`) : ''}`,
        ...signatures,
      ],
    ],
    ['digest', [gate.ready && digest]],
    ['warning', [warning]],
  ];
  const rows = facts.flatMap(([label, lines]) =>
    lines.filter((line) => typeof line === 'string').map((line, at) => [at === 0 ? label : '', line]),
  );
  return [`${name} is ${styled('bold', phase)}`, ...aligned(rows).map((row) => `  ${row.join('  ')}`)];
}
