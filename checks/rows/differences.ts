import type { Raw } from '../../catalog/raw.ts';
import { onBothSides, type SideName, type Sides } from '../../catalog/rules.ts';
import { say } from '../../catalog/sentence.ts';
import type { Difference, RawFinding, RawResult } from '../../cutover/results.ts';
import { count } from '../../cutover/wording.ts';
import type { Row } from '../../engines/engine.ts';
import { type EncodedKey, encodedKeyFinding } from '../causes/encoded-keys.ts';
import type { ComparedColumn, Comparison } from '../comparison.ts';
import { withDialectAdvice } from '../dialects.ts';
import { type ChangedData, ChangedRows, findingOf, rawDifference } from './changed-rows.ts';
import { Locator, type LocatorData, type Partition } from './locator.ts';

export type Judged = Required<Pick<RawResult, 'rows' | 'changedCells' | 'findings' | 'examples' | 'borrowed'>>;

/** The reasons why a row pairs with none. */
const STRAYS = {
  missing: { kind: 'missing', text: 'mart rows are missing from the lake' },
  missing_partition: { kind: 'missing', text: 'mart rows belong to partitions that the lake lacks' },
  extra: { kind: 'extra', text: 'lake rows are not in the mart' },
  duplicate_load: { kind: 'extra', text: 'lake rows are surplus copies of rows that were loaded already' },
} as const;

export type StrayReason = keyof typeof STRAYS;

/** Differences as plain data. */
export interface DifferencesData extends ChangedData {
  strays: [StrayReason, LocatorData][];
  encodedKeys: EncodedKey[];
}

const sideOf = (reason: StrayReason): SideName => (STRAYS[reason].kind === 'missing' ? 'source' : 'target');
const causeOf = (reason: StrayReason): RawFinding['cause'] =>
  reason === 'missing' || reason === 'extra' ? undefined : reason;

/** Adds up the rows that differ, in one slice or in all of them, and words the findings. */
export class Differences extends ChangedRows {
  private readonly strays = new Map<StrayReason, Locator>();
  private readonly encodedKeys = new Map<EncodedKey[0], EncodedKey[1]>();

  constructor(
    private readonly comparison: Comparison,
    onDifference?: (difference: Difference<Raw>) => void,
  ) {
    super(comparison, onDifference);
  }

  addStray(reason: StrayReason, row: Row, partition?: Partition): void {
    this.locatorOf(reason).add(row, partition);
    const kind = STRAYS[reason].kind;
    const cause = causeOf(reason);
    if (this.onlyCounts({ kind, cause })) return;
    this.borrowing.addStray(sideOf(reason), row);
    this.report({ kind, key: this.keyOf(row), cause }, row);
  }

  addEncodedKeys(found: EncodedKey[]): void {
    for (const [column, encoding] of found) this.encodedKeys.set(column, encoding);
  }

  merge(other: DifferencesData): void {
    this.addEncodedKeys(other.encodedKeys);
    this.mergeChanged(other);
    for (const [reason, located] of other.strays) this.locatorOf(reason).merge(located);
  }

  override data(): DifferencesData {
    return {
      ...super.data(),
      strays: [...this.strays].map(([reason, locator]) => [reason, locator.data()]),
      encodedKeys: [...this.encodedKeys],
    };
  }

  /** The rows of a side that pair with none. */
  unpaired(side: SideName): number {
    return [...this.strays].reduce((sum, [reason, { rows }]) => sum + (sideOf(reason) === side ? rows : 0), 0);
  }

  /** `totals` are the rows of each side that the findings are a share of. */
  judged(totals: Sides<number>): Judged {
    const { changes } = this;
    this.explainChanges();
    const strays = onBothSides((side) => [...this.strays].filter(([reason]) => sideOf(reason) === side));
    const unpaired = onBothSides((side) => this.unpaired(side));
    const changed = changes.findings(Math.max(changes.rows, totals.source - unpaired.source));
    const findings = [...strays.source, ...strays.target].map(([reason, locator]) =>
      strayFinding(reason, locator, Math.max(totals[sideOf(reason)], unpaired[sideOf(reason)])),
    );
    const explanations = [...this.encodedKeys].flatMap(([at, encoding]) => {
      const column = this.comparison.columns[at] as ComparedColumn;
      // Where the column's encoding pairs most rows, the few in another one are faults.
      return column.rule.encoding && unpaired.source <= totals.source / 2 ? [] : encodedKeyFinding(column, encoding);
    });
    const marked = [...findings, ...changed].map((one) => ({ ...one, marks: this.marks.of(findingOf(one)) }));
    return {
      rows: { ...totals, missing: unpaired.source, extra: unpaired.target, changed: changes.rows },
      changedCells: cellsPerColumn(changed),
      findings: withDialectAdvice([...marked, ...explanations], this.comparison, this.examples.list),
      examples: this.examples.list.map(rawDifference),
      borrowed: this.borrowing.data(),
    };
  }

  private locatorOf(reason: StrayReason): Locator {
    const locator = this.strays.get(reason) ?? new Locator(this.comparison, sideOf(reason));
    this.strays.set(reason, locator);
    return locator;
  }
}

function strayFinding(reason: StrayReason, locator: Locator, total: number): RawFinding {
  const { kind, text } = STRAYS[reason];
  return {
    check: 'rows',
    severity: 'error',
    kind,
    cause: causeOf(reason),
    message: say`${count(locator.rows)} of ${count(total)} ${text}.`,
    count: locator.rows,
    share: locator.rows / total,
    location: locator.location(),
  };
}

function cellsPerColumn(findings: RawFinding[]): Record<string, number> {
  const cells = new Map<string, number>();
  for (const { column = '', count = 0 } of findings) cells.set(column, (cells.get(column) ?? 0) + count);
  return Object.fromEntries(cells);
}
