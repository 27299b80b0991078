import type { Sample } from './sample.ts';

const MOST_BYTES = 128 * 2 ** 20;
/** What a cell takes besides its text. */
const BYTES_OF_A_CELL = 40;

/** Keeps the samples that hold all of a table's rows, since opening a small table costs more than reading it. */
export class WholeTables {
  private readonly kept = new Map<string, Sample>();
  private bytes = 0;

  async sample(name: string, read: () => Promise<Sample | undefined>): Promise<Sample | undefined> {
    const sample = this.kept.get(name) ?? (await read());
    if (!sample?.isWhole || this.kept.has(name) || this.bytes > MOST_BYTES) return sample;
    this.kept.set(name, sample);
    this.bytes += sample.rows.flat().reduce((sum, cell) => sum + BYTES_OF_A_CELL + (cell?.length ?? 0), 0);
    return sample;
  }
}
