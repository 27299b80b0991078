import type { Ability, Diagnosis, OfTables } from '../../activities/doctor.ts';
import { plural, someOf } from '../../cutover/wording.ts';
import type { Answer, TypeFacts } from '../../engines/diagnosis/facts.ts';
import { aligned, printable } from './terminal.ts';

export interface DoctorReport {
  lakeproof: string;
  node: string;
  platform: string;
  healthy: boolean;
  connections: Diagnosis[];
}

const ABILITY_LABELS: Record<Ability, string> = {
  snapshot: 'Snapshot',
  hashes: 'Hashes',
  sums: 'Sums, variance',
  textOrder: 'Text order',
  changeMarks: 'Change marks',
  sharing: 'Sharing',
};

const MOST_GRANTS = 10;

/** Plain text, to be pasted into a bug report. */
export function doctorText(report: DoctorReport, verbose = false): string[] {
  const { lakeproof, node, platform, connections } = report;
  const unhealthy = connections.filter(({ healthy }) => !healthy).map(({ name }) => name);
  return [
    `Lakeproof ${lakeproof}, Node ${node}, ${platform}`,
    ...connections.flatMap((diagnosis) => ['', ...connectionText(diagnosis, verbose)]),
    '',
    unhealthy.length > 0 ? `Problems were found in ${unhealthy.join(', ')}.` : 'No problem was found.',
  ].map(printable);
}

function connectionText(diagnosis: Diagnosis, verbose: boolean): string[] {
  const { product, version, rowSecurity, partlyVisible = [], tables, types, beyondProof } = diagnosis;
  const list = (names: string[]): string => someOf(names, verbose ? Infinity : undefined);
  const where = (some: string[]): string => (some.length === tables.length ? '' : ` [${list(some)}]`);
  const answerText = ({ answer, detail, tables: some }: OfTables<Answer>): string =>
    withDetail(answer, detail) + where(some);
  const exact = types.filter(({ verdict }) => verdict === 'exact').map(({ type }) => type);
  const typesThatAre = (wanted: TypeFacts['verdict']): string[] =>
    types
      .filter(({ verdict }) => verdict === wanted)
      .map(({ type, detail, tables: some }) => withDetail(type, detail) + where(some));
  const sections: [label: string, lines: (string | false | undefined)[]][] = [
    ['Failed', [diagnosis.problem]],
    ['Server', [product && `${product} ${version}`]],
    ['Driver', [diagnosis.driver]],
    ['Profile', [diagnosis.profile]],
    ['Java', [diagnosis.java]],
    ['Grants', grantLines(diagnosis, verbose)],
    ['May be hidden', [partlyVisible.length > 0 && list(partlyVisible.map(hiddenPlace))]],
    [
      'Row security',
      [rowSecurity && withDetail(rowSecurity.answer === 'yes' ? 'checked' : 'not checked', rowSecurity.detail)],
    ],
    ['Examined', [diagnosis.problem === undefined && examinedText(tables, list)]],
    ['Not readable', diagnosis.failures.map(({ problem, tables: some }) => `${list(some)}: ${problem}`)],
    [
      'Exact',
      [exact.join(', '), exact.length > 0 && beyondProof && `as constants, which do not pass through ${beyondProof}`],
    ],
    ['Altered', typesThatAre('altered')],
    ['Rounded', typesThatAre('rounded')],
    ['Not probed', typesThatAre('unprobed')],
    ...Object.entries(ABILITY_LABELS).map(([ability, label]): [string, string[]] => [
      label,
      diagnosis.abilities[ability as Ability].map(answerText),
    ]),
  ];
  const rows = sections.flatMap(([label, lines]) =>
    lines.filter((line): line is string => Boolean(line)).map((line, at) => [at === 0 ? label : '', line]),
  );
  return [`${diagnosis.name}: ${diagnosis.location}`, ...aligned(rows).map((row) => `  ${row.join('  ')}`)];
}

function withDetail(text: string, detail: string | undefined): string {
  return detail ? `${text}: ${detail}` : text;
}

function grantLines({ grants }: Diagnosis, verbose: boolean): string[] {
  if (grants?.length === 0) return ['none was listed'];
  if (!grants || verbose || grants.length <= MOST_GRANTS) return grants ?? [];
  return [...grants.slice(0, MOST_GRANTS), `and ${grants.length - MOST_GRANTS} more, which --verbose shows`];
}

function hiddenPlace(schema: string): string {
  return schema === '*' ? 'whole schemas' : `tables in ${schema}`;
}

function examinedText(tables: string[], list: (names: string[]) => string): string {
  if (tables.length === 0) return 'no table, so no type was probed';
  return `${plural(tables.length, 'table')}: ${list(tables)}`;
}
