import { type RuleTest, wholeMatcher } from '../../catalog/quality.ts';
import { SIDES, type Sides } from '../../catalog/rules.ts';
import { type Sentence, say, words } from '../../catalog/sentence.ts';
import { plural, someOf } from '../../cutover/wording.ts';
import type { Rendering } from '../../engines/engine.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { type ComparedColumn, dated } from '../comparison.ts';
import { showValue } from '../statistics/figures.ts';
import { compareNumbers } from '../values/numbers.ts';
import { isUnparsed } from '../values/rule.ts';
import { eachRowOf } from './blame.ts';
import { type Cells, magnitudeOf } from './copy.ts';
import { namesOf, noteOfRow, type Probe, type RuleInput } from './probe.ts';

/* The rules that a row breaks by itself. As in SQL, a NULL breaks only `not_null`. */

export type TestOf<Kind> = Extract<RuleTest, { kind: Kind }>;

function rowProbe(subject: RuleInput, fault: Sentence, breaks: (cells: Cells) => boolean): Probe {
  return {
    note: (cells) => (breaks(cells) ? noteOfRow(subject, cells) : undefined),
    violations: (notes) => ({
      select: eachRowOf(notes),
      describe: (count) => say`${fault} in ${plural(count, 'row')}`,
    }),
  };
}

function valueProbe(
  subject: RuleInput,
  fault: Sentence,
  breaks: (value: string, text: string | null) => boolean,
): Probe {
  const column = subject.columns[0] as ComparedColumn;
  return rowProbe(subject, say`${namesOf(subject)} ${fault}`, (cells) => {
    const value = cells.value(column);
    return value !== null && breaks(value, cells.text(column));
  });
}

export function requireOrder({ columns }: RuleInput, kind: string): ComparedColumn {
  const column = columns[0] as ComparedColumn;
  if (['number', 'instant', 'duration', 'text'].includes(column.rule.domain)) return column;
  throw new Unverifiable(say`The rule \`${words(kind)}\` needs numbers or times, which ${column} does not hold.`);
}

export function notNull(subject: RuleInput): Probe {
  const column = subject.columns[0] as ComparedColumn;
  const isNull = (cells: Cells): boolean => cells.text(column) === null || cells.value(column) === null;
  return rowProbe(subject, say`${namesOf(subject)} is NULL`, isNull);
}

export function notEmpty(subject: RuleInput): Probe {
  const column = subject.columns[0] as ComparedColumn;
  return rowProbe(subject, say`${namesOf(subject)} is empty or blank`, (cells) => cells.text(column)?.trim() === '');
}

export function range(subject: RuleInput, { min, max }: TestOf<'range'>): Probe {
  const column = requireOrder(subject, 'range');
  const boundOf = (written: typeof min): ReturnType<typeof magnitudeOf> | undefined => {
    const bound = written && magnitudeOf(column, column.rule.constant(written));
    if (bound || written === undefined) return bound;
    throw new Unverifiable(
      say`The \`range\` of ${column} has the bound ${words(written)}, which is no number or time that it could hold.`,
    );
  };
  const low = boundOf(min);
  const high = boundOf(max);
  if (low && high && compareNumbers(low, high) > 0)
    throw new Unverifiable(say`The \`range\` of ${column} has a \`min\` above its \`max\`.`);
  const fault = [...(low ? [`below ${min}`] : []), ...(high ? [`above ${max}`] : [])].join(' or ');
  return valueProbe(subject, say`is ${words(fault)}`, (value) => {
    const size = magnitudeOf(column, value);
    return size === undefined || compareNumbers(size, low ?? size) < 0 || compareNumbers(size, high ?? size) > 0;
  });
}

export function pattern(subject: RuleInput, { matches }: TestOf<'pattern'>): Probe {
  const { rule } = subject.columns[0] as ComparedColumn;
  const expression = wholeMatcher(matches, rule.ignoresCase);
  const isSpelledAlike = ['text', 'number', 'instant'].includes(rule.domain);
  return valueProbe(
    subject,
    say`does not match ${words(matches)}`,
    (value, text) =>
      !expression.test(isSpelledAlike && !isUnparsed(rule, value) ? showValue(rule.domain, value) : (text ?? value)),
  );
}

export function allowed(subject: RuleInput, { values }: TestOf<'allowed'>): Probe {
  const { name, rule } = subject.columns[0] as ComparedColumn;
  const unfit = values.find((written) => isUnparsed(rule, rule.constant(written)));
  if (unfit !== undefined)
    throw new Unverifiable(say`\`allowed\` lists ${words(unfit)}, which ${words(name)} cannot hold.`);
  const known = new Set(values.map(rule.constant));
  return valueProbe(subject, say`is none of ${words(someOf(values, 6))}`, (value) => !known.has(value));
}

export function condition(subject: RuleInput, { sql }: TestOf<'condition'>): Probe {
  const type = { kind: 'integer', bits: 32, signed: true } as const;
  const computed: Partial<Sides<Rendering>> = {};
  for (const side of SIDES) {
    if (sql[side] === undefined) continue;
    const broken = `CASE WHEN NOT ${subject.comparison.sides[side].snapshot.dialect.userSql(dated(sql[side], subject.comparison.asOf))} THEN 1 ELSE 0 END`;
    computed[side] = { value: { sql: broken, column: { name: 'condition', nativeType: 'integer', type } }, peer: type };
  }
  const breaks = (cells: Cells): boolean => {
    const own = computed[cells.side];
    return own !== undefined && cells.text(own) !== '0';
  };
  return { ...rowProbe(subject, say`\`${words(sql.target ?? sql.source ?? '')}\` is false`, breaks), computed };
}
