import { z } from 'zod';

const text = z.string().nullish();
const many = <T>(item: z.ZodType<T>): z.ZodType<T[]> =>
  z
    .array(item)
    .nullish()
    .transform((items) => items ?? []);
const field = z.looseObject({ type: text, field_alias: text, source_column: text, target_column: text, cast: text });
const values = z.union([z.string(), z.array(z.string())]).nullish();

export const validationKeys = {
  type: z.enum(['Column', 'GroupedColumn', 'Row', 'Schema', 'Custom-query']),
  ...{ schema_name: text, table_name: text, target_schema_name: text, target_table_name: text },
  ...{
    aggregates: many(field),
    primary_keys: many(field),
    grouped_columns: many(field),
    comparison_fields: many(field),
  },
  calculated_fields: many(
    z.looseObject({
      type: text,
      field_alias: text,
      depth: text,
      source_calculated_columns: many(z.string()),
      target_calculated_columns: many(z.string()),
    }),
  ),
  filters: many(
    z.looseObject({
      type: text,
      source: text,
      target: text,
      source_column: text,
      target_column: text,
      source_value: values,
      target_value: values,
    }),
  ),
  ...{
    threshold: text,
    trim_string_pks: text,
    case_insensitive_match: text,
    use_random_rows: text,
    random_row_batch_size: text,
  },
  ...{
    custom_query_type: text,
    source_query: text,
    target_query: text,
    source_query_file: text,
    target_query_file: text,
  },
  exclusion_columns: values,
};

export const dvtFile = z.looseObject({
  source: text,
  target: text,
  validations: z.array(z.looseObject(validationKeys)).min(1),
});

export type Validation = z.output<typeof dvtFile>['validations'][number];
