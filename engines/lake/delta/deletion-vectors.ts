import { crc32 } from 'node:zlib';
import roaring from 'roaring-wasm';
import { say, words } from '../../../catalog/sentence.ts';
import { BlockWriter } from '../../lines.ts';
import { newFile } from '../../scratch.ts';
import { mapConcurrently } from '../concurrency.ts';
import { damaged } from '../managed/documents.ts';
import type { FileReader } from '../managed/files.ts';
import { type Home, nameWithin } from '../managed/home.ts';
import type { LiveFile } from '../managed/logged-file.ts';
import type { Deletes } from '../managed/table.ts';
import { pathLiteral } from '../part.ts';
import { below, contentOf, type StoredFile } from '../storage/storage.ts';
import { unsupported } from '../unsupported.ts';
import type { DeletionVector } from './actions.ts';
import { resolveUri } from './log.ts';

export interface DeltaFile extends LiveFile {
  vector?: DeletionVector;
}

const Z85 = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#';
const UUID_CHARACTERS = 20;
const NATIVE = 1_681_511_376;
const PORTABLE = 1_681_511_377;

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
  const uuid = fromZ85(written.slice(-UUID_CHARACTERS))
    .toString('hex')
    .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  return below(home.path, written.slice(0, -UUID_CHARACTERS), `deletion_vector_${uuid}.bin`);
}

/** In a file, a vector lies between its size and its checksum. Undefined if either is wrong. */
async function bytesOf(
  { pathOrInlineDv, offset, sizeInBytes }: DeletionVector,
  file: StoredFile | undefined,
): Promise<Buffer | undefined> {
  if (!file) return fromZ85(pathOrInlineDv).subarray(0, sizeInBytes);
  const start = offset ?? 1;
  const framed = await contentOf(file, { start, end: start + sizeInBytes + 8 });
  const bytes = framed.subarray(4, -4);
  const isWhole = framed.length === sizeInBytes + 8 && framed.readUInt32BE() === sizeInBytes;
  return isWhole && framed.readUInt32BE(sizeInBytes + 4) === crc32(bytes) ? bytes : undefined;
}

/** A vector is a series of 32-bit bitmaps, each for one value of the positions' upper half. Returns their number. */
function eachPosition(bytes: Buffer, visit: (position: number) => void): number {
  const isPortable = bytes.readUInt32LE() === PORTABLE;
  // The protocol's own example of the older form is big-endian.
  const word = (at: number): number =>
    bytes.readUInt32BE() === NATIVE ? bytes.readUInt32BE(at) : bytes.readUInt32LE(at);
  if (!isPortable && word(0) !== NATIVE) throw new RangeError('unknown magic number');
  let at = isPortable ? 12 : 8;
  let positions = 0;
  for (let index = 0; index < word(4); index++) {
    const upper = (isPortable ? word(at) : index) * 2 ** 32;
    const bitmap = roaring.RoaringBitmap32.deserialize(bytes.subarray(at + 4), true);
    try {
      for (const lower of bitmap.toUint32Array()) visit(upper + lower);
      positions += bitmap.size;
      at += 4 + (isPortable ? bitmap.getSerializationSizeInBytes(true) : word(at));
    } finally {
      bitmap.dispose();
    }
  }
  return positions;
}

export async function deletedRows(files: DeltaFile[], reader: FileReader): Promise<Deletes> {
  await roaring.roaringLibraryInitialize();
  const { home, access } = reader;
  const vectors = files.flatMap(({ path, vector }, number) =>
    vector ? [{ number, of: path, vector, path: pathOf(vector, home) }] : [],
  );
  const found = await reader.find([...new Set(vectors.flatMap(({ path }) => path ?? []))]);
  const stored = new Map<string | undefined, StoredFile>(found.map((file) => [file.path, file]));
  const writer = new BlockWriter(newFile(access.folder));
  writer.write('file,position\n');
  await mapConcurrently(vectors, async ({ number, of, vector, path }) => {
    const bytes = await bytesOf(vector, stored.get(path));
    const name = say`The deletion vector of ${nameWithin(home, of)}`;
    if (!bytes) throw damaged(name, say`its size or checksum is wrong`);
    try {
      if (eachPosition(bytes, (position) => writer.write(`${number},${position}\n`)) === vector.cardinality) return;
    } catch (error) {
      if (error instanceof Error && 'syscall' in error) throw error;
    }
    throw damaged(name, say`it is not a bitmap of as many rows as the log says`);
  });
  const marks = new Map(vectors.map(({ number, vector, path }) => [number, [vector, stored.get(path)?.identity]]));
  const positions = await reader.keep(`FROM read_csv(${pathLiteral(writer.flush())}, auto_detect = false, header = true,
    hive_partitioning = false, columns = {file: 'INTEGER', position: 'BIGINT'})`);
  return { positions, markOf: (number) => marks.get(number) };
}
