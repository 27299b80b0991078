import { onBothSides, type Sides } from '../catalog/rules.ts';
import type { Quote } from '../catalog/sentence.ts';
import type { Profile } from '../catalog/survey.ts';
import { Exact } from '../cutover/findings.ts';
import type {
  ColumnStatistics,
  Difference,
  Finding,
  Holes,
  RowLocation,
  Sample,
  TableResult,
  TableStatistics,
} from '../cutover/results.ts';
import type { AnyFinding, AnyResult, Door, Value } from './masking-door.ts';

/*
 * Says of each value in a result which column it belongs to. A raw field that is left out here does not compile, since
 * it is no string.
 */

/** What must be known of a result to mask one of its findings. */
export type Shape = Pick<TableResult, 'key' | 'columns' | 'rows'>;

/** Of fewer values, the deviation gives them away. */
const FEWEST_DISTINCT = 30;

function mapValues<From, To>(record: Record<string, From>, map: (value: From, name: string) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, map(value, name)]));
}

function optional<None extends null | undefined>(door: Door, column: string, value: Value | None): string | None {
  return value === null || value === undefined ? (value as None) : door.value(column, value as Value);
}

function bothSides(door: Door, column: string, pair: Sides<Value>): Sides<string> {
  return onBothSides((side) => door.value(column, pair[side]));
}

function maskedKey(door: Door, key: Difference<Value>['key']): Difference['key'] {
  return mapValues(key, (value, column) => optional<null>(door, column, value));
}

export function maskedResult(door: Door, { borrowed: _, settings: _bound, ...result }: AnyResult): TableResult {
  const { findings, examples, absorbed, statistics, totals, holes, sample, fuzzyPairs } = result;
  return {
    ...result,
    findings: findings.map((finding) => maskedFinding(door, finding, result)),
    examples: examples?.map((example) => maskedDifference(door, example)),
    // Of one cell the amounts are its difference, and of two they give both.
    absorbed:
      absorbed &&
      mapValues(absorbed, ({ cells, net, gross }, column) => ({
        cells,
        net: door.value(column, net),
        gross: door.value(column, gross),
      })),
    statistics: statistics && maskedStatistics(door, statistics),
    totals: totals && { ...totals, sums: mapValues(totals.sums, (pair, column) => bothSides(door, column, pair)) },
    holes: holes && maskedHoles(door, holes),
    sample: sample && maskedSample(door, sample),
    fuzzyPairs: fuzzyPairs && {
      ...fuzzyPairs,
      weakest: fuzzyPairs.weakest.map((pair) => ({ ...pair, ...bothSides(door, fuzzyPairs.column, pair) })),
    },
  };
}

export function maskedDifference(door: Door, difference: Difference<Value>): Difference {
  const { key, column = '', source, target } = difference;
  // What is personal on one side is so on the other, even if it is cut short or garbled there.
  const isShown = [source, target].every((value) => door.shows(column, value ?? undefined));
  const cell = (value: Difference<Value>['source']): Difference['source'] => {
    if (value === null || value === undefined) return value;
    return isShown ? door.value(column, value) : door.hidden(value);
  };
  return { ...difference, key: maskedKey(door, key), source: cell(source), target: cell(target) };
}

export function maskedProfile(door: Door, column: string, profile: Profile<Value>): Profile {
  const { min, max, quantiles, frequent } = profile;
  return {
    ...profile,
    min: optional<undefined>(door, column, min),
    max: optional<undefined>(door, column, max),
    quantiles: quantiles?.map((value) => door.value(column, value)),
    frequent: frequent.map((entry) => ({ ...entry, value: door.value(column, entry.value) })),
  };
}

export function maskedFinding(door: Door, finding: AnyFinding, shape: Shape): Finding {
  const { location } = finding;
  const written = door.write(partsOf(door, finding));
  return {
    ...withShownSuggestion(door, finding, written.message),
    ...written,
    amount: maskedAmount(door, finding),
    location: location && maskedLocation(door, location, finding, shape),
  };
}

/** A map names the column's codes, so it is kept only while the message may quote it. */
function withShownSuggestion(
  door: Door,
  { rawSuggestion, ...finding }: AnyFinding,
  message: string,
): Omit<AnyFinding, 'rawSuggestion'> {
  const option = rawSuggestion === undefined ? finding.suggestion : door.value(finding.column ?? '', rawSuggestion);
  if (rawSuggestion === undefined && !option?.startsWith('map:')) return finding;
  return { ...finding, suggestion: option && message.includes(option) ? option : undefined };
}

/**
 * The summed size of differences may be one value, as when a cell became 0 or a row changed its group. So a masked column
 * gets only a bound on it, which is all that a waiver's ceiling needs.
 */
export function maskedAmount(
  door: Door,
  { column = '', count, amount }: Pick<AnyFinding, 'column' | 'count' | 'amount'>,
): string | undefined {
  if (amount === undefined) return undefined;
  if (door.shows(column)) return door.harmless(amount);
  const ceiling = door.ceilingOver(amount);
  if (count === 1) return ceiling;
  const rounded = door.roundedUp(amount);
  return ceiling !== undefined && new Exact(ceiling).lt(rounded) ? ceiling : rounded;
}

