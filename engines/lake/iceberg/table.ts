import { posix } from 'node:path';
import type { Access } from '../access.ts';
import type { TableField } from '../managed/fields.ts';
import type { Home } from '../managed/home.ts';
import { isAbsolute, plainPath } from '../managed/paths.ts';
import { chosenNote, type ManagedTable, type WantedState } from '../managed/table.ts';
import { below } from '../storage/storage.ts';
import { DeleteFiles } from './deletes.ts';
import { contentFiles } from './manifests.ts';
import { currentSnapshotId, type Metadata, revisionOf, specsOf, stateAt } from './metadata.ts';
import { type IcebergFile, type Source, withPartitions } from './partitions.ts';
import { Schemas } from './schema.ts';

const snapshotName = (id: string | undefined): string => (id === undefined ? 'no snapshot' : `snapshot ${id}`);

export function tidyLocation(path: string): string {
  return plainPath(path).replace(/^(\.\/)+|\/+$/g, '');
}

/** Paths are recorded in full. In a table that was moved or copied, those below its old folder are below its new one. */
function locator(home: Home, recorded: string): (path: string) => string {
  const location = tidyLocation(recorded);
  return (written) => {
    const path = tidyLocation(written);
    if (location === home.path && isAbsolute(path)) return path;
    if (path.startsWith(`${location}/`)) return below(home.path, path.slice(location.length + 1).replace(/^\/+/, ''));
    if (isAbsolute(path)) return path;
    // A relative path starts at the folder in which its writer ran, as a relative location does.
    if (path.split('/')[0] === location.split('/')[0]) return below(home.path, posix.relative(location, path));
    return below(home.path, /(?:^|\/)((?:meta)?data\/(?:[^/]*=[^/]*\/)*[^/]*)$/.exec(path)?.[1] ?? path);
  };
}

export async function icebergTable(
  access: Access,
  home: Home,
  metadata: Metadata,
  { chosen, revision: pinned }: WantedState,
): Promise<ManagedTable<IcebergFile>> {
  const revision = pinned ?? revisionOf(metadata, chosen, home.name);
  const { snapshot, schema } = stateAt(metadata, revision, home.name);
  const schemas = new Schemas(metadata, home.name);
  const fields = schemas.fields(schema);
  const pathTo = (id: number): TableField[] | undefined => schemas.pathTo(id, fields);
  const sourceOf = (id: number): Source => {
    const path = pathTo(id);
    return path && { name: path.map(({ name }) => name).join('.'), type: (path.at(-1) as TableField).type };
  };
  const listed = snapshot ? await contentFiles(access, home, snapshot, locator(home, metadata.location)) : [];
  const files = withPartitions(listed, specsOf(metadata), sourceOf, home.name);
  const read = snapshotName(snapshot?.['snapshot-id']);
  return {
    kind: 'managed',
    format: 'iceberg',
    home,
    tableId: metadata['table-uuid'] ?? undefined,
    revision,
    version: snapshot ? `Iceberg ${read}` : 'Iceberg table without a snapshot',
    ignoresCalendar: true,
    fields,
    files: files.filter(({ content }) => content === 'data'),
    notes: chosen === undefined ? [] : [chosenNote(home.name, read, snapshotName(currentSnapshotId(metadata)))],
    deletes: (data, reader) => new DeleteFiles(data, reader, pathTo).read(data.length > 0 ? files : []),
  };
}
