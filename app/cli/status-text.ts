import { groupBy } from '../../catalog/names.ts';
import { count, plural, someOf } from '../../cutover/wording.ts';
import type { Status } from '../status.ts';
import { aligned, printable, styled, VERDICT_STYLES } from './terminal.ts';

function waveText({ approvedAt, gate, approvals }: Status['waves'][number]): string {
  if (approvedAt) return `cut over at ${approvedAt}`;
  return gate.ready ? `ready; it needs ${approvals.awaited.join(' and ')}` : `blocked: ${gate.blockers.join('; ')}`;
}

/** What a reader must know to square the verdict with the gate. */
function scopeText({ counts, exceptions, uncovered }: Status['scope']): string[] {
  const kindOf = ({ state, compared, waivedUntil }: (typeof exceptions)[number]): string => {
    if (state === 'excused') return 'excused by a lead, without proof';
    if (state === 'covered') return 'compared only as part of a parent';
    if (state === 'excluded') return 'excluded, so not compared';
    return compared ? `different, under a waiver until ${waivedUntil}` : 'in scope, but not compared';
  };
  const groups = [...groupBy(exceptions, kindOf)].map(([kind, own]): [string, string[]] => [
    kind,
    own.map(({ id }) => id),
  ]);
  if (uncovered.length > 0) groups.push(['in a mart but not in the config, so never compared', uncovered]);
  const tally = Object.entries(counts).flatMap(([state, own]) => (own > 0 ? `${count(own)} ${state}` : []));
  return [
    ...(tally.length > 0 ? [tally.join(', ')] : []),
    ...groups.map(([kind, ids]) => printable(`${count(ids.length)} ${kind}: ${someOf(ids)}`)),
  ];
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
  scope,
}: Status): string[] {
  const signatures = approvals.given.map(({ person, reason, at }) => printable(`${person} at ${at}: ${reason}`));
  const lapses = approvals.lapsed
    .slice(-3)
    .map(({ person, lapsedAt, why }) => printable(`${person}’s lapsed at ${lapsedAt}: ${why}`));
  const proviso = scope.exceptions.length + scope.uncovered.length > 0 ? ', with the exceptions above' : '';
  const gateLines = gate.ready
    ? [styled('green', `ready${proviso}: lakeproof approve ${name} --reason "…"`)]
    : ['blocked', ...gate.blockers.map((blocker) => `- ${printable(blocker)}`)];
  const facts: [string, (string | undefined | false)[]][] = [
    ['cycles', [`${cycles} recorded${verdict ? `; the verdict is ${styled(VERDICT_STYLES[verdict], verdict)}` : ''}`]],
    ['tables', scopeText(scope)],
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
        `${approvals.filled} of ${approvals.needed}${approvals.awaited.length > 0 && phase !== 'aborted' ? printable(`; it needs ${approvals.awaited.join(' and ')}`) : ''}`,
        ...signatures,
        ...lapses,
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
