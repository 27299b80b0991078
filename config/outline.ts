import type { Entry } from '../catalog/entry.ts';
import { isWildcard } from '../catalog/lookup.ts';
import { isGlob, mayOverlap } from '../catalog/names.ts';
import { type OptionLayer, patternText } from '../catalog/rules.ts';
import { isReplacedSection, type Outline } from '../cutover/outline.ts';
import { mayShareTables } from '../cutover/replacements.ts';
import type { Config } from './load.ts';

const HOUR_MS = 3_600_000;

/** The settings that decide what is compared, what the gate asks and what is ready, much as they were written. */
export function outlineOf(config: Config): Outline {
  const { entries, layer, connections, policy, schedule, pii, lakeRules, reports, lineage } = config;
  // Dealing entries out to files shuffles them, so a split config is held only to the order that can matter.
  const ordered = new Set(config.isSplit ? overlappingWildcards(entries) : entries);
  const seen = new Map<string, number>();
  const compare = entries.map(({ source, target, exclude, rules: { layers = [], ...rules } }) => {
    const name = patternText(source);
    seen.set(name, (seen.get(name) ?? 0) + 1);
    const settings = {
      source: name,
      // `source` alone would not tell where its schema ends.
      dotted_name: source.name.includes('.') ? source.name : undefined,
      target: target && patternText(target),
      exclude: Object.fromEntries(exclude),
      ...rules,
      ...Object.assign({}, ...layers.map(optionsOf)),
    };
    return [seen.get(name) === 1 ? name : `${name}#${seen.get(name)}`, settings] as const;
  });
  return flattened([], {
    connections: Object.fromEntries(
      [...connections].map(([name, own]) => [
        name,
        { location: own.location, ready: own.ready?.query, ...optionsOf(own.layer) },
      ]),
    ),
    ...optionsOf(layer),
    compare: Object.fromEntries(compare),
    order: compare.filter((_, index) => ordered.has(entries[index] as Entry)).map(([name]) => name),
    pii: {
      categories: Object.fromEntries(pii.categories.map(({ category, ...signs }) => [category, signs])),
      masked_in_lake: pii.maskedInLake,
      absent_in_lake: pii.absentInLake,
    },
    lake_rules: lakeRules,
    reports: Object.fromEntries([...reports].map(([name, reads]) => [name, reads.map(patternText).sort()])),
    lineage: lineage.map(({ format, writtenPath, connection }) => `${format} ${writtenPath} on ${connection}`),
    schedule,
    cutover: {
      clean_cycles: policy.cleanCycles,
      min_days: policy.minDays,
      approvals: policy.approvals,
      groups: policy.groups,
      max_age_hours: policy.maxAgeMs / HOUR_MS,
      pii_review: policy.piiReview,
      span: policy.span,
      full_coverage: policy.fullCoverage,
      waves: policy.waves,
      watch_days: policy.watchDays,
    },
  });
}

/** An entry that names a table refines the wildcards wherever it stands. Only they override one another in order. */
function overlappingWildcards(entries: Entry[]): Entry[] {
  const wildcards = entries.filter(({ source }) => isWildcard(source));
  return wildcards.filter((one) =>
    wildcards.some((other) => one !== other && mayShareTables(one.source, other.source)),
  );
}

/** Where two globs fit one column and set the same option, the later one counts. */
function rivalGlobs(columns: OptionLayer['columns']): string[] | undefined {
  const globs = columns.filter(([name]) => isGlob(name));
  const rivals = globs.filter(([name, options]) =>
    globs.some(
      ([other, own]) => other !== name && mayOverlap(name, other) && Object.keys(own).some((key) => key in options),
    ),
  );
  return rivals.length > 0 ? rivals.map(([name]) => name) : undefined;
}

function optionsOf({ types, columns, lakeColumns = [] }: OptionLayer): object {
  return {
    types: Object.fromEntries(types),
    columns: Object.fromEntries(columns),
    column_order: rivalGlobs(columns),
    lake_columns: Object.fromEntries(lakeColumns),
  };
}

function flattened(path: string[], value: unknown): Outline {
  if (value === undefined) return [];
  if (value === null || typeof value !== 'object') return [{ path, value: String(value) }];
  if (Array.isArray(value)) {
    // Each rule of a list is a setting of its own, so that adding one is not taken for changing the others.
    const isListOfSections = value.some((item) => item?.constructor === Object);
    if (isListOfSections) return value.map((item) => ({ path: [...path, JSON.stringify(item)], value: 'true' }));
    return [{ path, value: JSON.stringify(value) }];
  }
  if ('written' in value && typeof value.written === 'string') return [{ path, value: value.written }];
  const parts = Object.entries(value).flatMap(([key, item]) => flattened([...path, key], item));
  return parts.length === 0 && isReplacedSection(path) ? [{ path, value: '{}' }] : parts;
}
