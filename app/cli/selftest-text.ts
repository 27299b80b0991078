import type { FaultName, SelftestReport, TableSelftest, Trial } from '../../cutover/selftest.ts';
import { count, plural } from '../../cutover/wording.ts';
import { aligned, printable, styled } from './terminal.ts';

const FAULTS: Record<FaultName, string> = {
  dropped_row: 'a dropped row',
  doubled_row: 'a doubled row',
  dropped_filtered_row: 'a dropped row outside the filter',
  one_cent: 'one cent more',
  one_unit: 'one more',
  one_microsecond: 'one microsecond later',
  one_day: 'one day later',
  null_to_empty: 'NULL to empty',
  other_text: 'another text',
  value_to_null: 'a value to NULL',
};

function tally(trials: Trial[]): string {
  const of = (outcome: Trial['outcome']): number => trials.filter((trial) => trial.outcome === outcome).length;
  const others = (['missed', 'untested'] as const).filter((outcome) => of(outcome) > 0);
  return [
    `${plural(of('caught'), 'fault')} caught`,
    ...others.map((outcome) => `${count(of(outcome))} ${outcome}`),
  ].join(', ');
}

/** The missed faults of each table; with `verbose`, all. */
export function selftestText({ outcome, tables }: SelftestReport, verbose = false): string[] {
  const untestable = tables.filter(({ problem }) => problem !== undefined).length;
  const trials = tables.flatMap((table) => table.trials);
  const hint = !verbose && trials.some((trial) => trial.outcome === 'untested') ? '; --verbose lists all' : '';
  return [
    ...tables.flatMap((table) => tableText(table, verbose)),
    '',
    `${styled('bold', outcome)}: ${plural(tables.length, 'table')}${untestable > 0 ? ` (${count(untestable)} unverified)` : ''}, ${tally(trials)}${hint}`,
  ];
}

function tableText({ source, target, trials, notes, problem }: TableSelftest, verbose: boolean): string[] {
  const name = printable(`${source} → ${target}`);
  if (problem !== undefined) return [`${styled('yellow', '?')} ${name}`, `    ${printable(problem)}`];
  const isMissed = ({ outcome }: Trial): boolean => outcome === 'missed';
  const lines = trials
    .filter((trial) => verbose || isMissed(trial))
    .map(({ outcome, column, fault, by, reason }) =>
      [outcome, column ?? '(row)', FAULTS[fault], by ? `by ${by.join(', ')}` : (reason ?? '')].map(printable),
    );
  const isProved = trials.some(({ outcome }) => outcome === 'caught');
  return [
    `${trials.some(isMissed) ? styled('red', '✗') : isProved ? styled('green', '✓') : '-'} ${name}  ${tally(trials)}`,
    ...aligned(lines).map((cells) => `    ${cells.join('  ').trimEnd()}`),
    ...notes.map((note) => `    ${styled('dim', printable(note))}`),
  ];
}
