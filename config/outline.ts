import type { Entry } from '../catalog/entry.ts';
import { isWildcard } from '../catalog/lookup.ts';
import { mayOverlap } from '../catalog/names.ts';
import { type OptionLayer, patternText } from '../catalog/rules.ts';
import type { Outline } from '../cutover/config-changes.ts';
import type { Config } from './load.ts';

const HOUR_MS = 3_600_000;

/** The settings that decide what is compared and what the gate asks, much as they were written. */
export function outlineOf(config: Config): Outline {
  const { entries, layer, connections, policy, schedule, pii, lakeRules } = config;
  // Dealing entries out to files shuffles them, so a split config is held only to the order that can matter.
  const ordered = new Set(config.isSplit ? overlappingWildcards(entries) : entries);
  const seen = new Map<string, number>();
  const compare = entries.map(({ source, target, exclude, rules: { layers = [], ...rules } }) => {
    const name = patternText(source);
    seen.set(name, (seen.get(name) ?? 0) + 1);
    const settings = {
      source: name,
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
  const overlap = ({ source: one }: Entry, { source: other }: Entry): boolean =>
    one.connection === other.connection &&
    mayOverlap(one.schema ?? '*', other.schema ?? '*') &&
    mayOverlap(one.name, other.name);
  return wildcards.filter((one) => wildcards.some((other) => one !== other && overlap(one, other)));
}

function optionsOf({ types, columns, lakeColumns = [] }: OptionLayer): object {
  return {
    types: Object.fromEntries(types),
    columns: Object.fromEntries(columns),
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
  return Object.entries(value).flatMap(([key, item]) => flattened([...path, key], item));
}
