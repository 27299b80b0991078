import { LIMITS } from '../catalog/limits.ts';
import { Unverifiable } from './errors.ts';
import type { LineStream } from './line-stream.ts';
import { linesIn, NEWLINE, rowTooLarge } from './lines.ts';

/** One side's rows, in blocks of whole lines. */
export class RowReader {
  /** Known once the last block has been read. */
  rows = 0;
  bytes = 0;
  private readonly ready: Buffer[] = [];
  private partial: Buffer[] = [];
  private partialBytes = 0;
  private hasEnded: boolean;

  /** Without a stream there are no rows. */
  constructor(private readonly stream: LineStream | undefined) {
    this.hasEnded = !stream;
  }

  async next(): Promise<Buffer | undefined> {
    while (this.ready.length === 0 && !this.hasEnded) {
      const { done, value } = await (this.stream as LineStream).next();
      if (!done) this.cut(value);
      else if (this.partialBytes > 0) throw new Unverifiable('The rows were cut short on their way.');
      else {
        this.rows = value;
        this.hasEnded = true;
      }
    }
    return this.ready.shift();
  }

  async eachLine(visit: (line: string) => void): Promise<void> {
    try {
      for (let block = await this.next(); block; block = await this.next())
        for (const line of linesIn(block)) visit(line);
    } finally {
      await this.close();
    }
  }

  /** Stops the statement, if it is still running. */
  async close(): Promise<void> {
    await this.stream?.return(0);
  }

  private cut(chunk: Buffer): void {
    this.bytes += chunk.length;
    const start = this.partialBytes > 0 ? chunk.indexOf(NEWLINE) + 1 : 0;
    const end = chunk.lastIndexOf(NEWLINE) + 1;
    if (start > 0) {
      this.ready.push(Buffer.concat([...this.partial, chunk.subarray(0, start)]));
      this.partial = [];
      this.partialBytes = 0;
    }
    if (end > start) this.ready.push(chunk.subarray(start, end));
    if (end < chunk.length) this.partial.push(chunk.subarray(end));
    this.partialBytes += chunk.length - end;
    if (Math.max(this.partialBytes, ...this.ready.map((block) => block.length)) > LIMITS.rowBytes) throw rowTooLarge();
  }
}
