import type { Raw } from '../catalog/raw.ts';
import type { Difference, RawResult } from '../cutover/results.ts';
import { BlockWriter, eachLine } from '../engines/lines.ts';
import { newFile } from '../engines/scratch.ts';
import type { Masker } from '../store/masking.ts';

/** Every difference of one table, masked, as lines of JSON in a scratch folder. */
export class DifferencesFile {
  private readonly writer: BlockWriter;

  constructor(
    private readonly folder: string,
    private readonly masker: Masker,
  ) {
    this.writer = new BlockWriter(newFile(folder));
  }

  add(difference: Difference<Raw | string>): void {
    this.writer.write(`${JSON.stringify(this.masker.difference(difference))}\n`);
  }

  /** Gives the path. Only the result tells which columns hold another's values, so those are masked afterwards. */
  async finish(result: RawResult, signal: AbortSignal): Promise<string> {
    const path = this.writer.flush();
    const borrowers = this.masker.borrowersIn(result);
    if (borrowers.length === 0) return path;
    const again = new DifferencesFile(this.folder, this.masker.alsoHiding(borrowers));
    await eachLine([path], signal, (line) => again.add(JSON.parse(line)));
    return again.writer.flush();
  }
}
