import { groupBy } from '../../catalog/names.ts';
import { leftOutText } from '../../cutover/planned.ts';
import type { CycleReport, Difference, Finding, RowLocation, TableResult, Verdict } from '../../cutover/results.ts';
import { count, plural, someOf } from '../../cutover/wording.ts';
import { lagText, sampleText } from './live-text.ts';
import { aligned, printable, styled, VERDICT_STYLES } from './terminal.ts';

/** The worst come last, where the eye lands when the command ends. */
const ORDER: Verdict[] = ['equal', 'consistent', 'different', 'unverified'];
const MARKS: Record<Verdict, string> = { equal: '✓', consistent: '~', different: '✗', unverified: '?' };
const EMPTY = {
  tables: 'both tables are empty',
  selection: 'no row was selected, so this adds no day to the streak',
};
const MOST_EQUAL_TABLES = 30;
const MOST_FINDINGS = 8;
const LONGEST_VALUE = 40;

/** A cycle's result for a person. `verbose` leaves nothing out. */
export function cycleText(report: CycleReport, verbose = false): string[] {
  const byVerdict = groupBy(report.tables, ({ verdict }) => verdict);
  const isPlain = ({ verdict, findings, applied, empty }: TableResult): boolean =>
    verdict === 'equal' && !empty && findings.length + applied.length === 0;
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
        ...details(table, verbose).map((line) => `    ${line}`),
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

function cut(lines: string[], verbose: boolean): string[] {
  const hidden = lines.length - MOST_FINDINGS;
  return verbose || hidden < 2
    ? lines
    : [...lines.slice(0, MOST_FINDINGS), styled('dim', `… and ${hidden} more lines; --verbose shows them`)];
}

function filterText({ source, target }: NonNullable<TableResult['leftOut']>): string {
  const sides = [
    ...(source === undefined ? [] : [`${leftOutText(source, 'row')} of the mart`]),
    ...(target === undefined ? [] : [`${leftOutText(target, 'row')} of the lake`]),
  ];
  return `left out by \`where\`: ${sides.join(', ')}`;
}

function details(table: TableResult, verbose: boolean): string[] {
  const { findings, examples = [], absorbed = {}, applied, rows, method, reading, lag, sample, fuzzyPairs } = table;
  // Beside the rows' own findings, those of the statistics only repeat.
  const telling = findings.filter(({ check }) => verbose || !rows || check !== 'statistics');
  const errors = telling
    .filter(({ severity }) => severity === 'error')
    .flatMap((finding) => findingText(finding, examples));
  const notes = [
    ...(table.leftOut ? [filterText(table.leftOut)] : []),
    ...telling
      .filter(({ severity }) => severity === 'warning')
      .map(
        ({ check, message, location }) =>
          `warning: ${message}${['loads', 'rules', 'keys'].includes(check) && location ? ` (${placeText(location, true)})` : ''}`,
      ),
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
    ...cut(errors, verbose),
    ...cut(
      notes.map((note) => styled('dim', printable(note))),
      verbose,
    ),
  ];
}

function findingText({ check, kind, column, cause, message, location }: Finding, examples: Difference[]): string[] {
  const example = examples.find((one) => one.kind === kind && one.column === column && one.cause === cause);
  const place = location && placeText(location, check === 'loads');
  const evidence = place || (example && exampleText(example));
  return [
    printable(`${message}${cause ? ` [${cause}]` : ''}`),
    ...(evidence ? [styled('dim', printable(`  ${evidence}`))] : []),
  ];
}

function valueText(value: string | null | undefined): string {
  if (value === null || value === undefined) return 'NULL';
  const short = value.length > LONGEST_VALUE ? `${value.slice(0, LONGEST_VALUE)}…` : value;
  return /^[\d.:+-]+( [\d:.]+)?$/.test(short) ? short : JSON.stringify(short);
}

function keyText(key: Difference['key']): string {
  return someOf(
    Object.entries(key).map(([name, value]) => `${name}=${valueText(value)}`),
    4,
  );
}

function exampleText({ kind, key, source, target }: Difference): string {
  return `such as ${keyText(key)}${kind === 'changed' ? `: ${valueText(source)} → ${valueText(target)}` : ''}`;
}

function placeText({ partitions, days, keyRanges, groups }: RowLocation, isAboutDays: boolean): string {
  const places = [
    partitions && `in ${someOf(partitions.map(({ name }) => name))}`,
    keyRanges && `keys ${someOf(keyRanges.map(({ from, to }) => (from === to ? from : `${from} to ${to}`)))}`,
    !partitions && (keyRanges || isAboutDays) && days && `${days[0]?.column} on ${someOf(days.map(({ day }) => day))}`,
    groups &&
      `in ${someOf(groups.map(({ key, source, target }) => `(${keyText(key)}${source ? `: ${source} → ${target}` : ''})`))}`,
  ];
  return places.filter((place) => place).join('; ');
}
