import { LIMITS } from '../../catalog/limits.ts';
import type { PlannedPair } from '../../catalog/pairing.ts';
import type { Raw } from '../../catalog/raw.ts';
import { onBothSides, otherSide, SIDES, type SideName } from '../../catalog/rules.ts';
import { say } from '../../catalog/sentence.ts';
import { describeRules } from '../../cutover/planned.ts';
import type { FuzzyPairs, RawFinding } from '../../cutover/results.ts';
import { count, plural } from '../../cutover/wording.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { type Workbench, withWorkbench } from '../../tools/workbench.ts';
import type { ColumnPairing } from '../columns.ts';
import type { ComparedColumn, Comparison } from '../comparison.ts';
import { copyRecords, examplesOf } from '../quality/copy.ts';
import type { Fault } from './fault.ts';
import { describeReferences, type KeyMap } from './key-map.ts';
import { pairByLikeness } from './likeness.ts';
import { overlapsIn, validityOf } from './validity.ts';

/** An open table whose keys are to be mapped. */
interface Dimension {
  plan: PlannedPair;
  pairing: ColumnPairing;
  comparison: Comparison;
}

/** What pairing a dimension's keys found. */
export interface Mapping {
  /** Its keys are empty unless they were asked for. */
  map: KeyMap;
  findings: RawFinding[];
  fuzzyPairs?: FuzzyPairs<Raw>;
  /** What `match` did, as a result lists it. */
  matched?: string[];
}

export const PLACES = { source: 'mart', target: 'lake' } as const;

/** Pairs the old and new surrogate keys of a dimension, by its natural key or by `match`. */
export function mapKeys(table: Dimension, needsKeys: boolean): Promise<Mapping> {
  const { plan, pairing, comparison } = table;
  const { surrogate } = pairing;
  if (!surrogate || comparison.key.length === 0)
    throw new Unverifiable('Its keys cannot be mapped: the lake lacks the `surrogate` or a column of the `key`.');
  return withWorkbench(comparison, async (bench) => {
    const { match } = plan.rules;
    const paired: { faults: Fault[]; fuzzyPairs?: FuzzyPairs<Raw>; applied: string[] } = match
      ? await pairByLikeness(bench, comparison, surrogate, match)
      : await pairByKey(bench, table, surrogate);
    const findings: RawFinding[] = [];
    for (const { kind, side, select, describe } of paired.faults) {
      const rows = await bench.count(`(${select})`);
      if (rows === 0) continue;
      findings.push({
        ...{ check: 'keys', severity: 'error', kind: `${kind}_in_${PLACES[side]}`, column: surrogate.name },
        message: say`${describe(plural(rows, `${PLACES[side]} row`))}.`,
        count: rows,
        location: await examplesOf(bench, select),
      });
    }
    const map: KeyMap = {
      types: onBothSides((side) => surrogate.sides[side].value.column.type),
      keys: needsKeys ? await loadKeys(bench) : { source: [], target: [] },
      applied: [...describeRules(plan.rules), ...optionsOf(table, surrogate), ...paired.applied],
      isFuzzy: match !== undefined || comparison.key.some(({ references }) => references?.map?.isFuzzy),
    };
    return { map, findings, fuzzyPairs: paired.fuzzyPairs, matched: match && paired.applied };
  });
}

/** The options that bear on which keys pair. */
function optionsOf({ pairing, comparison: { key } }: Dimension, surrogate: ComparedColumn): string[] {
  return [
    ...pairing.applied.filter((option) => [surrogate, ...key].some(({ name }) => option.startsWith(`${name}: `))),
    ...describeReferences(key),
  ];
}

async function loadKeys(bench: Workbench): Promise<KeyMap['keys']> {
  if ((await bench.count('key_pairs')) > LIMITS.mappedKeys)
    throw new Unverifiable(say`Its key map has more than the limit of ${count(LIMITS.mappedKeys)} keys.`);
  const keys: KeyMap['keys'] = { source: [], target: [] };
  for await (const page of bench.pages('key_pairs', 'source, target'))
    for (const row of page) for (const [at, side] of SIDES.entries()) keys[side].push(row[at] as string);
  return keys;
}

/** Makes the table `key_pairs`. */
async function pairByKey(
  bench: Workbench,
  { plan, comparison }: Dimension,
  surrogate: ComparedColumn,
): Promise<{ faults: Fault[]; applied: string[] }> {
  const { key, sides, rules } = comparison;
  if (key.some(({ references }) => references?.dimension === plan.id))
    throw new Unverifiable('Its `key` holds a reference to itself, so no key can be mapped first.');
  const validity = validityOf(comparison);
  const named = [...new Set([surrogate, ...key, ...(validity?.columns ?? [])])];
  for (const side of SIDES) {
    await copyRecords(bench, side, sides[side], {
      table: `keys_${side}`,
      fields: ['id', 'surrogate', 'spelled', 'shown', 'entity', 'low', 'high'],
      columns: named,
      records: (cells) => [
        [
          cells.id(key),
          cells.value(surrogate),
          cells.text(surrogate),
          cells.shown(named),
          ...(validity?.of(cells) ?? []),
        ],
      ],
    });
  }
  const shared =
    'count(*) OVER (PARTITION BY id) > 1 OR (surrogate IS NOT NULL AND count(*) OVER (PARTITION BY surrogate) > 1)';
  // A row that was loaded twice is an error of the dimension, and still says which key is which.
  const sure = (side: SideName): string => `(SELECT id, spelled FROM (
    SELECT id, surrogate, min(spelled) AS spelled FROM keys_${side} GROUP BY id, surrogate) QUALIFY surrogate IS NOT NULL AND NOT (${shared}))`;
  await bench.create(
    'key_pairs',
    `SELECT s.spelled AS source, t.spelled AS target FROM ${sure('source')} s JOIN ${sure('target')} t USING (id)`,
  );
  // Rows on their way are judged by the rows check, which waits for them.
  const mayTrail = Boolean(rules.lag) || rules.watermark !== undefined;
  const faults = SIDES.flatMap((side): Fault[] => [
    {
      ...{ kind: 'ambiguous', side, select: `SELECT shown FROM keys_${side} QUALIFY ${shared}` },
      describe: (rows) => say`The key map is ambiguous: the key or the \`${surrogate}\` of ${rows} is shared`,
    },
    {
      ...{ kind: 'unmapped', side },
      select: `SELECT shown FROM keys_${side} WHERE surrogate IS NULL
        ${mayTrail ? '' : `OR id NOT IN (SELECT id FROM keys_${otherSide(side)})`}`,
      describe: (rows) =>
        say`The key map lacks ${rows}: \`${surrogate}\` is NULL, or the key is not in the ${PLACES[otherSide(side)]}`,
    },
    ...(validity ? [overlapsIn(side, validity)] : []),
  ]);
  return { faults, applied: [`key: ${key.map(({ name }) => name).join(', ')}`] };
}
