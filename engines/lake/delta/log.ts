import { say } from '../../../catalog/sentence.ts';
import { Interrupted } from '../../errors.ts';
import type { Access } from '../access.ts';
import { mapConcurrently, REQUESTS_AT_ONCE } from '../concurrency.ts';
import { unescapePath } from '../listing.ts';
import { requireFiles } from '../managed/files.ts';
import { type Home, nameWithin } from '../managed/home.ts';
import { isAbsolute, plainPath } from '../managed/paths.ts';
import { below, contentOf, type Entry, type StoredFile } from '../storage/storage.ts';
import { type Action, type Add, readActions } from './actions.ts';
import { type Segment, segmentOf } from './segment.ts';

/** What the log says about one version. */
export interface State extends Pick<Segment, 'version' | 'latest'>, Pick<Action, 'metaData' | 'protocol'> {
  /** Their paths are absolute. */
  files: Add[];
}

/** Paths in the log are URIs. */
export function resolveUri(folder: string, uri: string): string {
  const path = unescapePath(plainPath(uri));
  return isAbsolute(plainPath(uri)) ? path : below(folder, path.replace(/^(\.\/)+/, ''));
}

export async function replayLog(access: Access, home: Home, chosen: number | undefined): Promise<State> {
  const folder = below(home.path, '_delta_log');
  const entries = await access.storageOf(folder).entries(folder);
  const { version, latest, checkpoint, changes } = segmentOf(entries, home.name, chosen);
  if (chosen === undefined) await requireNoLaterCheckpoint(entries, latest, home);

  const state: State = { version, latest, files: [] };
  const live = new Map<string, Add>();
  const keyOf = ({ path, deletionVector: vector }: NonNullable<Action['remove']>): string =>
    JSON.stringify([resolveUri(home.path, path), vector?.storageType, vector?.pathOrInlineDv, vector?.offset]);
  const apply = (actions: Action[]): void => {
    // The actions of one file have no order.
    for (const { remove } of actions) if (remove) live.delete(keyOf(remove));
    for (const { add, metaData, protocol } of actions) {
      if (add) live.set(keyOf(add), { ...add, path: resolveUri(home.path, add.path) });
      state.metaData = metaData ?? state.metaData;
      state.protocol = protocol ?? state.protocol;
    }
  };
  const read = (file: StoredFile): Promise<Action[]> => readActions(access, file, nameWithin(home, file.path));

  for (const part of checkpoint) {
    const actions = await read(part);
    apply(actions.filter(({ remove }) => !remove));
    const sidecars = actions.flatMap(({ sidecar }) =>
      sidecar ? [resolveUri(below(folder, '_sidecars'), sidecar.path)] : [],
    );
    for (const sidecar of await requireFiles(access, home, sidecars)) apply(await read(sidecar));
  }
  for (let next = 0; next < changes.length; next += REQUESTS_AT_ONCE)
    for (const actions of await mapConcurrently(changes.slice(next, next + REQUESTS_AT_ONCE), read)) apply(actions);
  return { ...state, files: [...live.values()] };
}

/** The only trace that a log has lost its newest commits. A hint that cannot be read says nothing. */
async function requireNoLaterCheckpoint(entries: Entry[], latest: number, home: Home): Promise<void> {
  const hint = entries.find(({ name, kind }) => name === '_last_checkpoint' && kind === 'file');
  const text = hint ? (await contentOf(hint)).toString() : '';
  const version = Number(/^\s*\{[^{]*"version"\s*:\s*(\d+)/.exec(text)?.[1]);
  if (version > latest)
    throw new Interrupted(
      say`The Delta log of ${home} ends at version ${latest}, but its _last_checkpoint names version ${version}.`,
    );
}
