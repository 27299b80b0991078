import { execFile } from 'node:child_process';
import { closeSync, constants, createReadStream, openSync, readFileSync, rmSync, statSync } from 'node:fs';
import { Socket } from 'node:net';
import { promisify } from 'node:util';
import { CHUNK_BYTES, type LineStream } from '../line-stream.ts';

/** Writes rows to the path, and returns their number. */
type Copy = (path: string, signal: AbortSignal) => Promise<number>;

/** For few rows, a file is quicker than making a pipe. */
export async function* throughFile(path: string, copy: Copy): LineStream {
  const rows = await copy(path, new AbortController().signal);
  if (statSync(path).size <= CHUNK_BYTES) yield readFileSync(path);
  else yield* createReadStream(path, { highWaterMark: CHUNK_BYTES });
  rmSync(path);
  return rows;
}

/** DuckDB writes text far faster than its driver can hand over rows, and a named pipe keeps that text off the disk. */
export async function* throughPipe(path: string, copy: Copy): LineStream {
  const isMade = await promisify(execFile)('mkfifo', ['-m', '600', path]).then(
    () => true,
    () => false,
  );
  if (!isMade) return yield* throughFile(path, copy);
  const reader = new Socket({ fd: openSync(path, constants.O_RDONLY | constants.O_NONBLOCK), writable: false });
  // Without a writer of its own, the pipe would seem to have ended before DuckDB has opened it.
  const keeper = openSync(path, constants.O_WRONLY);
  const abandoned = new AbortController();
  const copying = copy(path, abandoned.signal).finally(() => closeSync(keeper));
  const settled = copying.catch(() => undefined);
  try {
    yield* reader.iterator({ destroyOnReturn: false });
    return await copying;
  } finally {
    // A writer that is blocked on a full pipe cannot notice an interrupt.
    abandoned.abort();
    reader.resume();
    await settled;
    reader.destroy();
    rmSync(path);
  }
}
