import { crc32 } from 'node:zlib';
import roaring from 'roaring-wasm';
import { say } from '../../../catalog/sentence.ts';
import { BlockWriter } from '../../lines.ts';
import { newFile } from '../../scratch.ts';
import { mapConcurrently } from '../concurrency.ts';
import { pathLiteral } from '../part.ts';
import { contentOf, type StoredFile } from '../storage/storage.ts';
import { damaged } from './documents.ts';
import type { FileReader } from './files.ts';
import { nameWithin } from './home.ts';

/** A bitmap of the rows that are deleted from one data file. Delta and Iceberg store it alike. */
export interface Vector {
  /** The data file's number and path. */
  number: number;
  of: string;
  /** How many rows the log says that it deletes. */
  cardinality: number;
  /** The bitmap, or where it lies in a file, with its frame. */
  source: Buffer | { file: StoredFile; start: number; bytes: number };
}

/** In a file, a vector lies between its size and its checksum. */
export const FRAME_BYTES = 8;

const NATIVE = 1_681_511_376;
const PORTABLE = 1_681_511_377;

/** Undefined if the size or the checksum is wrong. */
async function bytesOf({ source }: Vector): Promise<Buffer | undefined> {
  if (Buffer.isBuffer(source)) return source;
  const { file, start, bytes } = source;
  if (start < 0 || bytes < FRAME_BYTES) return undefined;
  const framed = await contentOf(file, { start, end: start + bytes });
  const bitmap = framed.subarray(4, -4);
  const isWhole = framed.length === bytes && framed.readUInt32BE() === bitmap.length;
  return isWhole && framed.readUInt32BE(bytes - 4) === crc32(bitmap) ? bitmap : undefined;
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

/** Returns the name of a table of `file` and `position`. */
export async function vectorPositions(vectors: Vector[], reader: FileReader): Promise<string> {
  await roaring.roaringLibraryInitialize();
  const writer = new BlockWriter(newFile(reader.access.folder));
  writer.write('file,position\n');
  await mapConcurrently(vectors, async (vector) => {
    const { number, of, cardinality } = vector;
    const bytes = await bytesOf(vector);
    const name = say`The deletion vector of ${nameWithin(reader.home, of)}`;
    if (!bytes) throw damaged(name, say`its size or checksum is wrong`);
    try {
      if (eachPosition(bytes, (position) => writer.write(`${number},${position}\n`)) === cardinality) return;
    } catch (error) {
      if (error instanceof Error && 'syscall' in error) throw error;
    }
    throw damaged(name, say`it is not a bitmap of as many rows as the log says`);
  });
  return reader.keep(`FROM read_csv(${pathLiteral(writer.flush())}, auto_detect = false, header = true,
    hive_partitioning = false, columns = {file: 'INTEGER', position: 'BIGINT'})`);
}
