import { type Raw, raw } from '../../catalog/raw.ts';
import { type Expectation, onBothSides, type SampleRules, type SideName } from '../../catalog/rules.ts';
import { say, words } from '../../catalog/sentence.ts';
import type { Difference, RawFinding, Sample } from '../../cutover/results.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { parseLine } from '../../engines/lines.ts';
import { columnsNamed } from '../columns.ts';
import { type ComparedColumn, type Comparison, unstableSnapshot } from '../comparison.ts';
import { type KeyState, Keys } from '../keyed.ts';
import type { DifferingKeys } from '../live/differing.ts';
import { type TableOutcome, verified } from '../outcome.ts';
import { judgeStates } from '../rows/verdicts.ts';
import { exactNumber } from '../values/numbers.ts';
import { isWithin } from '../values/tolerance.ts';
import { draw, type Stratum } from './draw.ts';
import { estimate, type Weighed } from './estimate.ts';
import { meanSkew, strataSkew } from './skew.ts';

/** Draws keys, compares their rows by the table's own rules, and tests the expectations. */
export async function checkSample(
  comparison: Comparison,
  rules: SampleRules,
  differing: DifferingKeys,
  onDifference?: (difference: Difference<Raw>) => void,
): Promise<TableOutcome> {
  const keys = new Keys(comparison);
  if (keys.columns.length === 0)
    throw new Unverifiable('A sample needs a key, or a column without a tolerance. Set `key`.');
  const expected = rules.expect.map((expectation) => ({ expectation, column: columnOf(comparison, expectation) }));
  const means = expected.filter(({ expectation }) => expectation.statistic === 'mean').map(({ column }) => column);
  const watched = [...new Set(means)].filter(
    ({ rule, sides }) => rule.native.source && !sides.source.value.column.asText,
  );

  const drawn = await draw(comparison, keys, rules, watched);
  const ids = drawn.strata.flatMap((stratum) => stratum.ids);
  const states = await keys.read([...ids, ...drawn.fromLake]);
  if (ids.some((id) => states.get(id)?.source.length === 0)) throw unstableSnapshot();
  for (const id of drawn.fromLake) if (states.get(id)?.source.length !== 0) states.delete(id);
  const sampled = [...states.values()];
  const totals = onBothSides((side) => sampled.reduce((sum, state) => sum + state[side].length, 0));
  const judged = await judgeStates(comparison, sampled, {
    totals,
    onDifference,
    differingKeys: differing,
  });

  // Under `lag` a row that differs is judged by its arrival, and until then it counts as the mart has it.
  const onItsWay = new Set(comparison.rules.lag ? differing.ids : []);
  const cellsOf = (column: ComparedColumn, name: SideName): Weighed[] =>
    drawn.strata.flatMap((stratum) =>
      stratum.ids.flatMap((id) =>
        weigh(comparison, column, onItsWay.has(id) ? 'source' : name, states.get(id) as KeyState, stratum),
      ),
    );
  const expectations = expected.map(({ expectation, column }) => test(expectation, column, cellsOf));
  const skew = watched.flatMap((column, at) =>
    meanSkew(drawn.strata, at, column.name, Number(estimate('mean', cellsOf(column, 'source')) ?? Number.NaN)),
  );
  const summary = {
    size: rules.size,
    seed: rules.seed,
    by: rules.stratify_by && columnsNamed('sample.stratify_by', [rules.stratify_by], comparison.columns)[0]?.name,
    strata: drawn.strata.map(({ name, rows, wanted, ids: own }) => ({
      name: raw(name),
      rows,
      wanted,
      drawn: own.length,
    })),
    expectations,
  };
  return {
    stage: 'sample',
    canary: {
      summary,
      judged,
      allow: rules.allow,
      unmet: expectations.filter(({ holds }) => !holds).map(unmetFinding),
      skew: [...strataSkew(drawn, rules.strata !== undefined), ...skew],
    },
    reading: {
      scope: 'sample',
      reason: 'only the sample was compared',
      rowsRead: totals,
      rowsReused: { source: 0, target: 0 },
    },
    ...(await verified(comparison)),
  };
}

function columnOf({ columns }: Comparison, { statistic, column: name }: Expectation): ComparedColumn {
  const column = columnsNamed('sample.expect', [name], columns)[0] as ComparedColumn;
  if (statistic !== 'null_share' && column.rule.domain !== 'number')
    throw new Unverifiable(
      say`\`sample.expect\` asks for the ${words(statistic)} of ${column}, which does not hold numbers.`,
    );
  return column;
}

/** Each stratum counts by its size in the mart, so weights sharpen an estimate without moving it. */
function weigh(
  { columns }: Comparison,
  column: ComparedColumn,
  name: SideName,
  state: KeyState,
  { rows, ids }: Stratum,
): Weighed[] {
  return state[name].map((line) => ({
    value: column.rule.read[name](parseLine(line, columns.length)[columns.indexOf(column)] ?? null),
    weight: rows / ids.length,
  }));
}

function test(
  { statistic, within, of }: Expectation,
  column: ComparedColumn,
  cellsOf: (column: ComparedColumn, name: SideName) => Weighed[],
): Sample<Raw>['expectations'][number] {
  const values = onBothSides((name) => estimate(statistic, cellsOf(column, name)));
  const holds = isWithin(within, of === 'mart' ? values.source : (exactNumber(of) as string), values.target);
  return {
    statistic,
    column: column.name,
    within: within.written,
    of,
    ...onBothSides((side) => raw(values[side])),
    holds,
  };
}

function unmetFinding({ statistic, column, within, of }: Sample<Raw>['expectations'][number]): RawFinding {
  const name = statistic === 'null_share' ? 'share of NULLs' : statistic;
  const aim = of === 'mart' ? "the mart's" : words(of);
  return {
    ...{ check: 'sample', severity: 'error', kind: `expected_${statistic}`, column },
    message: say`In the sample, the lake's ${words(name)} of \`${words(column)}\` is not within ${words(within)} of ${aim}.`,
  };
}
