import type { z } from 'zod';
import { didYouMean } from '../catalog/names.ts';
import { BUILT_IN_CATEGORIES } from '../catalog/pii/by-name.ts';
import type { PiiRules } from '../catalog/pii/flags.ts';
import type { TablePattern } from '../catalog/rules.ts';
import { resolvePath } from '../engines/settings.ts';
import type { configFile } from './schema.ts';
import type { Path, YamlSource } from './source.ts';
import { named } from './validation.ts';

export interface LineageSource {
  format: 'sql' | 'dbt' | 'openlineage';
  path: string;
  /** Before it was resolved from the config's folder, which may differ between workers. */
  writtenPath: string;
  connection: string;
}

/** The parts of the config about lineage, reports and personal data. */
export interface CatalogSettings {
  lineage: LineageSource[];
  /** The tables and views that each declared report reads. */
  reports: Map<string, TablePattern[]>;
  pii: PiiRules;
}

export function toCatalogSettings(
  written: z.output<typeof configFile>,
  source: YamlSource,
  folder: string,
): CatalogSettings {
  const requireKnown = (what: string, name: string, known: string[], at: Path): void => {
    if (!known.includes(name))
      throw source.error(
        at,
        `There is no ${what} ${named(name)}.${didYouMean(name, known) || ` There are: ${known.join(', ')}.`}`,
      );
  };
  const connections = Object.keys(written.connections);
  const lineage = written.lineage.map(({ connection, ...place }, index): LineageSource => {
    requireKnown('connection', connection, connections, ['lineage', index]);
    const [format, path] = Object.entries(place)[0] as [LineageSource['format'], string];
    return { format, path: resolvePath(folder, path), writtenPath: path, connection };
  });
  for (const [name, tables] of Object.entries(written.reports)) {
    for (const { connection } of tables) requireKnown('connection', connection, connections, ['reports', name]);
  }
  const { categories, masked_in_lake, absent_in_lake } = written.pii;
  // A misspelt category would be a rule that can never fail.
  for (const [key, rules] of Object.entries({ masked_in_lake, absent_in_lake })) {
    for (const rule of rules.filter((one) => !/[.*]/.test(one)))
      requireKnown('category', rule, [...BUILT_IN_CATEGORIES, ...Object.keys(categories)], ['pii', key]);
  }
  return {
    lineage,
    reports: new Map(Object.entries(written.reports)),
    pii: {
      categories: Object.entries(categories).map(([category, signs]) => ({ category, ...signs })),
      maskedInLake: masked_in_lake,
      absentInLake: absent_in_lake,
    },
  };
}
