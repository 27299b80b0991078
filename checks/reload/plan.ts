import { onBothSides, SIDES, type SideName, type Sides } from '../../catalog/rules.ts';
import type { Difference } from '../../cutover/results.ts';
import { Interrupted, Unverifiable } from '../../engines/errors.ts';
import { pathLiteral } from '../../engines/lake/part.ts';
import { BlockWriter, eachLine } from '../../engines/lines.ts';
import { newFile } from '../../engines/scratch.ts';
import { anyOf } from '../../engines/sql/select.ts';
import { type Workbench, withWorkbench } from '../../tools/workbench.ts';
import { type ComparedColumn, type Comparison, narrowed, type Side } from '../comparison.ts';
import type { KeyIds } from '../key-ids.ts';
import type { OpenTable } from '../opening.ts';
import { dayColumn, partnerInLake } from '../rows/locator.ts';
import { dateColumns } from '../rows/row-days.ts';
import { byKeys } from './key-lists.ts';
import { byPartitions } from './partitions.ts';
import { constantsOf, type Part, predicateOf } from './predicates.ts';
import { byRanges, isOrdered } from './ranges.ts';
import { describeSide, notesOn, type ReloadSide } from './sides.ts';
import { SoughtRows } from './sought-rows.ts';
import { asStored, keysOutsideWhere } from './stored-log.ts';

export interface ReloadStep {
  partition?: string;
  /** With the entry's filters. */
  where: Sides<string>;
  /** How many rows it selected, less those of the steps before it. */
  rows: Sides<number>;
}

/** What to load again so that some differences go away. It holds no value that is masked. */
export interface ReloadPlan {
  by: 'partitions' | 'ranges' | 'keys' | 'table';
  sides: Sides<Pick<ReloadSide, 'from' | 'dialect'>>;
  steps: ReloadStep[];
  notes: string[];
}

/** Whether a column, or one value of it, may be shown. */
export type Shows = (column: string, value?: string) => boolean;

type Way = [by: ReloadPlan['by'], parts: () => Promise<Part[]>];
type Division = Pick<ReloadPlan, 'by' | 'steps'>;

const MOST_COLUMNS = 4;

/**
 * Tries ways to divide the table, the most useful first, and takes the first whose predicates are seen to select the
 * right rows of both snapshots. `differences` is a file of unmasked differences, as lines of JSON.
 */
export function planReload(table: OpenTable, differences: string, shows: Shows): Promise<ReloadPlan> {
  const comparison = asStored(table);
  const spared = keysOutsideWhere(table);
  return withWorkbench(comparison, async (bench) => {
    const sought = new SoughtRows(bench, comparison, spared);
    const { ways, columns } = waysFor(comparison, sought, shows);
    await copyKeys(bench, sought.keys, differences);
    if (columns.length > 0) await sought.find('differing', columns);

    const refused = { isMasked: sought.keys.columns.some(({ name }) => !shows(name)) };
    let division: Division | undefined;
    for (const [by, divide] of columns.length > 0 ? ways : []) {
      const parts = await divide();
      const tests = parts.flatMap((part) => SIDES.flatMap((side) => part.tests[side].flat()));
      const isShown = tests.every(
        (test) => shows(test.column) && constantsOf(test).every((own) => shows(test.column, own)),
      );
      refused.isMasked ||= !isShown;
      const steps = isShown && parts.length > 0 && (await provenSteps(comparison, sought, parts));
      if (!steps) continue;
      division = { by, steps };
      break;
    }
    const onlyAppends = !division && spared !== undefined && (await countRows(spared)) > 0;
    const { by, steps } = division ?? (await wholeTable(comparison, onlyAppends));
    const sides = onBothSides((side) => describeSide(table, side));
    const filtered = (side: SideName, predicate: string): string =>
      [...sides[side].filters, ...(by === 'table' ? [] : [predicate])].join(' AND ') || predicate;
    return {
      by,
      sides: onBothSides((side) => ({ from: sides[side].from, dialect: sides[side].dialect })),
      steps: steps.map((step) => ({ ...step, where: onBothSides((side) => filtered(side, step.where[side])) })),
      notes: notesOn(table, sides, { by, onlyAppends, ...refused }),
    };
  });
}

