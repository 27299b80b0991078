import type { ResolvedOptions } from '../catalog/column-options.ts';
import type { TableRules } from '../catalog/entry.ts';
import type { PlannedPair } from '../catalog/pairing.ts';
import { type CheckName, type ColumnOptions, type OptionLayer, SIDES } from '../catalog/rules.ts';
import { words } from '../catalog/sentence.ts';
import type { RawFinding } from '../cutover/results.ts';
import type { Comparison } from './comparison.ts';

/** An option that cannot take effect on a table. */
export interface IdleOption {
  /** Where it stands in an entry, such as `csv.header` or `columns.amount.trim`. */
  path: string;
  why: string;
}

export const ONLY_SCHEMA = 'only the schema is checked';

export function readsRows({ rules, references, constraints }: PlannedPair): boolean {
  const { checks, sample, totals, loads, surrogate } = rules;
  const others = [sample, totals, loads, surrogate, rules.rules?.length, references?.length, constraints?.length];
  return checks.some((check) => check !== 'schema') || others.some(Boolean);
}

/** The options that the check of the schema heeds: they choose a column's partner or its type. */
export function optionsOfTypes(options: ColumnOptions): ColumnOptions {
  const heeded = ['target', 'expression', 'map', 'format', 'encoding'];
  return Object.fromEntries(Object.entries(options).filter(([key]) => heeded.includes(key)));
}

/** Keeps track of which column options, as they are written, have reached a column that could use them. */
export class OptionUses {
  private readonly used = new Map<ColumnOptions, Set<string>>();
  private readonly refusals = new Map<ColumnOptions, Map<string, Set<string>>>();

  /** `taken` are the options that the column uses, and `why` says what keeps it from using the others. */
  record({ written }: ResolvedOptions, taken: string[], why = ''): void {
    for (const options of written) {
      const used = this.used.get(options) ?? new Set();
      const refusals = this.refusals.get(options) ?? new Map<string, Set<string>>();
      for (const key of Object.keys(options)) {
        const counts = written.findLast((other) => key in other) === options;
        if (counts && taken.includes(key)) used.add(key);
        else if (why || !counts)
          refusals.set(
            key,
            (refusals.get(key) ?? new Set<string>()).add(counts ? why : 'a more exact setting overrides it'),
          );
      }
      this.used.set(options, used);
      this.refusals.set(options, refusals);
    }
  }

  /** Those of the table's own entry. `false` only takes something back, which need not have been set. */
  idleIn(layers: OptionLayer[]): IdleOption[] {
    const sections = layers
      .filter((layer) => layer.forOneTable)
      .flatMap((layer) => (['types', 'columns'] as const).map((section) => ({ section, selections: layer[section] })));
    return sections.flatMap(({ section, selections }) =>
      selections.flatMap(([selector, options]) =>
        Object.entries(options)
          .filter(([key, value]) => value !== false && !this.used.get(options)?.has(key))
          .map(([key]) => ({
            path: `${section}.${selector}.${key}`,
            why: firstOf(this.refusals.get(options)?.get(key)) ?? `${selector} fits no column`,
          })),
      ),
    );
  }
}

/** A glob or a type may fit many columns, each with a reason of its own. */
function firstOf(reasons: Set<string> | undefined): string | undefined {
  const [first, ...others] = reasons ?? [];
  return others.length > 0 ? `no column that it fits can use it (for one, ${first})` : first;
}

/** The other keys of the table's entries that cannot take effect. A key that is not named here always does. */
export function idleRules(plan: PlannedPair, { rules, sides }: Comparison): IdleOption[] {
  const { source, constraints } = plan;
  const has = (check: CheckName): boolean => rules.checks.includes(check);
  const isHeeded = (option: string): boolean => SIDES.some((name) => sides[name].snapshot.heeds?.(option));
  const readsData = has('rows') || has('statistics');
  const noData = '`checks` has neither `rows` nor `statistics`';
  const noStatistics = '`checks` lacks `statistics`';
  const isWhole = rules.query !== undefined || rules.latest_by !== undefined;
  const needs: [path: string, isSet: unknown, isMet: unknown, why: string][] = [
    ['where', rules.where, readsRows(plan), ONLY_SCHEMA],
    ['latest_by', rules.latest_by, readsRows(plan), ONLY_SCHEMA],
    ['deleted_when', rules.deleted_when, readsRows(plan), ONLY_SCHEMA],
    ['lag', rules.lag, readsRows(plan), ONLY_SCHEMA],
    ['watermark', rules.watermark, readsData, noData],
    ['lookback', rules.lookback, rules.watermark && readsData, 'no `watermark` applies'],
    ['group_by', rules.group_by, has('statistics'), noStatistics],
    ['statistics_tolerance', rules.statistics_tolerance, has('statistics'), noStatistics],
    ['strategy', rules.strategy, has('rows'), '`checks` lacks `rows`'],
    ['ranges', (rules.ranges ?? 1) > 1, isHeeded('ranges'), 'neither side is read in ranges'],
    ['slices', (rules.slices ?? 1) > 1, readsData && !isWhole, isWhole ? 'a query or a log is not divided' : noData],
    ['validity', rules.validity !== undefined, rules.surrogate, 'there is no `surrogate`'],
    [
      'foreign_keys',
      rules.foreign_keys,
      constraints?.length || source.table?.foreignKeys.length,
      'the mart declares none for it',
    ],
    ...Object.keys(rules.csv ?? {}).map((key): (typeof needs)[number] => [
      `csv.${key}`,
      true,
      isHeeded(`csv.${key}`),
      'neither side has text files to which it applies',
    ]),
    // Or else the table would not be compared.
    ['exclude', true, false, 'its globs do not fit the table'],
  ];
  return needs.filter(([, isSet, isMet]) => isSet && !isMet).map(([path, , , why]) => ({ path, why }));
}

export function withoutIdle(rules: TableRules, idle: IdleOption[]): TableRules {
  const kept = <T extends object>(settings: T, prefix: string): T =>
    Object.fromEntries(
      Object.entries(settings).filter(([key]) => !idle.some(({ path }) => path === prefix + key)),
    ) as T;
  return { ...kept(rules, ''), csv: kept(rules.csv ?? {}, 'csv.') };
}

/** What a wildcard sets is meant for the tables that can use it, so only the table's own entry is reported. */
export function idleFindings(
  { ownKeys = [] }: PlannedPair,
  ofRules: IdleOption[],
  ofColumns: IdleOption[],
): RawFinding[] {
  const idle = [...ofRules.filter(({ path }) => ownKeys.includes(path.split('.')[0] as string)), ...ofColumns];
  if (idle.length === 0) return [];
  const message = idle.map(({ path, why }) => `\`${path}\` has no effect: ${why}.`).join(' ');
  return [{ check: 'schema', severity: 'warning', kind: 'idle_option', message: words(message) }];
}
