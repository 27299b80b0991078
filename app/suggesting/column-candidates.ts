import { computedColumns, type ResolvedColumns, resolveColumns } from '../../catalog/column-pairs.ts';
import { groupBy } from '../../catalog/names.ts';
import type { PlannedPair } from '../../catalog/pairing.ts';
import type { Candidate } from '../../catalog/suggest/choosing.ts';
import { areContrary } from '../../catalog/suggest/contrasts.ts';
import { isLoadersName, isNamedAsCopy } from '../../catalog/suggest/conventions.ts';
import { columnResemblance, RELATED, SYNONYMS, UNRELATED } from '../../catalog/suggest/resemblance.ts';
import type { Column } from '../../catalog/table.ts';
import { familyOf } from '../../catalog/types.ts';
import type { AlignedSamples } from '../../checks/suggest/aligned-samples.ts';
import { type ColumnFit, convertedFit, plainFit } from '../../checks/suggest/column-fit.ts';
import { isConstant, type SketchedColumn } from '../../checks/suggest/sketch.ts';
import { count, plural } from '../../cutover/wording.ts';

export interface ColumnCandidate extends Candidate {
  mart: string;
  lake: string;
  evidence: string;
  /** The values alone speak for it. */
  isProved: boolean;
  doubt?: string;
}

const FITS = 0.5;
const PARTLY_FITS = 0.2;
const NEARLY_ALL = 0.9;
/** Flags agree by chance in fewer rows. */
const TELLING_ROWS = 8;
/** Trying every spelling on more pairs of columns than this takes seconds. */
const MOST_CONVERTED = 400;

export function resolved(pair: PlannedPair, mart: Column[], lake: Column[]): ResolvedColumns & { missing: Column[] } {
  const all = resolveColumns([...mart, ...computedColumns(mart, pair.rules)], lake, pair.rules);
  const missing = [...all.resolved]
    .filter(([column, { options }]) => !all.partners.has(column) && !options.ignore && !options.expression?.target)
    .map(([column]) => column)
    .filter((column) => mart.includes(column));
  return { ...all, missing };
}

/** For each of the mart's columns that has no partner, the lake's that may be it. */
export function columnCandidates(pair: PlannedPair, aligned: AlignedSamples): ColumnCandidate[] {
  const { source: mart, target: lake } = aligned.samples;
  const { missing, lakeOnly, resolved: options } = resolved(pair, mart.columns, lake.columns);
  const spare = [...lakeOnly].filter(([, own]) => !own.options.ignore).map(([column]) => column);
  const tables = [pair.source.name, pair.target.name];
  const all = mart.columns.flatMap((own, source) =>
    spare.map((other) => {
      const at = { source, target: lake.columns.indexOf(other) };
      return { own, other, at, names: columnResemblance(own.name, other.name, tables), ...plainFit(aligned, at) };
    }),
  );

  const settled = new Set(
    all.filter(({ own, fit }) => fit >= NEARLY_ALL && missing.includes(own)).flatMap(({ own, other }) => [own, other]),
  );
  const open = all.filter(({ own, other }) => missing.includes(own) && !settled.has(own) && !settled.has(other));
  for (const one of open.sort((a, b) => b.names - a.names).slice(0, MOST_CONVERTED)) {
    const converted = convertedFit(aligned, one.at);
    if (converted.fit > one.fit + 0.01 || (one.rows === 0 && converted.rows > 0)) Object.assign(one, converted);
  }

  // `rate_dt` is no `rate` if it holds the mart's dates. Columns of one type may have been swapped.
  const holders = groupBy(
    all.filter(({ fit }) => fit >= FITS),
    ({ other }) => other,
  );
  for (const one of all.filter(({ fit, rows }) => fit < PARTLY_FITS && rows < aligned.rows.length)) {
    const isOtherKind = ({ own }: typeof one): boolean => familyOf(own.type) !== familyOf(one.own.type);
    if (holders.get(one.other)?.every(isOtherKind)) one.names = UNRELATED;
  }

  return all.flatMap(({ own, other, at, names, ...values }): ColumnCandidate[] => {
    const pairing = { mart: own.name, lake: other.name, fit: values.fit, names };
    if (!missing.includes(own))
      return values.fit < FITS ? [] : [{ ...pairing, isTaken: true, isProved: false, evidence: '' }];

    const sketch = aligned.sketches.source.columns[at.source] as SketchedColumn;
    const isFlag = sketch.isCommonplace && sketch.distinct <= 2;
    const isChance = isFlag && aligned.rows.length < TELLING_ROWS && names === UNRELATED;
    const isSameConstant = isConstant(sketch) && values.rows > 0 && values.rows === aligned.rows.length;
    const isProved = values.fit >= FITS && !isChance;
    const isPlausible = isProved || names === SYNONYMS || (names === RELATED && values.fit >= PARTLY_FITS);
    const evidence = evidenceOf(values, aligned.rows.length, isSameConstant);
    if (!isPlausible && !isSameConstant && values.fit < PARTLY_FITS)
      return names === RELATED && !isLoadersName(other.name) ? [{ ...pairing, isHint: true, isProved, evidence }] : [];

    const doubt =
      (options.get(own)?.options.target === undefined ? undefined : 'the config names another target') ??
      doubtAboutNames(own.name, other.name, tables) ??
      (values.after === 'a formula' && names === UNRELATED
        ? 'unrelated columns can follow a formula too'
        : undefined) ??
      (isPlausible ? undefined : PROVES_LITTLE);
    return [{ ...pairing, evidence, isProved, doubt }];
  });
}

export const PROVES_LITTLE = 'that may be chance';

function doubtAboutNames(mart: string, lake: string, tables: string[]): string | undefined {
  if (isNamedAsCopy(lake, mart, tables)) return 'it is named as a backup is';
  if (areContrary(mart, lake)) return 'the names say different things';
  const isLoaders = isLoadersName(lake) && columnResemblance(mart, lake, tables) === UNRELATED;
  return isLoaders ? "it is named as a loader's own columns are" : undefined;
}

function evidenceOf({ fit, rows, after }: ColumnFit, paired: number, isSameConstant: boolean): string {
  if (isSameConstant) return 'both hold one constant value';
  if (fit < PARTLY_FITS) return 'only the names speak for it';
  return `${count(rows)} of ${plural(paired, 'sampled row')} agree${after ? `, after ${after}` : ''}`;
}
