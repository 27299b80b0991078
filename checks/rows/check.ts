import { onBothSides, SIDES, type Sides } from '../../catalog/rules.ts';
import type { Difference, Finding, TableResult } from '../../cutover/results.ts';
import type { Row, Spool } from '../../engines/engine.ts';
import { Interrupted } from '../../engines/errors.ts';
import { sizeOf } from '../../engines/lines.ts';
import { type Comparison, onBothAtOnce, type Side } from '../comparison.ts';
import { cancelIdentical } from './cancel.ts';
import { Changes } from './changes.ts';
import { narrowByFingerprints } from './fingerprint.ts';
import { Judge } from './judge.ts';
import { planRows } from './planner.ts';
import { Strays } from './strays.ts';

export type RowsOutcome = Required<Pick<TableResult, 'rows' | 'changedCells' | 'method' | 'findings'>> &
  Pick<TableResult, 'absorbed' | 'examples'>;

export interface Size {
  bytes: number;
  rows: number;
}

const EXAMPLES_PER_FINDING = 3;
const MOST_EXAMPLES = 30;
const LONGEST_EXAMPLE = 200;

export function changedUnderfoot(): Interrupted {
  return new Interrupted('Two reads of one snapshot gave different numbers of rows. Is the table or query stable?');
}

export async function checkRows(
  comparison: Comparison,
  size: Size,
  onDifference?: (difference: Difference) => void,
): Promise<RowsOutcome> {
  const { columns, key, sides } = comparison;
  const plan = await planRows(comparison, size.bytes);
  const narrowing = plan.strategy === 'fingerprint' ? await narrowByFingerprints(comparison, size.rows) : undefined;
  const spools = await spoolRows(comparison, narrowing ? narrowing.sides : sides);
  if (narrowing && SIDES.some((side) => spools[side].rows !== narrowing.rowsInDoubt[side])) throw changedUnderfoot();
  const totals = narrowing?.rows ?? onBothSides((side) => spools[side].rows);

  const examples = new Examples();
  const report = (difference: Difference): void => {
    examples.offer(difference);
    onDifference?.(difference);
  };
  const identifying = (key.length > 0 ? key : columns).map((column) => ({
    name: column.name,
    at: columns.indexOf(column),
  }));
  const keyOf = (row: Row): Difference['key'] =>
    Object.fromEntries(identifying.map(({ name, at }) => [name, row[at] ?? null]));
  const changes = new Changes(report);
  const strays = new Strays(comparison, keyOf, report);
  const judge = new Judge(comparison, {
    paired: (mart, differing, tolerated) => {
      for (const cell of tolerated) changes.addTolerated(cell);
      if (differing.length > 0) changes.addRow(keyOf(mart), differing);
    },
    unpaired: (side, line) => strays.add(side, line),
  });
  const files = onBothSides((side) => spools[side].files);
  await judge.run(columns.every(({ rule }) => rule.provable) ? await cancelIdentical(files, comparison) : files);
  changes.flush();
  await strays.explain(files.target);

  // Every row that is not a stray has one partner. This fails if a row was lost on its way here.
  const paired = totals.source - strays.rows.source;
  if (paired !== totals.target - strays.rows.target) throw changedUnderfoot();
  const changed = changes.findings(columns, paired);
  return {
    rows: { ...totals, missing: strays.rows.source, extra: strays.rows.target, changed: changes.rows },
    changedCells: cellsPerColumn(changed),
    findings: [...strays.findings(totals), ...changed],
    absorbed: changes.absorbed(),
    examples: examples.list,
    method: {
      ...plan,
      transferredBytes: onBothSides((side) =>
        sides[side].local ? 0 : sizeOf(files[side]) + (narrowing?.transferredBytes[side] ?? 0),
      ),
    },
  };
}

function spoolRows({ columns }: Comparison, sides: Sides<Side> | undefined): Promise<Sides<Spool>> {
  return onBothAtOnce(
    async (name) =>
      (await sides?.[name].snapshot.spool(
        columns.map((column) => column.sides[name]),
        sides[name].rows,
      )) ?? { files: [], rows: 0 },
  );
}

function cellsPerColumn(findings: Finding[]): Record<string, number> {
  const cells = new Map<string, number>();
  for (const { column = '', count = 0 } of findings) cells.set(column, (cells.get(column) ?? 0) + count);
  return Object.fromEntries(cells);
}

/** The first few differences of each finding. */
class Examples {
  readonly list: Difference[] = [];

  offer(difference: Difference): void {
    if (this.list.length >= MOST_EXAMPLES) return;
    const { kind, column, cause, key, source, target } = difference;
    const alike = this.list.filter((other) => other.kind === kind && other.column === column && other.cause === cause);
    if (alike.length >= EXAMPLES_PER_FINDING) return;
    const cut = <T extends string | null | undefined>(text: T): T =>
      text && text.length > LONGEST_EXAMPLE ? (`${text.slice(0, LONGEST_EXAMPLE)}…` as T) : text;
    const shortKey = Object.fromEntries(
      Object.entries(key)
        .slice(0, 12)
        .map(([name, text]) => [name, cut(text)]),
    );
    this.list.push({ ...difference, key: shortKey, source: cut(source), target: cut(target) });
  }
}