function partsOf(door: Door, { message, quotes, check, kind, column }: AnyFinding): readonly (string | Quote<Value>)[] {
  if (typeof message !== 'string') return message.parts;
  if (!quotes) {
    // Results of store format 2 do not say where they quote a figure, and these two kinds do.
    const quotesFigure = column !== undefined && !door.shows(column) && (check === 'totals' || kind === 'drift');
    return [quotesFigure ? `The sides differ in the figures of \`${column}\`.` : message];
  }
  const parts = quotes.flatMap(({ from, to, ...quote }, at) => [
    message.slice(quotes[at - 1]?.to ?? 0, from),
    { ...quote, text: message.slice(from, to) },
  ]);
  return [...parts, message.slice(quotes.at(-1)?.to ?? 0)];
}

function maskedLocation(
  door: Door,
  { partitions, days, keyRanges, groups }: RowLocation<Value>,
  { check, column }: AnyFinding,
  { key: [key = ''] = [], columns, rows }: Shape,
): RowLocation {
  // Only a comparison of rows would have noticed a load that put a name or a street into a harmless column.
  const mayBeShifted = !rows && columns?.some((name) => !door.shows(name));
  const withoutWords = (cells: Difference<Value>['key']): Difference<Value>['key'] =>
    mapValues(cells, (value) => (value !== null && door.hasLetters(value) ? door.hidden(value) : value));
  // A group's figures are the column's sums or keys. In a finding about no column, they count rows.
  const figure = (value: Value | undefined): string | undefined =>
    value !== undefined && column === undefined ? door.harmless(value) : optional<undefined>(door, column ?? '', value);
  return {
    partitions: partitions?.map((place) => ({
      ...place,
      name: door.cut(place.name, (name) => partitionParts(name, columns, place.derivedFrom)),
    })),
    days: days?.map((place) => ({ ...place, day: door.value(place.column, place.day) })),
    keyRanges: keyRanges?.map((range) => ({
      ...range,
      from: door.value(key, range.from),
      to: door.value(key, range.to),
    })),
    groups: groups?.map((group) => ({
      key: maskedKey(
        door,
        mayBeShifted && (group.isLakeOnly || check === 'rules') ? withoutWords(group.key) : group.key,
      ),
      source: figure(group.source),
      target: figure(group.target),
    })),
  };
}

/**
 * `a=1/b=2`. A value may hold both marks, so only the name of a column starts another part. A derived value, such as a
 * month, is as personal as the column that it is derived from.
 */
function partitionParts(
  name: string,
  compared: string[] | undefined,
  derivedFrom: Record<string, string> = {},
): (string | Quote<string>)[] {
  const origins = new Map(Object.entries(derivedFrom));
  const columns = compared && [...compared, ...origins.keys()];
  const values: Required<Omit<Quote<string>, 'instead'>>[] = [];
  for (const folder of name.split('/')) {
    const [column = '', ...text] = folder.split('=');
    const last = values.at(-1);
    if (last && (text.length === 0 || columns?.includes(column) === false)) last.text += `/${folder}`;
    else values.push({ column, text: text.join('=') });
  }
  return values.flatMap(({ column, text }, at) => [
    `${at === 0 ? '' : '/'}${column}=`,
    { text, column: origins.get(column) ?? column },
  ]);
}

function maskedStatistics(door: Door, statistics: TableStatistics<Value>): TableStatistics {
  // A name or a street that a load has put into the wrong column tends to be its first or last text.
  const mayBeShifted = Object.keys(statistics.columns).some((name) => !door.shows(name));
  const columns = mapValues(statistics.columns, ({ holds, source, target }, name) => {
    const lake = maskedFigures(door, name, target);
    for (const extreme of mayBeShifted && holds === 'text' ? (['min', 'max'] as const) : []) {
      const own = target[extreme];
      const marts = source[extreme];
      if (own !== undefined && (marts === undefined || !door.areSame(own, marts))) lake[extreme] = door.hidden(own);
    }
    return { holds, source: maskedFigures(door, name, source), target: lake };
  });
  return { ...statistics, columns };
}

function maskedFigures(door: Door, column: string, figures: ColumnStatistics<Value>): ColumnStatistics {
  const { min, max, sum, mean, deviation, distinct = 0 } = figures;
  const isShown = door.shows(column);
  return {
    ...figures,
    min: optional<undefined>(door, column, min),
    max: optional<undefined>(door, column, max),
    // Of one row, the sum and the mean are its value.
    sum: optional<undefined>(door, column, sum),
    mean: isShown ? mean : undefined,
    deviation: isShown || distinct >= FEWEST_DISTINCT ? deviation : undefined,
  };
}

function maskedHoles(door: Door, holes: Holes<Value>): Holes {
  const { column, days, missedDays } = holes;
  return {
    ...holes,
    days: days.map((place) => ({ ...place, day: door.value(column, place.day) })),
    missedDays: missedDays.map((day) => door.value(column, day)),
  };
}

function maskedSample(door: Door, sample: Sample<Value>): Sample {
  const { by, strata, expectations } = sample;
  const written = (value: Value | null, column: string | undefined): string | null =>
    value !== null && column === undefined ? door.harmless(value) : optional<null>(door, column ?? '', value);
  return {
    ...sample,
    strata: strata.map((stratum) => ({ ...stratum, name: written(stratum.name, by) })),
    expectations: expectations.map((tested) => {
      const column = tested.statistic === 'null_share' ? undefined : tested.column;
      return { ...tested, ...onBothSides((side) => written(tested[side], column)) };
    }),
  };
}
