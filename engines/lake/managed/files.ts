import { randomUUID } from 'node:crypto';
import { groupBy } from '../../../catalog/names.ts';
import { type Sentence, say, words } from '../../../catalog/sentence.ts';
import { Unverifiable } from '../../errors.ts';
import type { Access } from '../access.ts';
import { SOURCE_FORMATS } from '../copies/formats.ts';
import type { ParquetOpener, ParquetPart } from '../parquet.ts';
import { someSentences } from '../path-sentence.ts';
import type { StoredFile } from '../storage/storage.ts';
import { unsupported } from '../unsupported.ts';
import { type Home, nameWithin, pathWithin } from './home.ts';
import type { ListedFile, LiveFile } from './logged-file.ts';
import { type NumberedFile, Projection } from './projection.ts';

/** The files at some paths, in their order. */
export async function findFiles(
  { storageOf }: Access,
  home: Home,
  paths: string[],
): Promise<(StoredFile | undefined)[]> {
  const found = new Map<string, StoredFile>();
  for (const [storage, own] of groupBy(new Set(paths), storageOf))
    for (const [path, file] of await storage.find(own, home.path)) found.set(path, file);
  return paths.map((path) => found.get(path));
}

export async function requireFiles(access: Access, home: Home, paths: string[]): Promise<StoredFile[]> {
  const found = await findFiles(access, home, paths);
  const absent = paths.filter((_, at) => !found[at]).map((path) => nameWithin(home, path));
  if (absent.length > 0)
    throw new Unverifiable(say`Files that ${home} needs are missing: ${someSentences(absent, 2)}.`);
  return found as StoredFile[];
}

/** Opens the files that a log names, and keeps their identities for the check after reading. */
export class FileReader {
  readonly read: StoredFile[] = [];
  /** Names of the files whose size is not the one that the log gives. */
  readonly resized: Sentence[] = [];

  constructor(
    readonly access: Access,
    readonly home: Home,
    private readonly parquet: ParquetOpener,
    private readonly isSample: boolean,
  ) {}

  async find(paths: string[]): Promise<StoredFile[]> {
    const found = await requireFiles(this.access, this.home, paths);
    for (const file of found) this.read.push(file);
    return found;
  }

  async open(listed: (ListedFile & Partial<LiveFile>)[]): Promise<Projection[]> {
    const found = await this.find(listed.map(({ path }) => path));
    const files = listed.map((file, number): NumberedFile => {
      const { path, bytes, format = 'parquet', partition = new Map(), constants = new Map() } = file;
      const stored = found[number] as StoredFile;
      const name = pathWithin(this.home, path);
      if (stored.bytes !== bytes) this.resized.push(nameWithin(this.home, path));
      return { ...stored, name, folder: this.home.name, format, partition, constants, number };
    });
    const parts: ParquetPart<NumberedFile>[][] = [];
    for (const [format, own] of groupBy(files, (file) => file.format)) parts.push(await this.partsOf(format, own));
    return parts.flat().map((part) => new Projection(part));
  }

  private async partsOf(format: string, files: NumberedFile[]): Promise<ParquetPart<NumberedFile>[]> {
    if (format === 'parquet') return this.parquet.open(this.access, files, this.isSample);
    if (format !== 'orc' && format !== 'avro')
      throw unsupported(say`${this.home} has files in ${words(format.toUpperCase())} format`);
    // They are copied whole even for a sample, since deletes go by a row's position.
    const { openCopies } = await import('../copies/parts.ts');
    return openCopies(await SOURCE_FORMATS[format](), this.access, files, [], { isLogged: true });
  }

  /** Keeps a query's rows for as long as the snapshot, and returns the table's name. */
  async keep(select: string): Promise<string> {
    const name = `lakeproof_${randomUUID().replaceAll('-', '')}`;
    await this.access.session.run(`CREATE TEMP TABLE ${name} AS ${select}`);
    return name;
  }

  async identitiesNow(): Promise<(string | undefined)[]> {
    const now = await findFiles(
      this.access,
      this.home,
      this.read.map(({ path }) => path),
    );
    return now.map((file) => file?.identity);
  }
}
