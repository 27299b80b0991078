import { dirname, resolve } from 'node:path';
import { groupBy } from '../../catalog/names.ts';
import { CHECKS, onBothSides, type SideName, type Sides } from '../../catalog/rules.ts';
import type { Plain, YamlSource } from '../source.ts';
import { readText } from '../text.ts';
import { validate } from '../validation.ts';
import { dvtFile, type Validation, validationKeys } from './dvt-schema.ts';
import { type Imported, type ImportedEntry, setColumnOption } from './imported.ts';

export const DVT_TAGS = ['tag:yaml.org,2002:python/tuple'];

export interface DvtInput {
  source: YamlSource;
  data: Plain;
  /** The file is one of 0000.yaml, 0001.yaml, …: a range of a table. */
  isRange: boolean;
}

/** How tables of the config are named, given DVT's name for the connection. */
export type Namer = (
  side: SideName,
  connection: string | undefined,
  schema: string | undefined,
  table: string,
) => string;

interface Located {
  validation: Validation;
  tables: Sides<string>;
  query?: Sides<string>;
  filters: Sides<string>[];
  isRange: boolean;
}

/** The steps with which DVT builds a row hash or a length, which Lakeproof does by itself. */
const BUILT_IN_STEPS = [
  'cast',
  'ifnull',
  'rstrip',
  'upper',
  'concat',
  'hash',
  'length',
  'byte_length',
  'epoch_seconds',
  'padded_char_length',
];
const PRESENTATION_KEYS = ['format', 'filter_status', 'run_id', 'result_handler'];
const isOn = (flag: string | null | undefined): boolean => flag?.toLowerCase() === 'true';

export function importDvt(inputs: DvtInput[], name: Namer): Imported {
  const notes = new Set([
    'DVT trims text and drops fractions of seconds. Lakeproof does neither, so some tables that DVT passed may now differ.',
  ]);
  let queries = 0;
  const located = inputs.flatMap(({ source, data, isRange }) => {
    const file = validate(dvtFile, data, source);
    if (file.result_handler) notes.add('result_handler: dropped. Results go to the Lakeproof store.');
    return file.validations.map((validation, index): Located => {
      const query = validation.type === 'Custom-query' ? queryOf(validation, source, index) : undefined;
      const table = query ? `query_${++queries}` : validation.table_name;
      if (!table) throw source.error(['validations', index], '`table_name` is missing.');
      const tables = {
        source: name('source', file.source ?? undefined, validation.schema_name ?? undefined, table),
        target: name(
          'target',
          file.target ?? undefined,
          validation.target_schema_name ?? validation.schema_name ?? undefined,
          (!query && validation.target_table_name) || table,
        ),
      };
      return {
        validation,
        tables,
        query,
        isRange,
        filters: filtersOf(validation, (note) => notes.add(`${tables.source}: ${note}`)),
      };
    });
  });
  const groups = groupBy(located, ({ tables, filters, isRange }) => JSON.stringify([tables, isRange || filters]));
  return { entries: [...groups.values()].map((group) => toEntry(group, notes)), notes: [...notes] };
}

function queryOf(validation: Validation, source: YamlSource, index: number): Sides<string> {
  return onBothSides((side) => {
    const file = validation[`${side}_query_file`];
    const query = validation[`${side}_query`] ?? (file && readText(resolve(dirname(source.file), file)));
    if (!query) throw source.error(['validations', index], `\`${side}_query\` is missing.`);
    return query.trim().replace(/;$/, '');
  });
}

function filtersOf({ filters }: Validation, note: (text: string) => void): Sides<string>[] {
  const literal = (value: string): string =>
    /^-?(0|[1-9]\d*)(\.\d+)?$/.test(value) ? value : `'${value.replaceAll("'", "''")}'`;
  return filters.flatMap((filter) => {
    if (filter.type === 'custom' && filter.source)
      return { source: filter.source, target: filter.target ?? filter.source };
    const conditions = onBothSides((side) => {
      const column = filter[`${side}_column`] ?? filter.source_column;
      const values = [filter[`${side}_value`] ?? filter.source_value ?? []].flat();
      const isUsable = /^(equals|isin)$/.test(filter.type ?? '') && /^\w+$/.test(column ?? '') && values.length > 0;
      return isUsable ? `${column} IN (${values.map(literal).join(', ')})` : '';
    });
    if (conditions.source && conditions.target) return conditions;
    note(`a filter of type ${filter.type} is not carried over, so more rows are compared.`);
    return [];
  });
}

