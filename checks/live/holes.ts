import { LIMITS } from '../../catalog/limits.ts';
import { type Raw, raw } from '../../catalog/raw.ts';
import { type Loads, type SideName, WEEKDAYS } from '../../catalog/rules.ts';
import { say, words } from '../../catalog/sentence.ts';
import type { Holes, RawFinding } from '../../cutover/results.ts';
import { count, plural } from '../../cutover/wording.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { parseLine } from '../../engines/lines.ts';
import { columnsNamed } from '../columns.ts';
import { type ComparedColumn, type Comparison, onBothAtOnce, textOf } from '../comparison.ts';
import { dayReader } from '../rows/locator.ts';
import { readRows } from '../rows/reader.ts';

const DAY_MS = 86_400_000;
const DAYS_LISTED = 100;
const DAYS_IN_A_FINDING = 10;
/** Keeps a placeholder date such as 1900-01-01 from making every day since a missed load. */
const LONGEST_SILENCE_DAYS = 366;

/** Finds the days that the mart has and the lake lacks, and the expected days that neither has. */
export async function findHoles(comparison: Comparison, loads: Loads): Promise<Holes<Raw>> {
  const column = columnsNamed('loads.by', [loads.by], comparison.columns)[0] as ComparedColumn;
  if (column.rule.domain !== 'instant')
    throw new Unverifiable(say`\`loads.by\` names ${column}, which does not hold dates. See \`format\`.`);
  const { source, target } = await onBothAtOnce((name) => rowsPerDay(comparison, column, name));
  const inMart = [...source.keys()].sort();
  // The newest day may be on its way, and its rows are rechecked one by one.
  const settled = comparison.rules.lag ? inMart.slice(0, -1) : inMart;
  const lacking = settled.filter((day) => !target.has(day)).reverse();
  const last = comparison.asOf ?? dayAt(Date.now() - DAY_MS);
  const missed = expectedDays(loads, loads.from ?? firstDay(inMart, last), last)
    .filter((day) => !source.has(day) && !target.has(day))
    .reverse();
  return {
    column: column.name,
    lacking: lacking.length,
    days: lacking.slice(0, DAYS_LISTED).map((day) => ({ day: raw(day), rows: source.get(day) ?? 0 })),
    missed: missed.length,
    missedDays: missed.slice(0, DAYS_LISTED).map((day) => raw(day)),
  };
}

/** Where every row was compared, the rows of a hole are errors already. */
export function holeFindings(
  { column, lacking, days, missed, missedDays }: Holes<Raw>,
  everyRowCompared: boolean,
): RawFinding[] {
  const at = (places: Holes<Raw>['days']): RawFinding['location'] => ({
    days: places.slice(0, DAYS_IN_A_FINDING).map((place) => ({ column, ...place })),
  });
  const findings: RawFinding[] = [
    {
      ...{ check: 'loads', severity: everyRowCompared ? 'warning' : 'error', kind: 'hole', column, count: lacking },
      message: say`The lake has no row for ${plural(lacking, 'day')} of \`${words(column)}\` that the mart has.`,
      location: at(days),
    },
    {
      ...{ check: 'loads', severity: 'warning', kind: 'missed_load', column, count: missed },
      message: say`${plural(missed, 'expected load')} never came: neither side has a row for that day of \`${words(column)}\`.`,
      location: at(missedDays.map((day) => ({ day, rows: 0 }))),
    },
  ];
  return findings.filter((finding) => finding.count !== 0);
}

async function rowsPerDay({ sides }: Comparison, column: ComparedColumn, name: SideName): Promise<Map<string, number>> {
  const side = sides[name];
  const days = new Map<string, number>();
  const dayOf = dayReader(column, name);
  const add = (text: string | null, rows: number): void => {
    const day = dayOf(text);
    if (day && days.set(day, (days.get(day) ?? 0) + rows).size > LIMITS.groups)
      throw new Unverifiable(say`${column} has more than the limit of ${count(LIMITS.groups)} days.`);
  };
  const { dialect } = side.snapshot;
  if (dialect.spellsText && column.rule.native[name] && !column.sides[name].value.column.asText) {
    const daySql = dialect.prefix(textOf(column, name, side), 10);
    const select = { ...side.rows, columns: [daySql, dialect.count()], groupBy: [daySql] };
    for (const [text = null, rows] of await side.snapshot.query(select)) add(text, Number(rows));
  } else await readRows([column], name, side).eachLine((line) => add(parseLine(line, 1)[0] ?? null, 1));
  return days;
}

const dayAt = (time: number): string => new Date(time).toISOString().slice(0, 10);

/** The start of the mart's latest run of loads. */
function firstDay(inMart: string[], last: string): string {
  const days = inMart.filter((day) => day <= last);
  const isAfterSilence = (day: string, at: number): boolean =>
    at === 0 || Date.parse(day) - Date.parse(days[at - 1] as string) > LONGEST_SILENCE_DAYS * DAY_MS;
  return days.findLast(isAfterSilence) ?? last;
}

function expectedDays({ on, except }: Loads, first: string, last: string): string[] {
  const days: string[] = [];
  for (let time = Date.parse(first); time <= Date.parse(last); time += DAY_MS) {
    const weekday = WEEKDAYS[(new Date(time).getUTCDay() + 6) % 7] as Loads['on'][number];
    if (on.includes(weekday) && !except.includes(dayAt(time))) days.push(dayAt(time));
  }
  return days;
}
