import { z } from 'zod';
import { parseJsonWith } from '../../../catalog/exact-json.ts';
import { type Sentence, say, words } from '../../../catalog/sentence.ts';
import { Unverifiable } from '../../errors.ts';
import { damaged, shaped } from '../managed/documents.ts';
import { unsupported } from '../unsupported.ts';

/** Every number stays text, since JSON.parse would round snapshot ids and default values. */
export function parseMetadataJson(json: string): unknown {
  return parseJsonWith(json, String);
}

const digits = z.string().regex(/^-?\d+$/);
const schema = z.looseObject({ 'schema-id': digits.optional() });
const partitionFields = z.array(
  z
    .object({
      name: z.string(),
      transform: z.string(),
      'field-id': digits.optional(),
      'source-id': digits.optional(),
      // In format 3, a transform may take several columns.
      'source-ids': z.array(digits).optional(),
    })
    .transform((field) => ({ ...field, sourceId: field['source-id'] ?? field['source-ids']?.[0] }))
    .refine(({ sourceId }) => sourceId !== undefined),
);
const snapshot = z.object({
  'snapshot-id': digits,
  'schema-id': digits.nullish(),
  'manifest-list': z.string().nullish(),
  manifests: z.array(z.string()).nullish(),
  'key-id': z.string().nullish(),
});

const metadata = z.object({
  location: z.string(),
  'table-uuid': z.string().nullish(),
  schema: schema.nullish(),
  schemas: z.array(schema).nullish(),
  'current-schema-id': digits.nullish(),
  'partition-spec': partitionFields.nullish(),
  'partition-specs': z.array(z.object({ 'spec-id': digits, fields: partitionFields })).nullish(),
  properties: z.record(z.string(), z.unknown()).nullish(),
  'current-snapshot-id': digits.nullish(),
  snapshots: z.array(snapshot).nullish(),
  refs: z.record(z.string(), z.object({ 'snapshot-id': digits, type: z.string() })).nullish(),
});

export type Metadata = z.output<typeof metadata>;
export type TableSnapshot = z.output<typeof snapshot>;
export type PartitionField = z.output<typeof partitionFields>[number];

const NEWEST_FORMAT = 3;

/** `document` has its numbers quoted. */
export function toMetadata(document: unknown, name: Sentence, table: string): Metadata {
  const version = Number(shaped(z.object({ 'format-version': digits }), document, name)['format-version']);
  if (version > NEWEST_FORMAT) throw unsupported(say`${words(table)} is in Iceberg format version ${version}`);
  return shaped(metadata, document, name);
}

export function specsOf(table: Metadata): Map<number, PartitionField[]> {
  const specs = table['partition-specs'] ?? [{ 'spec-id': '0', fields: table['partition-spec'] ?? [] }];
  return new Map(specs.map((spec) => [Number(spec['spec-id']), spec.fields]));
}

/** Undefined for a table that has never been written to. */
export function currentSnapshotId(table: Metadata): string | undefined {
  return [table['current-snapshot-id'], table.refs?.main?.['snapshot-id']].find((id) => id && id !== '-1') ?? undefined;
}

/**
 * The ids of a snapshot and a schema, as `snapshot:schema`. A schema can change without a new snapshot.
 * `chosen` is a snapshot id, a tag or a branch. A snapshot or tag has the schema of its day; a branch has the current one.
 */
export function revisionOf(table: Metadata, chosen: string | undefined, name: string): string {
  const ref = chosen !== undefined && Object.hasOwn(table.refs ?? {}, chosen) ? table.refs?.[chosen] : undefined;
  const isMain = chosen === undefined || chosen === 'main';
  const id = isMain ? currentSnapshotId(table) : (ref?.['snapshot-id'] ?? chosen);
  const found = table.snapshots?.find((one) => one['snapshot-id'] === id);
  if (id !== undefined && !found) {
    if (isMain) throw damaged(say`The metadata of ${words(name)}`, say`it lacks its current snapshot, ${words(id)}`);
    throw new Unverifiable(say`${words(name)} has no snapshot, tag or branch ${words(chosen)}. It may have expired.`);
  }
  const schemaId = (isMain || ref?.type === 'branch' ? undefined : found?.['schema-id']) ?? table['current-schema-id'];
  return `${id ?? ''}:${schemaId ?? ''}`;
}

export function stateAt(
  table: Metadata,
  revision: string,
  name: string,
): { snapshot?: TableSnapshot; schema: unknown } {
  const [id, schemaId] = revision.split(':');
  const found = table.snapshots?.find((one) => one['snapshot-id'] === id);
  if (id && !found) throw new Unverifiable(say`${words(name)} has no snapshot ${words(id)}. It may have expired.`);
  const written =
    table.schemas && schemaId ? table.schemas.find((one) => (one['schema-id'] ?? '0') === schemaId) : table.schema;
  if (!written) throw damaged(say`The metadata of ${words(name)}`, say`it lacks its schema`);
  return { snapshot: found, schema: written };
}
