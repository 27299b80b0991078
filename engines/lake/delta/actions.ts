import { z } from 'zod';
import { type Sentence, say } from '../../../catalog/sentence.ts';
import { quote } from '../../duckdb/dialect.ts';
import type { Access } from '../access.ts';
import { damaged, parseJson, shaped } from '../managed/documents.ts';
import { naming, parquetScan } from '../parquet.ts';
import { contentOf, type StoredFile } from '../storage/storage.ts';

const texts = z.record(z.string(), z.string().nullable());

const deletionVector = z.object({
  storageType: z.string(),
  pathOrInlineDv: z.string(),
  offset: z.number().nullish(),
  sizeInBytes: z.number(),
  cardinality: z.number(),
});

const ACTIONS = {
  add: z.object({
    path: z.string(),
    size: z.number(),
    partitionValues: texts.nullish(),
    deletionVector: deletionVector.nullish(),
  }),
  remove: z.object({ path: z.string(), deletionVector: deletionVector.nullish() }),
  metaData: z.object({
    id: z.string().nullish(),
    format: z.object({ provider: z.string().nullish() }).nullish(),
    schemaString: z.string().nullish(),
    partitionColumns: z.array(z.string()).nullish(),
    configuration: texts.nullish(),
  }),
  protocol: z.object({ minReaderVersion: z.number(), readerFeatures: z.array(z.string()).nullish() }),
  sidecar: z.object({ path: z.string() }),
};

export type Action = { [Name in keyof typeof ACTIONS]?: z.output<(typeof ACTIONS)[Name]> | null };
export type Add = NonNullable<Action['add']>;
export type DeletionVector = z.output<typeof deletionVector>;

const action = z.object(
  Object.fromEntries(Object.entries(ACTIONS).map(([name, shape]) => [name, shape.nullish()])),
) as z.ZodType<Action>;

export async function readActions(access: Access, file: StoredFile, name: Sentence): Promise<Action[]> {
  const lines = file.path.endsWith('.json')
    ? (await contentOf(file))
        .toString()
        .split('\n')
        .filter((line) => line.trim() !== '')
    : await naming(name, checkpointLines(access, file));
  if (file.bytes === 0) throw damaged(name, say`it is empty`);
  return lines.map((line) => shaped(action, parseJson(line, name), name));
}

/** Reads only the fields that are needed. A checkpoint is mostly statistics, and its removals are only history. */
async function checkpointLines({ session, folder }: Access, file: StoredFile): Promise<string[]> {
  const scan = parquetScan([(await file.storage.scannable(file, folder)).path]);
  const lines: string[][] = [];
  for (const { name, type } of await session.describe(`SELECT * FROM ${scan}`)) {
    if (!Object.hasOwn(ACTIONS, name) || name === 'remove' || type.kind !== 'struct') continue;
    const wanted = type.fields.filter((field) => Object.hasOwn(ACTIONS[name as keyof Action].shape, field.name));
    const fields = wanted.map((field) => `${quote(field.name)} := ${quote(name)}.${quote(field.name)}`);
    const rows = await session.rows(
      `SELECT to_json({${quote(name)}: struct_pack(${fields.join(', ')})}) FROM ${scan} WHERE ${quote(name)} IS NOT NULL`,
    );
    lines.push(rows.map(([json]) => json as string));
  }
  return lines.flat();
}
