import { groupBy } from '../../catalog/names.ts';
import { leftOutText } from '../../cutover/planned.ts';
import type { CycleReport, TableResult, Verdict } from '../../cutover/results.ts';
import { count, plural, someOf } from '../../cutover/wording.ts';
import { valueText } from './difference-text.ts';
import { lagText, sampleText } from './live-text.ts';
import { cut, ReportFindings } from './report-findings.ts';
import { aligned, printable, styled, VERDICT_STYLES } from './terminal.ts';

/** The worst come last, where the eye lands when the command ends. */
const ORDER: Verdict[] = ['equal', 'consistent', 'different', 'unverified'];
const MARKS: Record<Verdict, string> = { equal: '✓', consistent: '~', different: '✗', unverified: '?' };
const EMPTY = {
  tables: 'both tables are empty',
  selection: 'no row was selected, so this adds no day to the streak',
};
const MOST_EQUAL_TABLES = 30;

/** A cycle's result for a person. `verbose` leaves nothing out. */
export function cycleText(report: CycleReport, verbose = false): string[] {
  const byVerdict = groupBy(report.tables, ({ verdict }) => verdict);
  const findings = new ReportFindings(report, verbose);
  const isPlain = (table: TableResult): boolean =>
    table.verdict === 'equal' && !table.empty && findings.of(table).length + table.applied.length === 0;
  const plain = report.tables.filter(isPlain);
  const folds = !verbose && plain.length > MOST_EQUAL_TABLES;
  const shown = ORDER.slice(0, 3)
    .flatMap((verdict) => byVerdict.get(verdict) ?? [])
    .filter((table) => !(folds && isPlain(table)));
  const headings = aligned(
    shown.map((table) => [
      `${MARKS[table.verdict]} ${table.verdict}`,
      printable(`${table.source} → ${table.target}`),
      rowCounts(table),
    ]),
  );
  const tally = ORDER.flatMap((verdict) =>
    byVerdict.has(verdict) ? `${count(byVerdict.get(verdict)?.length ?? 0)} ${verdict}` : [],
  );
  return [
    ...(folds
      ? [
          `${styled('green', '✓ equal')}  ${plural(plain.length, 'table')}, ${plural(
            plain.reduce((sum, { rows }) => sum + (rows?.source ?? 0), 0),
            'row',
          )}`,
        ]
      : []),
    ...shown.flatMap((table, at) => {
      const [verdict = '', ...rest] = headings[at] ?? [];
      return [
        [styled(VERDICT_STYLES[table.verdict], verdict), ...rest].join('  ').trimEnd(),
        ...details(table, findings, verbose).map((line) => `    ${line}`),
      ];
    }),
    ...unverifiedText(byVerdict.get('unverified') ?? [], verbose),
    ...[...groupBy(report.excluded, ({ reason }) => reason)].map(([reason, tables]) =>
      styled(
        'dim',
        printable(
          `- excluded  ${someOf(
            tables.map(({ table }) => table),
            verbose ? Infinity : 3,
          )}: ${reason}`,
        ),
      ),
    ),
    ...cut(
      findings.repeatedWarnings().map((warning) => styled('dim', printable(warning))),
      verbose,
    ),
    ...cut(
      report.findings.map(({ severity, message }) =>
        severity === 'error'
          ? styled('red', printable(`blocks the gate: ${message}`))
          : styled('dim', printable(`warning: ${message}`)),
      ),
      verbose,
    ),
    '',
    `${styled('bold', styled(VERDICT_STYLES[report.verdict], report.verdict))}: ${plural(report.tables.length, 'table')} (${tally.join(', ')})${report.asOf ? `, as of ${report.asOf}` : ''}`,
    ...(report.partial ? ['This cycle ran under `--only`, so it says nothing of the other tables.'] : []),
  ];
}

/** A mart that is down says so once, not once for each table. */
function unverifiedText(tables: TableResult[], verbose: boolean): string[] {
  return [...groupBy(tables, ({ findings }) => findings[0]?.message ?? '')].flatMap(([message, alike]) => [
    `${styled('yellow', '? unverified')}  ${printable(
      someOf(
        alike.map(({ source }) => source),
        verbose ? Infinity : 3,
      ),
    )}`,
    `    ${printable(message)}`,
  ]);
}

function rowCounts({ rows, statistics, verdict, reading, sample, restsOnMatch, empty }: TableResult): string {
  if (empty) return EMPTY[empty];
  if (sample && reading?.scope === 'sample')
    return `only a sample of ${plural(sample.rows.source, 'row')} was compared`;
  if (!rows)
    return verdict === 'consistent'
      ? `${statistics ? `${plural(statistics.rows.source, 'row')}, ` : ''}rows not compared`
      : '';
  const off = (['missing', 'extra', 'changed'] as const)
    .filter((kind) => rows[kind] > 0)
    .map((kind) => `${count(rows[kind])} ${kind}`);
  const guessed = restsOnMatch ? ', through fuzzy pairs' : '';
  const read =
    reading?.scope === 'changes'
      ? ` (${count(reading.rowsRead.source)} read from the mart, ${count(reading.rowsRead.target)} from the lake)`
      : '';
  return `${plural(rows.source, reading?.scope === 'watermark' ? 'recent row' : 'row')}${guessed}${off.length > 0 ? `: ${off.join(', ')}` : ''}${read}`;
}

function filterText({ source, target }: NonNullable<TableResult['leftOut']>): string {
  const sides = [
    ...(source === undefined ? [] : [`${leftOutText(source, 'row')} of the mart`]),
    ...(target === undefined ? [] : [`${leftOutText(target, 'row')} of the lake`]),
  ];
  return `left out by \`where\`: ${sides.join(', ')}`;
}

function details(table: TableResult, findings: ReportFindings, verbose: boolean): string[] {
  const { absorbed = {}, applied, method, reading, lag, sample, fuzzyPairs } = table;
  const notes = [
    ...(table.leftOut ? [filterText(table.leftOut)] : []),
    ...findings.warningsOf(table),
    ...(verbose && fuzzyPairs ? fuzzyPairs.weakest : []).map(
      ({ source, target, score }) =>
        `fuzzy pair: ${valueText(source)} → ${valueText(target)}, score ${score.toFixed(2)}`,
    ),
    ...(lag ? [lagText(lag)] : []),
    ...(sample ? sampleText(sample, verbose) : []),
    ...Object.entries(absorbed).map(
      ([column, { cells, net, gross }]) =>
        `tolerated in ${column}: ${plural(cells, 'value')}, net ${net}, gross ${gross}`,
    ),
    ...(applied.length > 0 ? [`applied: ${someOf(applied, verbose ? Infinity : 6)}`] : []),
    ...(verbose && reading ? [`reading: ${reading.scope}; ${reading.reason}`] : []),
    ...(verbose && method ? [`method: ${method.strategy}, as ${method.reason}`] : []),
  ];
  return [
    ...findings.errorsOf(table),
    ...cut(
      notes.map((note) => styled('dim', printable(note))),
      verbose,
    ),
  ];
}
