import { parquetMetadataAsync, parquetRead, parquetSchema } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { Unverifiable } from '../errors.ts';
import type { DataFile } from './listing.ts';
import { fileSentence } from './path-sentence.ts';
import { contentOf } from './storage/storage.ts';

/** From the day before year 1 to the day after year 9999. Writers disagree on INT96 beyond that. */
const EARLIEST = -62_135_856_000n * 10n ** 9n;
const LATEST = 253_402_387_200n * 10n ** 9n;

/**
 * DuckDB reads INT96 and zoned nanosecond timestamps as microseconds. A second reader looks for a value that
 * this would change, and says what is wrong with it.
 */
export async function findAlteredTimestamp(
  data: DataFile,
  position: number,
  signal: AbortSignal,
): Promise<string | undefined> {
  const name = String(fileSentence(data));
  let problem: string | undefined;
  const timestampFromNanoseconds = (nanoseconds: bigint): null => {
    if (nanoseconds % 1000n !== 0n) problem ??= `${name} holds nanoseconds in it, which the reader would drop`;
    if (nanoseconds < EARLIEST || nanoseconds > LATEST)
      problem ??= `${name} holds an INT96 timestamp outside the years 1 to 9999 in it`;
    return null;
  };
  try {
    const file = {
      byteLength: data.bytes,
      slice: async (start: number, end = data.bytes): Promise<ArrayBuffer> =>
        new Uint8Array(await contentOf(data, { start, end })).buffer,
    };
    const metadata = await parquetMetadataAsync(file);
    const { element } = parquetSchema(metadata).children[position] ?? {};
    if (element?.logical_type?.type === 'TIME') return 'it is a zoned time in nanoseconds, which the reader would cut';
    let rowStart = 0;
    for (const group of metadata.row_groups) {
      const rowEnd = rowStart + Number(group.num_rows);
      const columns = [element?.name ?? ''];
      await parquetRead({
        file,
        metadata,
        columns,
        rowStart,
        rowEnd,
        compressors,
        parsers: { timestampFromNanoseconds } as never,
      });
      if (problem) break;
      rowStart = rowEnd;
    }
    return problem;
  } catch (error) {
    signal.throwIfAborted();
    // The store's failure says nothing about the file, and must not be remembered.
    if (error instanceof Unverifiable) throw error;
    return `${name} could not be checked for nanoseconds, which the reader would drop, and may be damaged`;
  }
}
