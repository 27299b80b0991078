import { groupBy } from '../../catalog/names.ts';
import { count, plural, someOf } from '../../cutover/wording.ts';
import type { Status } from '../status.ts';
import type { LedgerLine } from '../views/ledger.ts';
import { progressLines } from './progress-text.ts';
import { aligned, printable, styled, VERDICT_STYLES } from './terminal.ts';

function waveText({ approvedAt, gate, hasExceptions, approvals }: Status['waves'][number]): string {
  if (approvedAt) return `cut over at ${approvedAt}`;
  if (!gate.ready) return `blocked: ${gate.blockers.join('; ')}`;
  return `${readyText(hasExceptions)}; it needs ${approvals.awaited.join(' and ')}`;
}

const readyText = (hasExceptions: boolean): string => (hasExceptions ? 'ready, with the exceptions above' : 'ready');

/** A table may be an exception in several ways. */
function kindsOf({ state, compared, waivedUntil, atAcceptedDepth }: LedgerLine): string[] {
  if (state === 'excused') return ['excused by a lead, without proof'];
  if (state === 'covered') return ['compared only as part of a parent'];
  if (state === 'excluded') return ['excluded, so not compared'];
  if (!compared) return ['in scope, but not compared'];
  return [
    ...(waivedUntil ? [`different, under a waiver until ${waivedUntil}`] : []),
    ...(atAcceptedDepth ? ['not proved row by row, at a depth that a lead has accepted'] : []),
  ];
}

/** What a reader must know to square the verdict with the gate. */
function scopeText({ counts, exceptions, uncovered, filters }: Status['scope']): string[] {
  const named = [
    ...exceptions.flatMap((line) => kindsOf(line).map((kind) => ({ kind, id: line.id }))),
    ...filters.map(({ table }) => ({ kind: 'with rows that a filter left out', id: table })),
    ...uncovered.map((id) => ({ kind: 'in a mart but not in the config, so never compared', id })),
  ];
  const groups = [...groupBy(named, ({ kind }) => kind)];
  const tally = Object.entries(counts).flatMap(([state, own]) => (own > 0 ? `${count(own)} ${state}` : []));
  return [
    ...(tally.length > 0 ? [tally.join(', ')] : []),
    ...groups.map(([kind, own]) => printable(`${count(own.length)} ${kind}: ${someOf(own.map(({ id }) => id))}`)),
  ];
}

function arisenText(errors: Status['errorsSinceCutover']): string[] {
  if (errors.length === 0) return [];
  const places = new Set(errors.map(({ finding, table }) => table || `finding ${finding}`));
  const what = `${plural(errors.length, 'open error')} ${errors.length === 1 ? 'has' : 'have'} arisen since cutover`;
  return [styled('red', printable(`${what} (see \`findings\`): ${someOf([...places])}`))];
}

function runningText(running: Status['running']): string[] {
  if (!running) return [];
  const { cycle, done, tables, atWork = [] } = running;
  return [`cycle ${cycle}: ${done} of ${plural(tables, 'table')}`, ...progressLines(atWork)];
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
  schedule,
  warning,
  waves,
  gaps,
  asOf,
  watchUntil,
  digest,
  scope,
  hasExceptions,
  errorsSinceCutover,
}: Status): string[] {
  const signatures = approvals.given.map(({ person, reason, at }) => printable(`${person} at ${at}: ${reason}`));
  const lapses = approvals.lapsed
    .slice(-3)
    .map(({ person, lapsedAt, why }) => printable(`${person}’s lapsed at ${lapsedAt}: ${why}`));
  const gateLines = gate.ready
    ? [styled('green', `${readyText(hasExceptions)}: lakeproof approve ${name} --reason "…"`)]
    : ['blocked', ...gate.blockers.map((blocker) => `- ${printable(blocker)}`)];
  const facts: [string, (string | undefined | false)[]][] = [
    ['cycles', [`${cycles} recorded${verdict ? `; the verdict is ${styled(VERDICT_STYLES[verdict], verdict)}` : ''}`]],
    ['tables', [...scopeText(scope), ...arisenText(errorsSinceCutover)]],
    ['running', runningText(running)],
    ['queued', [queued !== undefined && queued.length > 0 && `cycle ${queued.join(', ')}`]],
    ['scheduled', [schedule === false ? `off, so cycles run only on request: lakeproof run ${name}` : nextCycleAt]],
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
