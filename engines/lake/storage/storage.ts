import { buffer } from 'node:stream/consumers';

/** A file or object, as it was when it was listed. */
export interface StoredFile {
  /** Absolute, or a URL such as `s3://bucket/key`. */
  path: string;
  bytes: number;
  /** Changes whenever the content may have. */
  identity: string;
  storage: Storage;
}

export interface Entry extends StoredFile {
  name: string;
  kind: 'file' | 'folder' | 'special' | 'broken';
}

export type ListFolder = (folder: string) => Promise<Entry[]>;

/** A disk or an object store. It is only ever read. */
export interface Storage {
  entries: ListFolder;
  /** Lists the folders below one, for a walk through all of them. */
  tree(folder: string): Promise<ListFolder>;
  entry(path: string): Promise<Entry | undefined>;
  /** The files that exist, by path. Most are expected below `folder`. */
  find(paths: string[], folder: string): Promise<Map<string, StoredFile>>;
  /**
   * Two files or folders are one if they share any of their `names`. With the same `likeness` they may be, or may
   * share their bytes.
   */
  identify(entry: Pick<StoredFile, 'path' | 'identity'>): Promise<{ names: string[]; likeness: string }>;
  /** The bytes from `start` up to, but without, `end`. */
  stream(file: StoredFile, range?: { start: number; end: number }): AsyncIterable<Buffer>;
  /** The file itself if DuckDB can open it, or else a copy in `folder`. */
  scannable<File extends StoredFile>(file: File, folder: string): Promise<File>;
  /** The path of a local Parquet file that has this one's footer, and perhaps nothing else. */
  footer(file: StoredFile, folder: string): Promise<string>;
}

/** The storage that holds a path. It throws for a place that the connection does not reach. */
export type StorageOf = (path: string) => Storage;

/** part-10 comes after part-9, as its rows probably do. */
const NATURAL_ORDER = new Intl.Collator('en', { numeric: true });

export function inNaturalOrder(entries: Entry[]): Entry[] {
  return entries.sort((a, b) => NATURAL_ORDER.compare(a.name, b.name));
}

export function isUrl(path: string): boolean {
  return /^[a-z\d]+:\/\//i.test(path);
}

/** Not `path.join`, which would fold the slashes and dots that an object's key may hold. */
export function below(folder: string, ...names: string[]): string {
  return [folder === '/' ? '' : folder, ...names.filter((name) => name !== '')].join('/') || '/';
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

export function contentOf(file: StoredFile, range?: { start: number; end: number }): Promise<Buffer> {
  return buffer(file.storage.stream(file, range));
}
