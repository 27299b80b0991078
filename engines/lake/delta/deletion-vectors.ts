import { say, words } from '../../../catalog/sentence.ts';
import { dashedUuid } from '../../uuid.ts';
import { FRAME_BYTES, type Vector, vectorPositions } from '../managed/deletion-vectors.ts';
import type { FileReader } from '../managed/files.ts';
import type { Home } from '../managed/home.ts';
import type { LiveFile } from '../managed/logged-file.ts';
import type { Deletes } from '../managed/table.ts';
import { below, type StoredFile } from '../storage/storage.ts';
import { unsupported } from '../unsupported.ts';
import type { DeletionVector } from './actions.ts';
import { resolveUri } from './log.ts';

export interface DeltaFile extends LiveFile {
  vector?: DeletionVector;
}

const Z85 = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#';
const UUID_CHARACTERS = 20;

function fromZ85(text: string): Buffer {
  const bytes = Buffer.alloc(Math.floor(text.length / 5) * 4);
  for (let word = 0; word < bytes.length / 4; word++) {
    const value = [...text.slice(word * 5, word * 5 + 5)].reduce((sum, digit) => sum * 85 + Z85.indexOf(digit), 0);
    bytes.writeUInt32BE(value >>> 0, word * 4);
  }
  return bytes;
}

/** Undefined for a vector that the log holds itself. */
function pathOf({ storageType, pathOrInlineDv: written }: DeletionVector, home: Home): string | undefined {
  if (storageType === 'i') return undefined;
  if (storageType === 'p') return resolveUri(home.path, written);
  if (storageType !== 'u') throw unsupported(say`${home} has a deletion vector of storage type ${words(storageType)}`);
  const uuid = dashedUuid(fromZ85(written.slice(-UUID_CHARACTERS)).toString('hex'));
  return below(home.path, written.slice(0, -UUID_CHARACTERS), `deletion_vector_${uuid}.bin`);
}

export async function deletedRows(files: DeltaFile[], reader: FileReader): Promise<Deletes> {
  const logged = files.flatMap(({ path, vector }, number) =>
    vector ? [{ number, of: path, vector, path: pathOf(vector, reader.home) }] : [],
  );
  const found = await reader.find([...new Set(logged.flatMap(({ path }) => path ?? []))]);
  const stored = new Map<string | undefined, StoredFile>(found.map((file) => [file.path, file]));
  const vectors = logged.map(({ number, of, vector, path }): Vector => {
    const { pathOrInlineDv, offset, sizeInBytes, cardinality } = vector;
    const file = stored.get(path);
    const source = file
      ? { file, start: offset ?? 1, bytes: sizeInBytes + FRAME_BYTES }
      : fromZ85(pathOrInlineDv).subarray(0, sizeInBytes);
    return { number, of, cardinality, source };
  });
  const marks = new Map(logged.map(({ number, vector, path }) => [number, [vector, stored.get(path)?.identity]]));
  return { positions: await vectorPositions(vectors, reader), markOf: (number) => marks.get(number) };
}