function toEntry(group: Located[], notes: Set<string>): ImportedEntry {
  const { tables, query, filters } = group[0] as Located;
  const entry: ImportedEntry = { ...tables, ...(query && { query }) };
  const note = (text: string): unknown => notes.add(`${tables.source}: ${text}`);
  const kept = filters.filter((filter) =>
    group.every((other) => other.filters.some((own) => own.source === filter.source)),
  );

  if (kept.length > 0)
    entry.where = onBothSides((side) =>
      kept.map((filter) => (kept.length > 1 ? `(${filter[side]})` : filter[side])).join(' AND '),
    );
  if (group.some((member) => member.filters.length > kept.length))
    note('the ranges are imported as one entry, without the filters that differ between them.');
  const checks = new Set(group.map(({ validation }) => carryOver(validation, entry, note)));
  entry.checks = CHECKS.filter((check) => checks.has(check));
  return entry;
}

/** Adds one validation's settings to the entry, and returns the check that it amounts to. */
function carryOver(validation: Validation, entry: ImportedEntry, note: (text: string) => void): string {
  const { type, primary_keys, grouped_columns, calculated_fields, aggregates, comparison_fields, threshold } =
    validation;
  const aliases = new Set(calculated_fields.map((field) => field.field_alias));
  const pair = (source: string | null | undefined, target: string | null | undefined): void => {
    if (source && target && !aliases.has(source) && source.toLowerCase() !== target.toLowerCase())
      setColumnOption(entry, source, { target });
  };
  for (const field of [...primary_keys, ...grouped_columns, ...aggregates, ...comparison_fields]) {
    pair(field.source_column, field.target_column);
    if (field.cast && !aliases.has(field.source_column))
      note(`the cast of ${field.source_column} to ${field.cast} is not carried over: values are compared as they are.`);
  }
  for (const field of calculated_fields) {
    if (Number(field.depth ?? 0) === 0)
      for (const [at, column] of field.source_calculated_columns.entries())
        pair(column, field.target_calculated_columns[at]);
    if (field.ibis_expr)
      note(
        `${field.field_alias} is an ibis_expr, which is Python code. It was not run; write it as an \`expression\`.`,
      );
    else if (!BUILT_IN_STEPS.includes(field.type ?? ''))
      note(`the calculated field ${field.field_alias} (${field.type}) is not carried over.`);
  }
  const namesOf = (fields: typeof primary_keys): string[] => fields.flatMap((field) => field.source_column ?? []);
  if (primary_keys.length > 0) entry.key = namesOf(primary_keys);
  if (grouped_columns.length > 0)
    entry.group_by = [...new Set([...(entry.group_by ?? []), ...namesOf(grouped_columns)])];
  if (isOn(validation.trim_string_pks))
    for (const name of namesOf(primary_keys)) setColumnOption(entry, name, { trim: true });
  if (isOn(validation.case_insensitive_match)) entry.types = { text: { ignore_case: true } };
  if (isOn(validation.use_random_rows)) note('use_random_rows is not carried over: every row is compared.');
  for (const name of [validation.exclusion_columns ?? []].flat().flatMap((names) => names.split(','))) {
    setColumnOption(entry, name.trim(), { ignore: "in DVT's exclusion_columns" });
  }
  const isEmpty = (value: unknown): boolean =>
    value === null || value === '' || (Array.isArray(value) && value.length === 0);
  for (const [key, value] of Object.entries(validation)) {
    if (!(key in validationKeys) && !PRESENTATION_KEYS.includes(key) && !isEmpty(value))
      note(`${key} is not carried over.`);
  }
  if (type === 'Schema') return 'schema';
  note('every column is compared, not only those that DVT listed. `ignore` any that should not be.');
  const comparesRows = type === 'Row' || validation.custom_query_type === 'row';
  if (Number(threshold) > 0 && comparesRows)
    note('threshold applies to aggregates only. For rows, give columns a `tolerance`.');
  else if (Number(threshold) > 0)
    entry.statistics_tolerance = Object.fromEntries(
      ['rows', 'nulls', 'min', 'max', 'sum', 'length'].map((name) => [name, `${Number(threshold)}%`]),
    );
  return comparesRows ? 'rows' : 'statistics';
}
