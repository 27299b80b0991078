import { groupBy } from '../../../catalog/names.ts';
import type { Access } from '../access.ts';
import type { DataFile } from '../listing.ts';
import type { Part } from '../part.ts';
import type { FileFormat, FormatReader } from './format.ts';
import { FILE_FORMATS } from './registry.ts';

/** One connection's readers. Each is loaded when a file needs it, and kept, since it may remember what it has read. */
export class Readers {
  private readonly loaded = new Map<FileFormat['loadReader'], Promise<FormatReader>>();

  /** Gives each reader its share of the files, in the registry's order, which thus decides that of the columns. */
  async parts(files: DataFile[], read: (reader: FormatReader, files: DataFile[]) => Promise<Part[]>): Promise<Part[]> {
    const parts: Part[][] = [];
    for (const [load, formats] of groupBy(FILE_FORMATS, (format) => format.loadReader)) {
      const share = files.filter((file) => formats.some(({ name }) => name === file.format));
      if (share.length === 0) continue;
      const reader = this.loaded.get(load) ?? load();
      this.loaded.set(load, reader);
      parts.push(await read(await reader, share));
    }
    return parts.flat();
  }

  async readAhead(access: Access, files: DataFile[]): Promise<void> {
    const read = async (reader: FormatReader, share: DataFile[]): Promise<Part[]> => {
      await reader.readAhead?.(access, share);
      return [];
    };
    // A file that cannot be read is reported when its own table is described.
    await this.parts(files, read).catch(() => access.signal.throwIfAborted());
  }
}
