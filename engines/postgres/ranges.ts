import { createReadStream, rmSync } from 'node:fs';
import { CHUNK_BYTES, type LineStream } from '../line-stream.ts';
import { BlockWriter } from '../lines.ts';
import { newFile } from '../scratch.ts';
import type { PostgresSession } from './session.ts';

/** Conditions for one of so many ranges of a table's blocks. The first and the last are open, so together they hold every row. */
export function boundsOf(range: number, ranges: number, blocks: number): string[] {
  const start = (at: number): string => `'(${Math.floor((blocks * at) / ranges)},0)'`;
  return [
    ...(range > 0 ? [`ctid >= ${start(range)}`] : []),
    ...(range < ranges - 1 ? [`ctid < ${start(range + 1)}`] : []),
  ];
}

/**
 * Copies ranges of a table's blocks side by side, one on each session, and gives them back in the table's order.
 * The first is read as it comes; the others wait on disk.
 */
export async function* copyRanges(
  sessions: PostgresSession[],
  blocks: number,
  select: (bounds: string[]) => string,
  folder: string,
): LineStream {
  const [first, ...others] = sessions.map((session, range) =>
    session.copy(select(boundsOf(range, sessions.length, blocks))),
  );
  const stopAll = (error: unknown): never => {
    for (const session of sessions) session.stop(error as Error);
    throw error;
  };
  const spooling = others.map((stream) => spool(stream, new BlockWriter(newFile(folder))).catch(stopAll));
  const settled = Promise.allSettled(spooling);
  let isComplete = false;
  try {
    let rows = yield* first as LineStream;
    for (const pending of spooling) {
      const range = await pending;
      yield* createReadStream(range.file, { highWaterMark: CHUNK_BYTES });
      rmSync(range.file);
      rows += range.rows;
    }
    isComplete = true;
    return rows;
  } finally {
    if (!isComplete) for (const session of sessions.slice(1)) session.abandon();
    await settled;
  }
}

async function spool(stream: LineStream, writer: BlockWriter): Promise<{ file: string; rows: number }> {
  for (;;) {
    const { done, value } = await stream.next();
    if (done) return { file: writer.flush(), rows: value };
    writer.writeBytes(value);
  }
}
