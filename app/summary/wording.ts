import { count, plural } from '../../cutover/wording.ts';
import type { Summary } from './document.ts';

/* The summary's sentences, for the sheet and the terminal. */

export function outcomeText({ phase, progress }: Summary): string {
  const proviso = progress.hasExceptions ? ', with exceptions' : '';
  if (phase === 'aborted') return 'The migration was aborted.';
  if (progress.state === 'approved') return `Cutover was approved on ${progress.approvedOn}${proviso}.`;
  return progress.state === 'ready' ? `Ready for approval${proviso}.` : 'Not ready to cut over.';
}

export function forecastText({ progress, noForecast, today, isUnscheduled }: Summary): string {
  const { state, earliestCutover, failing } = progress;
  if (state !== 'blocked') return state === 'ready' ? 'Cutover can be approved today.' : '';
  if (!earliestCutover) return `No date can be forecast. ${noForecast}`;
  if (earliestCutover === today && failing === 0)
    return 'The streaks can be long enough today, so the date depends on the rules that are not met.';
  const repairs = failing > 0 ? `${plural(failing, 'failing table')} can be repaired by the next cycle, and ` : '';
  const cycles = isUnscheduled ? 'one cycle is started each day and is clean' : 'every cycle from now on is clean';
  return `Forecast: ${earliestCutover} at the earliest, if ${repairs}${cycles}.`;
}

export function tablesText({ progress: { tables, proved, clean, failing, excused } }: Summary): string {
  const parts = Object.entries({ proved, 'clean so far': clean, failing, excused });
  const listed = parts.flatMap(([what, some]) => (some > 0 ? `${count(some)} ${what}` : []));
  return `${plural(tables, 'table')}${listed.length > 0 ? `: ${listed.join(', ')}` : ''}.`;
}

/** What the tables' figures do not say by themselves. */
export function provisosText({ progress: { waived }, leftOut: { excluded, uncovered }, reports }: Summary): string {
  return [
    waived > 0 && `Proved or clean only under a waiver: ${plural(waived, 'table')}.`,
    excluded > 0 && `Excluded, and not counted: ${plural(excluded, 'table')}.`,
    uncovered > 0 && `Not in the config, and not counted: ${plural(uncovered, 'mart table')}.`,
    reports.total > 0 && `Reports ready: ${count(reports.ready)} of ${count(reports.total)}.`,
  ]
    .filter((sentence) => sentence)
    .join(' ');
}

export function errorsText({
  since,
  findings: { opened, repaired, unchecked, open, ageing, waived },
}: Summary): string {
  const week = `${count(opened)} opened, ${count(repaired)} closed by a repair, ${count(unchecked)} no longer checked`;
  const today = `${count(open)} open, of which ${count(ageing)} for a week or more, and ${count(waived)} waived`;
  return `Errors since ${since}: ${week}. Today: ${today}.`;
}
