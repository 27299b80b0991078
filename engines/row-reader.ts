import { LIMITS } from '../catalog/limits.ts';
import { Unverifiable } from './errors.ts';
import type { LineStream } from './line-stream.ts';
import { linesIn, NEWLINE, rowTooLarge } from './lines.ts';

/** Lines are counted in one byte of so many, which is enough to show progress and costs next to nothing. */
const SAMPLING = 32;

/** One side's rows, in blocks of whole lines. */
export class RowReader {
  /** Known once the last block has been read. */
  rows = 0;
  bytes = 0;
  hasEnded: boolean;
  private readonly ready: Buffer[] = [];
  private partial: Buffer[] = [];
  private partialBytes = 0;
  private readonly sampled = { bytes: 0, lines: 0 };

  /** Without a stream there are no rows. */
  constructor(private readonly stream: LineStream | undefined) {
    this.hasEnded = !stream;
  }

  /** An estimate, until the last block has been read. */
  get rowsSoFar(): number {
    if (this.hasEnded) return this.rows;
    return this.bytes && (this.bytes * this.sampled.lines) / this.sampled.bytes;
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

  private sample(chunk: Buffer): void {
    this.sampled.bytes += chunk.length;
    for (let at = chunk.indexOf(NEWLINE); at >= 0; at = chunk.indexOf(NEWLINE, at + 1)) this.sampled.lines++;
  }

  private cut(chunk: Buffer): void {
    if (this.sampled.bytes * SAMPLING <= this.bytes) this.sample(chunk);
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
