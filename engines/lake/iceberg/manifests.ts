import { z } from 'zod';
import { type Sentence, say } from '../../../catalog/sentence.ts';
import type { Access } from '../access.ts';
import { mapConcurrently } from '../concurrency.ts';
import { damaged, shaped } from '../managed/documents.ts';
import { requireFiles } from '../managed/files.ts';
import { type Home, nameWithin } from '../managed/home.ts';
import type { ListedFile } from '../managed/logged-file.ts';
import { contentOf, type StoredFile } from '../storage/storage.ts';
import { unsupported } from '../unsupported.ts';
import { readAvro } from './avro.ts';
import type { TableSnapshot } from './metadata.ts';

/** A live entry of a manifest. */
export interface ContentFile extends ListedFile {
  /** As the manifest spells it, which is how position deletes name it. */
  recordedPath: string;
  content: 'data' | 'positions' | 'equalities';
  sequence: bigint;
  spec: number;
  tuple: Record<string, unknown>;
  equalityIds: number[];
  /** The one data file to which a position delete or deletion vector applies, if the manifest says so. */
  referenced?: string;
  /** Where a deletion vector lies in its Puffin file, and how many rows it deletes. */
  vector?: { start: number; bytes: number; cardinality: number };
}

const whole = z.union([z.number(), z.bigint()]);
const count = whole.transform(Number).nullish();
const secret = z.instanceof(Uint8Array).nullish();

const listed = z.object({
  manifest_path: z.string(),
  partition_spec_id: count,
  sequence_number: whole.nullish(),
  key_metadata: secret,
  // Writers differ on the names of these.
  added_files_count: count,
  added_data_files_count: count,
  existing_files_count: count,
  existing_data_files_count: count,
});

const entry = z.object({
  status: z.number(),
  sequence_number: whole.nullish(),
  data_file: z.object({
    content: count,
    file_path: z.string(),
    file_format: z.string(),
    file_size_in_bytes: whole,
    partition: z.unknown().optional(),
    key_metadata: secret,
    equality_ids: z.array(whole).nullish(),
    record_count: count,
    referenced_data_file: z.string().nullish(),
    content_offset: count,
    content_size_in_bytes: count,
  }),
});

const vectorFields = z.object({
  referenced_data_file: z.string(),
  content_offset: z.number(),
  content_size_in_bytes: z.number(),
  record_count: z.number(),
});

const DELETED = 2;
const CONTENTS = ['data', 'positions', 'equalities'] as const;

/** `locate` turns a path in the metadata into the place where that file is now. */
export async function contentFiles(
  access: Access,
  home: Home,
  snapshot: TableSnapshot,
  locate: (path: string) => string,
): Promise<ContentFile[]> {
  const manifests = await manifestsOf(access, home, snapshot, locate);
  if (manifests.some(({ key_metadata }) => key_metadata?.length))
    throw unsupported(say`${home} uses Iceberg encryption`);
  const stored = await requireFiles(
    access,
    home,
    manifests.map(({ manifest_path }) => locate(manifest_path)),
  );
  const lists = await mapConcurrently([...manifests.entries()], async ([at, manifest]) => {
    const file = stored[at] as StoredFile;
    const name = nameWithin(home, file.path);
    const { meta, items } = readAvro(await contentOf(file), name, (record) => shaped(entry, record, name));
    const live = items.filter(({ status }) => status !== DELETED);
    const promised =
      (manifest.added_files_count ?? manifest.added_data_files_count ?? 0) +
      (manifest.existing_files_count ?? manifest.existing_data_files_count ?? 0);
    if (items.length < promised) throw damaged(name, say`it lists ${items.length} of its ${promised} files`);
    return live.map(({ sequence_number, data_file: one }): ContentFile => {
      const content = CONTENTS[one.content ?? 0];
      if (!content) throw unsupported(say`${home} has files of content type ${one.content ?? 0}`);
      if (one.key_metadata?.length) throw unsupported(say`${home} uses Iceberg encryption`);
      const format = one.file_format.toLowerCase();
      return {
        path: locate(one.file_path),
        recordedPath: one.file_path,
        bytes: Number(one.file_size_in_bytes),
        format,
        content,
        sequence: BigInt(sequence_number ?? manifest.sequence_number ?? 0),
        spec: manifest.partition_spec_id ?? Number(meta['partition-spec-id'] ?? 0),
        tuple: (one.partition ?? {}) as ContentFile['tuple'],
        equalityIds: (one.equality_ids ?? []).map(Number),
        referenced: one.referenced_data_file ?? undefined,
        vector: content === 'positions' && format === 'puffin' ? vectorOf(one, name) : undefined,
      };
    });
  });
  // The newest manifest is listed first. Oldest first, the rows are more likely in the mart's order.
  return lists.reverse().flat();
}

function vectorOf(file: unknown, manifest: Sentence): ContentFile['vector'] {
  const { content_offset, content_size_in_bytes, record_count } = shaped(vectorFields, file, manifest);
  return { start: content_offset, bytes: content_size_in_bytes, cardinality: record_count };
}

async function manifestsOf(
  access: Access,
  home: Home,
  snapshot: TableSnapshot,
  locate: (path: string) => string,
): Promise<z.output<typeof listed>[]> {
  const list = snapshot['manifest-list'];
  if (snapshot['key-id']) throw unsupported(say`${home} uses Iceberg encryption`);
  if (!list && !snapshot.manifests) throw damaged(say`The metadata of ${home}`, say`its snapshot names no manifests`);
  if (!list) return (snapshot.manifests ?? []).map((manifest_path) => ({ manifest_path }));
  const [file] = (await requireFiles(access, home, [locate(list)])) as [StoredFile];
  const name = nameWithin(home, file.path);
  return readAvro(await contentOf(file), name, (record) => shaped(listed, record, name)).items;
}
