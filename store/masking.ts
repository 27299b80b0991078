import { createHmac } from 'node:crypto';
import type { ColumnStatistics, Difference, RowLocation, TableResult } from '../cutover/results.ts';

const SHAPE_LENGTH = 24;

/** Hides a value, but keeps equal values equal and shows its shape: `Aaa 99#3fa1c2d4`. */
export function mask(text: string, secret: string): string {
  const shape = [...text.slice(0, SHAPE_LENGTH)].map((character) => {
    if (/\p{N}/u.test(character)) return '9';
    if (/\p{Lu}/u.test(character)) return 'A';
    return /[ -/:-@[-`{-~\t\n]/.test(character) ? character : 'a';
  });
  return `${shape.join('')}${text.length > SHAPE_LENGTH ? '…' : ''}#${createHmac('sha256', secret).update(text).digest('hex').slice(0, 8)}`;
}

/** Masks the values of the hidden columns of one table, wherever a result holds them. */
export class Masker {
  constructor(
    private readonly isHidden: (column: string) => boolean,
    private readonly secret: string,
  ) {}

  difference(difference: Difference): Difference {
    const { key, column = '', source, target } = difference;
    return {
      ...difference,
      key: this.key(key),
      source: this.value(column, source),
      target: this.value(column, target),
    };
  }

  result(result: TableResult): TableResult {
    const { findings, examples, statistics, key = [] } = result;
    const columns = Object.entries(statistics?.columns ?? {}).map(([name, column]) => [
      name,
      { ...column, source: this.figures(name, column.source), target: this.figures(name, column.target) },
    ]);
    return {
      ...result,
      findings: findings.map((finding) => ({
        ...finding,
        location: finding.location && this.location(finding.location, key[0] ?? ''),
      })),
      examples: examples?.map((example) => this.difference(example)),
      statistics: statistics && { ...statistics, columns: Object.fromEntries(columns) },
    };
  }

  private value<T extends string | null | undefined>(column: string, text: T): T {
    return typeof text === 'string' && this.isHidden(column) ? (mask(text, this.secret) as T) : text;
  }

  private key(key: Difference['key']): Difference['key'] {
    return Object.fromEntries(Object.entries(key).map(([column, text]) => [column, this.value(column, text)]));
  }

  private figures(column: string, figures: ColumnStatistics): ColumnStatistics {
    return { ...figures, min: this.value(column, figures.min), max: this.value(column, figures.max) };
  }

  private location(location: RowLocation, key: string): RowLocation {
    return {
      ...location,
      keyRanges: location.keyRanges?.map((range) => ({
        ...range,
        from: this.value(key, range.from),
        to: this.value(key, range.to),
      })),
      groups: location.groups?.map((group) => ({ ...group, key: this.key(group.key) })),
    };
  }
}
