import type { z } from 'zod';
import type { TablePattern } from '../catalog/rules.ts';
import { entry } from './schema.ts';
import { type Plain, YamlSource } from './source.ts';
import { ConfigError } from './text.ts';
import { validate } from './validation.ts';

/** A table's name as an entry of the config would have it. */
export function readTableName(written: string): TablePattern {
  const { data } = entry.safeParse({ source: written });
  if (data) return data.source;
  throw new ConfigError(`\`${written}\` is not a table's name. Write connection.schema.table or connection.table.`);
}

/** A command's settings: those of a YAML file, with its flags laid over them. Both are checked by one schema. */
export function readToolSettings<T>(
  schema: z.ZodType<T>,
  file: string | undefined,
  flags: Record<string, Plain | undefined>,
): T {
  const given = Object.fromEntries(Object.entries(flags).filter(([, value]) => value !== undefined));
  const source = file === undefined ? new YamlSource('', [], '') : new YamlSource(file);
  const written = source.data() ?? {};
  const isSection = typeof written === 'object' && !Array.isArray(written);
  const flagOf = (key: string): string | undefined =>
    file === undefined || Object.hasOwn(given, key) ? `--${key.replaceAll('_', '-')}` : undefined;
  return validate(schema, isSection ? { ...written, ...given } : written, source, [], flagOf);
}
