import { CHUNK_BYTES, type LineStream } from './line-stream.ts';
import type { Rows } from './sql/select.ts';
import type { Rendering } from './sql/values.ts';

interface Recording {
  request: string;
  chunks: Buffer[];
  rows: number;
}

const MOST_BYTES = CHUNK_BYTES;

/**
 * Answers a request for the first rows of a small table from the stream that has just given them all, since a statement
 * costs more than those rows do. A request for all rows always goes to the engine, so that two reads can disagree.
 */
export class Replay {
  private last?: Recording;

  /** `read` asks the engine. */
  stream(values: Rendering[], rows: Rows, read: () => LineStream): LineStream {
    const { limit, ranges: _, ...chosen } = rows;
    const request = JSON.stringify([values, chosen]);
    const { last } = this;
    if (limit === undefined) return this.record(request, read());
    return last?.request === request && last.rows <= limit ? play(last) : read();
  }

  private async *record(request: string, stream: LineStream): LineStream {
    const chunks: Buffer[] = [];
    let bytes = 0;
    try {
      for (;;) {
        const { done, value } = await stream.next();
        if (done) {
          if (bytes <= MOST_BYTES) this.last = { request, chunks, rows: value };
          return value;
        }
        bytes += value.length;
        // A copy, since the reader may change its chunk or hand it to another thread.
        if (bytes <= MOST_BYTES) chunks.push(Buffer.from(value));
        yield value;
      }
    } finally {
      await stream.return(0);
    }
  }
}

async function* play({ chunks, rows }: Recording): LineStream {
  for (const chunk of chunks) yield Buffer.from(chunk);
  return rows;
}