/** The ways that may work, and the columns that they read. */
function waysFor(table: Comparison, sought: SoughtRows, shows: Shows): { ways: Way[]; columns: ComparedColumn[] } {
  const isShown = ({ name }: ComparedColumn): boolean => shows(name);
  // Without a key every column names the row, and numbers and dates make the plainest ranges.
  const isText = ({ rule }: ComparedColumn): boolean => rule.domain !== 'number' && rule.domain !== 'instant';
  const naming = table.key.length > 0 ? table.key : sought.keys.columns.toSorted((a, b) => +isText(a) - +isText(b));
  const key = naming.filter(isShown).slice(0, MOST_COLUMNS);
  const ordered = naming.filter(isShown).filter(isOrdered).slice(0, MOST_COLUMNS);
  const keys: Way = ['keys', () => byKeys(table, sought, key)];
  const ranges: Way = ['ranges', () => byRanges(table, sought, ordered)];
  // Ranges of text seldom follow the order of loading, and no index serves them.
  const prefersKeys = table.key.length > 0 && key.some((column) => isText(column) || !isOrdered(column));
  const byKey = prefersKeys ? [keys, ranges] : [ranges, keys];
  // The versions of a key in a change log lie anywhere, and share nothing but the key.
  if (table.rules.latest_by || table.rules.deleted_when) return { ways: byKey, columns: [...key, ...ordered] };

  const partitionedBy = table.sides.target.snapshot.partitions?.columns ?? [];
  const partitioning = [
    ...partitionedBy.flatMap((name) => partnerInLake(table, name) ?? []),
    ...(partitionedBy.length > 0 ? dateColumns(table) : []),
  ];
  const numbers = table.columns.filter(({ rule }) => rule.domain === 'number');
  const standIns = [dayColumn(table) ?? [], numbers]
    .flat()
    .filter((column) => isShown(column) && isOrdered(column) && !key.includes(column))
    .slice(0, 2);
  return {
    ways: [
      ['partitions', () => byPartitions(table, sought)],
      ...byKey,
      ...standIns.map((column): Way => ['ranges', () => byRanges(table, sought, [column])]),
    ],
    columns: [...key, ...ordered, ...partitioning, ...standIns],
  };
}

async function copyKeys(bench: Workbench, keys: KeyIds, differences: string): Promise<void> {
  const { folder, signal } = bench.workspace;
  const writer = new BlockWriter(newFile(folder));
  let longest = 0;
  await eachLine([differences], signal, (line) => {
    const { kind, key } = JSON.parse(line) as Difference;
    const texts = keys.columns.map(({ name }) => key[name] ?? null);
    const json = JSON.stringify({ id: keys.idOf(kind === 'extra' ? 'target' : 'source', texts) });
    longest = Math.max(longest, json.length);
    writer.write(`${json}\n`);
  });
  await bench.create(
    'differing',
    `SELECT DISTINCT id FROM read_json(${pathLiteral(writer.flush())}, format = 'newline_delimited',
       columns = {id: 'VARCHAR'}, hive_partitioning = false, maximum_object_size = ${Math.max(2 ** 24, longest * 3)})`,
  );
}

async function provenSteps(table: Comparison, sought: SoughtRows, parts: Part[]): Promise<ReloadStep[] | undefined> {
  const spellings = [false, true].map((isExact) =>
    parts.map(({ tests }) =>
      onBothSides((side) => predicateOf(table.sides[side].snapshot.dialect, tests[side], isExact)),
    ),
  );
  for (const predicates of new Map(spellings.map((own) => [JSON.stringify(own), own])).values()) {
    const counts = (await canRun(table, predicates)) && (await sought.prove(predicates));
    if (!counts) continue;
    const steps = parts.map(
      ({ partition }, at) => ({ partition, where: predicates[at], rows: counts[at] }) as ReloadStep,
    );
    return steps.filter(({ rows }) => rows.source + rows.target > 0);
  }
  return undefined;
}

/** A stream that fails may end the snapshot. A cast may fail, or a server may refuse a character. */
async function canRun(table: Comparison, predicates: Sides<string>[]): Promise<boolean> {
  try {
    for (const side of SIDES) {
      const { snapshot, rows } = narrowed(table.sides[side], anyOf(predicates.map((own) => own[side])));
      const select = { ...rows, columns: [snapshot.dialect.count()] };
      await (snapshot.tryQuery ? snapshot.tryQuery(select) : snapshot.query(select));
    }
    return true;
  } catch (error) {
    table.signal.throwIfAborted();
    if (error instanceof Unverifiable && !(error instanceof Interrupted)) return false;
    throw error;
  }
}

/** With `onlyAppends` it selects none of the lake's rows. */
async function wholeTable({ sides }: Comparison, onlyAppends: boolean): Promise<Division> {
  const where = { source: '1 = 1', target: onlyAppends ? '1 = 0' : '1 = 1' };
  const rows = { source: await countRows(sides.source), target: onlyAppends ? 0 : await countRows(sides.target) };
  return { by: 'table', steps: [{ where, rows }] };
}

async function countRows({ snapshot, rows }: Side): Promise<number> {
  const [[counted] = []] = await snapshot.query({ ...rows, columns: [snapshot.dialect.count()] });
  return Number(counted);
}
