import { hash } from 'node:crypto';
import { LIMITS } from '../../catalog/limits.ts';
import type { SideName } from '../../catalog/rules.ts';
import { say } from '../../catalog/sentence.ts';
import { familyOf } from '../../catalog/types.ts';
import { count } from '../../cutover/wording.ts';
import type { Row, Rows } from '../../engines/engine.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { parseLine } from '../../engines/lines.ts';
import { type ComparedColumn, type Comparison, type Side, textOf, unstableSnapshot } from '../comparison.ts';
import { readRows } from '../rows/reader.ts';
import { detached } from '../sample-rows.ts';
import { isFiniteForm } from '../values/numbers.ts';
import { isUnparsed, type Value } from '../values/rule.ts';
import { type Figures, LONGEST_EXTREME, mergeFigures, noFigures } from './figures.ts';
import { type Aggregates, aggregatesFor, cutExtreme, hasExtremes } from './in-engine.ts';

/** The rows that share the values of the grouping columns, with figures for each measured column in turn. */
export interface Group {
  values: Value[];
  rows: number;
  figures: Figures[];
}

export type Groups = Map<string, Group>;

export interface Measurement {
  columns: ComparedColumn[];
  by: ComparedColumn[];
  /** Floats are summed as the decimals that they print as, too. */
  exactSums: boolean;
}

export const DISTINCT_SAMPLE = 10_000;
/** Keeps a query under PostgreSQL's 1,664 outputs. */
const COLUMNS_PER_QUERY = 150;

function tooManyGroups(): Unverifiable {
  return new Unverifiable(
    say`The grouping gives more than the limit of ${count(LIMITS.groups)} groups. Group by coarser columns.`,
  );
}

/** One side's figures: from its engine where SQL follows the rule, otherwise from its values. */
export async function gather(
  comparison: Comparison,
  name: SideName,
  { columns, by, exactSums }: Measurement,
): Promise<Groups> {
  const side = comparison.sides[name];
  const groups: Groups = new Map();
  const groupOf = (texts: Row): Group => {
    const values = by.map((column, at) => column.rule.read[name](texts[at] ?? null));
    const id = JSON.stringify(values);
    const group = groups.get(id) ?? { values, rows: 0, figures: columns.map(noFigures) };
    if (groups.set(id, group).size > LIMITS.groups) throw tooManyGroups();
    return group;
  };
  const add = (group: Group, at: number, figures: Figures): void => {
    group.figures[at] = mergeFigures(
      (columns[at] as ComparedColumn).rule.domain,
      group.figures[at] as Figures,
      figures,
    );
  };
  if (by.length === 0) groupOf([]);

  const groupsInEngine = by.every((column) => groupsExactly(column, name, side));
  const plans = columns.map((column, at) => ({
    column,
    at,
    aggregates: groupsInEngine ? aggregatesFor(column, name, side, exactSums) : undefined,
  }));
  const inEngine = plans.filter(
    (plan): plan is typeof plan & { aggregates: Aggregates } => plan.aggregates !== undefined,
  );
  const keys = by
    .map((column) => textOf(column, name, side))
    .map((text) => side.snapshot.dialect.byCodePoint?.(text) ?? text);
  const grouping = by.length > 0 ? { groupBy: keys, limit: LIMITS.groups + 1 } : {};
  for (let first = 0; (first === 0 && groupsInEngine) || first < inEngine.length; first += COLUMNS_PER_QUERY) {
    const batch = inEngine.slice(first, first + COLUMNS_PER_QUERY);
    const items = [...keys, side.snapshot.dialect.count(), ...batch.flatMap(({ aggregates }) => aggregates.sql)];
    const results = await side.snapshot.query({ ...side.rows, columns: items, ...grouping });
    if (results.length > LIMITS.groups) throw tooManyGroups();
    for (const result of results) {
      const group = groupOf(result.splice(0, by.length));
      const rows = Number(result.shift());
      if (first === 0) group.rows += rows;
      for (const { at, aggregates } of batch)
        add(group, at, aggregates.read(result.splice(0, aggregates.sql.length), rows));
    }
  }

  const here = plans.filter((plan) => !plan.aggregates);
  if (here.length === 0 && groupsInEngine) return groups;
  const read = await eachRow(comparison, name, [...by, ...here.map(({ column }) => column)], side.rows, (row) => {
    const group = groupOf(row);
    if (!groupsInEngine) group.rows++;
    for (const [index, { column, at }] of here.entries())
      add(group, at, figuresOf(column, column.rule.read[name](row[by.length + index] ?? null)));
  });
  if (read !== [...groups.values()].reduce((sum, group) => sum + group.rows, 0)) throw unstableSnapshot();
  return groups;
}

/** A collation may take `a` and `A` for one group. */
function groupsExactly(column: ComparedColumn, name: SideName, { snapshot }: Side): boolean {
  const { type } = column.sides[name].value.column;
  return snapshot.dialect.byCodePoint !== undefined || ['number', 'instant', 'uuid'].includes(familyOf(type));
}

function figuresOf(column: ComparedColumn, value: Value): Figures {
  const figures = noFigures();
  const { rule } = column;
  if (value === null) figures.nulls = 1;
  else if (isUnparsed(rule, value)) figures.unparsed = 1;
  else if (rule.domain === 'text') {
    const length = /[\ud800-\udbff]/.test(value) ? [...value].length : value.length;
    figures.empties = Number(value === '');
    figures.min = figures.max = cutExtreme(value);
    figures.length = { min: length, max: length, total: length };
  } else if (hasExtremes(column)) {
    figures.min = figures.max = value;
    if (rule.domain === 'number') figures.sum = value;
    if (rule.domain === 'number' && isFiniteForm(value)) figures.spread = [1, Number(value), 0];
    if (rule.tolerance?.kind === 'percent') figures.magnitude = value.replace('-', '');
  }
  return figures;
}

async function eachRow(
  { sides }: Comparison,
  name: SideName,
  columns: ComparedColumn[],
  rows: Rows,
  visit: (row: Row) => void,
): Promise<number> {
  let visited = 0;
  await readRows(columns, name, sides[name], rows).eachLine((line) => {
    visited++;
    // Short values may be kept as they are. Of long ones only a digest or a beginning is.
    const own = (cell: string | null): string | null =>
      cell && cell.length <= LONGEST_EXTREME ? detached(cell, line) : cell;
    visit(parseLine(line, columns.length).map(own));
  });
  return visited;
}

/** The distinct values of each column among the first rows. */
export async function sampleDistinct(comparison: Comparison, name: SideName): Promise<number[]> {
  const { columns, sides } = comparison;
  const seen = columns.map(() => new Set<string>());
  const isSpelledOneWay = columns.map(
    ({ rule, sides: own }) => rule.native[name] && rule.domain === 'instant' && !own[name].value.column.asText,
  );
  await eachRow(
    comparison,
    name,
    columns,
    { ...sides[name].rows, limit: sampleSize(columns), ranges: undefined },
    (row) => {
      for (const [at, column] of columns.entries()) {
        const value = isSpelledOneWay[at] ? (row[at] ?? null) : column.rule.read[name](row[at] ?? null);
        if (value !== null) seen[at]?.add(value.length > 64 ? hash('sha256', value) : value);
      }
    },
  );
  return seen.map((values) => values.size);
}

/** Very wide tables get a smaller sample, to bound the memory that it takes. */
export function sampleSize(columns: ComparedColumn[]): number {
  return columns.length > 50 ? DISTINCT_SAMPLE / 10 : DISTINCT_SAMPLE;
}
