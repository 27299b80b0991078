import { LIMITS } from '../../catalog/limits.ts';
import { type Sentence, say } from '../../catalog/sentence.ts';
import type { Marks, RawFinding } from '../../cutover/results.ts';
import type { Workbench } from '../../tools/workbench.ts';
import { DifferenceMarks } from '../rows/marks.ts';
import { examplesOf } from './copy.ts';

/** The violations of one rule on both sides. */
export interface Violations {
  /** Gives `id`, `shown`, and how many violations the `mart` and the `lake` have under that id. */
  select: string;
  /** A sentence without its full stop. */
  describe(count: number): Sentence;
}

/** `from` has a `side`, an `id` and a `shown` for each violation. */
export function eachRowOf(from: string): string {
  return `SELECT id, shown, (side = 'source')::INTEGER AS mart, (side = 'target')::INTEGER AS lake FROM ${from}`;
}

const ORIGINS = [
  { suffix: '', severity: 'error', count: 'greatest(lake - mart, 0)', origin: 'introduced by the migration' },
  { suffix: '_inherited', severity: 'warning', count: 'least(lake, mart)', origin: 'inherited from the mart' },
  { suffix: '_mart_only', severity: 'warning', count: 'greatest(mart - lake, 0)', origin: 'in the mart only' },
] as const;

/** Violations are matched one by one, so that a new one cannot hide behind one that was mended. */
export async function blame(
  bench: Workbench,
  { select, describe }: Violations,
  { kind, column }: Pick<RawFinding, 'kind' | 'column'>,
): Promise<RawFinding[]> {
  await bench.create(
    'violations',
    `SELECT id, coalesce(min(shown) FILTER (lake > 0), min(shown)) AS shown, sum(mart) AS mart, sum(lake) AS lake
     FROM (${select}) GROUP BY id`,
  );
  const [counts = []] = await bench.numbers(`SELECT ${ORIGINS.map((own) => `sum(${own.count})`)} FROM violations`);
  const findings: RawFinding[] = [];
  for (const [at, { suffix, severity, count: sql, origin }] of ORIGINS.entries()) {
    const count = counts[at];
    if (!count) continue;
    const location = await examplesOf(bench, `FROM violations WHERE ${sql} > 0`);
    const message = say`${describe(count)}: ${origin}.`;
    const marks = severity === 'error' && count <= LIMITS.boundDifferences ? await marksOf(bench, sql) : undefined;
    findings.push({ check: 'rules', severity, kind: `${kind}${suffix}`, column, message, count, location, marks });
  }
  return findings;
}

/** Whose fault the violations of a finding of this kind are. */
export function originOf(kind: string): (typeof ORIGINS)[number] {
  return ORIGINS.findLast(({ suffix }) => kind.endsWith(suffix)) ?? ORIGINS[0];
}

/** Visits every violation of one of the findings that `blame` gave last, with the cells that an example shows. */
export async function eachViolation(
  bench: Workbench,
  kind: string,
  visit: (shown: Record<string, string | null>) => void,
): Promise<void> {
  const { count } = originOf(kind);
  await bench.create(
    'listed',
    `SELECT shown, ${count} FROM violations WHERE ${count} > 0 ORDER BY length(shown), shown`,
  );
  for await (const page of bench.pages('listed'))
    for (const [shown, copies] of page)
      for (let copy = 0; copy < Number(copies); copy++) visit(JSON.parse(shown ?? '{}'));
}

/** The examples are only the first few, and a waiver is bound to every violation. */
async function marksOf(bench: Workbench, count: string): Promise<Marks | undefined> {
  const marks = new DifferenceMarks();
  for (const violation of await bench.session.rows(`SELECT id, shown, ${count} FROM violations WHERE ${count} > 0`))
    marks.add('', () => violation);
  return marks.of('');
}
