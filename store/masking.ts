import { createHmac } from 'node:crypto';
import type { Profile } from '../catalog/survey.ts';
import type {
  ColumnStatistics,
  Difference,
  Finding,
  Holes,
  RowLocation,
  Sample,
  TableResult,
  Totals,
} from '../cutover/results.ts';

const SHAPE_LENGTH = 24;

/** Hides a value, but keeps equal values equal and shows its shape: `Aaa 99#3fa1c2d4`. */
export function mask(text: string, secret: string): string {
  const shape = [...text.slice(0, SHAPE_LENGTH)].map((character) => {
    if (/\p{N}/u.test(character)) return '9';
    if (/\p{Lu}/u.test(character)) return 'A';
    return /[ -/:-@[-`{-~\t\n]/.test(character) ? character : 'a';
  });
  const digest = createHmac('sha256', secret).update(text).digest('hex').slice(0, 8);
  return `${shape.join('')}${text.length > SHAPE_LENGTH ? '…' : ''}#${digest}`;
}

/** Masks the values of one table, wherever a result holds them. */
export class Masker {
  constructor(
    private readonly visible: ReadonlySet<string>,
    private readonly isPersonal: (text: string) => boolean,
    private readonly secret: string,
  ) {}

  difference(difference: Difference): Difference {
    const { key, column = '', source, target } = difference;
    // What is personal on one side is so on the other, even if it is cut short or garbled there.
    const hidden = [source, target].some((text) => text && this.hides(column, text));
    const shown = (text: Difference['source']): Difference['source'] =>
      hidden && typeof text === 'string' ? mask(text, this.secret) : text;
    return { ...difference, key: this.key(key), source: shown(source), target: shown(target) };
  }

  result(result: TableResult): TableResult {
    const { findings, examples, statistics, totals, snapshots, holes, sample, fuzzyPairs, key = [] } = result;
    const columns = Object.entries(statistics?.columns ?? {}).map(([name, column]) => [
      name,
      { ...column, source: this.figures(name, column.source), target: this.figures(name, column.target) },
    ]);
    // The bounds of ranges and watermarks in the SQL are values too. Without a key, a range may be of any column.
    const quotesHidden = [
      ...(key.length > 0 ? key : (result.columns ?? [])),
      ...result.applied.flatMap((option) => /^watermark: ([^,]*)/.exec(option)?.[1] ?? []),
    ].some((name) => !this.visible.has(name));
    const pinned = Object.entries(snapshots ?? {}).map(([side, { pin, sql }]) => [
      side,
      { pin, sql: quotesHidden ? sql.map((text) => text.replace(/\b\d{4}[\d :-]*\b/g, '…')) : sql },
    ]);
    return {
      ...result,
      findings: findings.map((finding) => this.finding(finding, key[0] ?? '')),
      examples: examples?.map((example) => this.difference(example)),
      statistics: statistics && { ...statistics, columns: Object.fromEntries(columns) },
      totals: totals && this.totals(totals),
      holes: holes && this.holes(holes),
      sample: sample && this.sample(sample),
      fuzzyPairs: fuzzyPairs && {
        ...fuzzyPairs,
        weakest: fuzzyPairs.weakest.map((pair) => this.sides(fuzzyPairs.column, pair)),
      },
      snapshots: snapshots && Object.fromEntries(pinned),
    };
  }

  profile(column: string, profile: Profile): Profile {
    const { min, max, quantiles, frequent } = profile;
    return {
      ...profile,
      min: this.value(column, min),
      max: this.value(column, max),
      quantiles: quantiles?.map((text) => this.value(column, text)),
      frequent: frequent.map((entry) => ({ ...entry, value: this.value(column, entry.value) })),
    };
  }

  /** Masks the values in the `column=value` parts of file paths. */
  paths(text: string): string {
    return text.replace(
      /(?<=\/|^)([^/=\s]+)=([^/]*)(?=\/)/g,
      (_, column: string, value: string) => `${column}=${this.value(column, value)}`,
    );
  }

  private hides(column: string, text: string): boolean {
    // A long number passes a card's checksum by chance, so whole columns of numbers are judged together.
    return !this.visible.has(column) || (!/^-?[\d.]*$/.test(text) && this.isPersonal(text));
  }

  private value<T extends string | null | undefined>(column: string, text: T): T {
    return typeof text === 'string' && this.hides(column, text) ? (mask(text, this.secret) as T) : text;
  }

  private sides<T extends { source?: string; target?: string }>(column: string, pair: T): T {
    return { ...pair, source: this.value(column, pair.source), target: this.value(column, pair.target) };
  }

  private key(key: Difference['key']): Difference['key'] {
    return Object.fromEntries(Object.entries(key).map(([column, text]) => [column, this.value(column, text)]));
  }

  private figures(column: string, figures: ColumnStatistics): ColumnStatistics {
    const extremes = { min: this.value(column, figures.min), max: this.value(column, figures.max) };
    // Of one row, the sum and the mean are its value.
    return this.visible.has(column)
      ? { ...figures, ...extremes }
      : { ...figures, ...extremes, sum: this.value(column, figures.sum), mean: undefined };
  }

  private totals(totals: Totals): Totals {
    const sums = Object.entries(totals.sums).map(([column, pair]) => [column, this.sides(column, pair)]);
    return { ...totals, sums: Object.fromEntries(sums) };
  }

  private holes(holes: Holes): Holes {
    const { column, days, missedDays } = holes;
    return {
      ...holes,
      days: days.map((place) => ({ ...place, day: this.value(column, place.day) })),
      missedDays: missedDays.map((day) => this.value(column, day)),
    };
  }

  private sample(sample: Sample): Sample {
    const { by, strata, expectations } = sample;
    return {
      ...sample,
      strata: by === undefined ? strata : strata.map((stratum) => ({ ...stratum, name: this.value(by, stratum.name) })),
      expectations: expectations.map((tested) => {
        const { statistic, column, source, target } = tested;
        if (statistic === 'null_share') return tested;
        return { ...tested, source: this.value(column, source), target: this.value(column, target) };
      }),
    };
  }

  private finding(finding: Finding, key: string): Finding {
    const { check, column = '', count, amount } = finding;
    // Elsewhere a group's two figures are counts. Here they are the column's keys or sums.
    const valued =
      (check === 'keys' || check === 'totals') && finding.location?.groups?.map((group) => this.sides(column, group));
    const location = valued ? { groups: valued } : finding.location;
    return {
      ...finding,
      message: this.message(finding),
      // Against a zero, the difference of one cell is its value.
      amount: count === 1 && !this.visible.has(column) ? undefined : amount,
      location: location && this.location(location, key),
    };
  }

  private message({ check, kind, column = '', message }: Finding): string {
    if (check === 'access' || kind.endsWith('_unchecked')) return this.paths(message);
    // With one row missing, the gap between two totals is its value.
    return check === 'totals' ? message.replace(/(?<= is )-?\d\S*(?=\.$)/, (gap) => this.value(column, gap)) : message;
  }

  private location({ partitions, days, keyRanges, groups }: RowLocation, key: string): RowLocation {
    const partition = (name: string): string =>
      name.replace(
        /(?<=^|\/)([^/=]+)=(.*?)(?=\/[^/=]+=|$)/gs,
        (_, column: string, value: string) => `${column}=${this.value(column, value)}`,
      );
    return {
      partitions: partitions?.map((place) => ({ ...place, name: partition(place.name) })),
      days: days?.map((place) => ({ ...place, day: this.value(place.column, place.day) })),
      keyRanges: keyRanges?.map((range) => ({
        ...range,
        from: this.value(key, range.from),
        to: this.value(key, range.to),
      })),
      groups: groups?.map((group) => ({ ...group, key: this.key(group.key) })),
    };
  }
}
