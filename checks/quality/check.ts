import { nameIndex } from '../../catalog/names.ts';
import { labelOf, type RuleTest } from '../../catalog/quality.ts';
import { SIDES } from '../../catalog/rules.ts';
import { say, words } from '../../catalog/sentence.ts';
import type { RawFinding } from '../../cutover/results.ts';
import type { Row } from '../../engines/engine.ts';
import { type Workbench, withWorkbench } from '../../tools/workbench.ts';
import { columnsNamed } from '../columns.ts';
import { Keys } from '../keyed.ts';
import type { OpenTable } from '../opening.ts';
import { blame } from './blame.ts';
import { copyRecords } from './copy.ts';
import { nearDuplicates } from './near-duplicates.ts';
import type { Probe, RuleInput } from './probe.ts';
import { allowed, condition, notEmpty, notNull, pattern, range } from './row-rules.ts';
import { freshness, gaps, outliers, unique } from './set-rules.ts';

const PROBES: Record<RuleTest['kind'], (subject: RuleInput, test: never) => Probe> = {
  not_null: notNull,
  not_empty: notEmpty,
  unique,
  range,
  pattern,
  allowed,
  outliers,
  gaps,
  freshness,
  condition,
  duplicates: nearDuplicates,
};

/** Runs the entry's `rules` on both sides, over the values as the comparison reads them. */
export function checkRules(
  { plan, pairing, comparison }: OpenTable,
  state: Pick<RuleInput, 'now' | 'rowsAreEqual'>,
  onBlamed?: (bench: Workbench, findings: RawFinding[]) => Promise<void>,
): Promise<RawFinding[]> {
  const identity = new Keys(comparison).columns;
  const known = [...new Set([...comparison.columns, ...(pairing.surrogate ? [pairing.surrogate] : [])])];
  const isAmong = (some: { name: string }[]): ((name: string) => boolean) => {
    const find = nameIndex(some, ({ name }) => name);
    return (name) => find(name).length > 0;
  };
  const isKnown = isAmong(known);
  const isMissing = isAmong(pairing.missing);
  const tried = (plan.rules.rules ?? [])
    // A column that the lake lacks is an error already.
    .filter(({ columns, optional }) => !columns.some((name) => isMissing(name) || (optional && !isKnown(name))))
    .map((rule) => {
      const columns = columnsNamed('rules', rule.columns, known);
      const probe = PROBES[rule.test.kind]({ comparison, columns, identity, ...state }, rule.test as never);
      return { rule, columns, probe };
    });
  if (tried.length === 0) return Promise.resolve([]);
  const reading = tried.filter(({ probe }) => probe.note);

  return withWorkbench(comparison, async (bench) => {
    for (const side of reading.length > 0 ? SIDES : []) {
      await copyRecords(bench, side, comparison.sides[side], {
        table: `notes_${side}`,
        fields: ['rule', 'id', 'shown', 'value'],
        columns: [...identity, ...reading.flatMap(({ columns }) => columns)],
        computed: reading.flatMap(({ probe }) => probe.computed?.[side] ?? []),
        records: (cells) => {
          const records: Row[] = [];
          for (const [at, { probe }] of tried.entries()) {
            const note = probe.note?.(cells);
            if (note) records.push([String(at), note.id, note.shown ?? null, note.value ?? null]);
          }
          return records;
        },
      });
    }
    const findings: RawFinding[] = [];
    for (const [at, { rule, columns, probe }] of tried.entries()) {
      const notes = SIDES.map((side) => `SELECT '${side}' AS side, * FROM notes_${side} WHERE rule = '${at}'`);
      const violations = await probe.violations(`(${notes.join(' UNION ALL ')})`, bench);
      const column = columns.map(({ name }) => name).join(', ') || undefined;
      const blamed = await blame(bench, violations, { kind: labelOf(rule), column });
      await onBlamed?.(bench, blamed);
      for (const finding of blamed)
        findings.push(rule.name ? { ...finding, message: say`${words(rule.name)}: ${finding.message}` } : finding);
    }
    return findings;
  });
}
