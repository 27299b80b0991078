import { createWriteStream } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { GetObjectCommand, HeadObjectCommand, ListObjectsV2Command, type S3Client } from '@aws-sdk/client-s3';
import type { DuckDBInstance } from '@duckdb/node-api';
import { groupBy } from '../../../../catalog/names.ts';
import { type Sentence, say } from '../../../../catalog/sentence.ts';
import { Interrupted, Unverifiable } from '../../../errors.ts';
import { newFile } from '../../../scratch.ts';
import { mapConcurrently, REQUESTS_AT_ONCE } from '../../concurrency.ts';
import { pathSentence } from '../../path-sentence.ts';
import { disk } from '../disk.ts';
import type { OpenStore } from '../object-store.ts';
import {
  baseName,
  contentOf,
  type Entry,
  inNaturalOrder,
  type ListFolder,
  type Storage,
  type StoredFile,
} from '../storage.ts';
import { changed, type S3Settings, s3Client, s3Error, statusOf } from './client.ts';
import { type Endpoint, resolveEndpoint } from './endpoint.ts';
import { admission } from './httpfs.ts';

type S3Object = Entry & { etag: string };

const LIKELY_FOOTER_BYTES = 64 * 1024;
const DOWNLOAD_ATTEMPTS = 3;

const parentOf = (path: string): string => path.slice(0, path.lastIndexOf('/'));
const commonFolder = (folder: string, path: string): string =>
  path.startsWith(`${folder}/`) ? folder : commonFolder(parentOf(folder), path);
const unquoted = (etag = ''): string => etag.replace(/^W\/|"/g, '');

function address(path: string): { Bucket: string; Key: string } {
  const [Bucket = '', ...key] = path.slice('s3://'.length).split('/');
  return { Bucket, Key: key.join('/') };
}

export function openS3(settings: S3Settings, database: DuckDBInstance): OpenStore {
  const client = s3Client(settings);
  const admitDuckdb = settings.httpfs === undefined ? undefined : admission(database, client, settings);
  return {
    until: (signal) => new S3Storage(client, settings.endpoint, signal, admitDuckdb),
    close: () => client.destroy(),
  };
}

/** Every read names the ETag that was listed, so it gets that content or fails. */
class S3Storage implements Storage {
  private resolved?: Promise<Endpoint>;
  /** The root, and the folders of schemas and tables, that were asked for by name. */
  private readonly named = new Set<string>();

  constructor(
    private readonly client: S3Client,
    private readonly endpoint: string | undefined,
    private readonly signal: AbortSignal,
    /** Readies DuckDB to read from the store itself. Absent without its `httpfs` extension. */
    private readonly admitDuckdb?: () => Promise<void>,
  ) {}

  async entries(folder: string): Promise<Entry[]> {
    this.named.add(folder);
    const found = await this.list(folder, '/');
    if (found.length === 0) throw new Unverifiable(say`Nothing is stored under ${this.said(folder)}/.`);
    return tidy(found);
  }

  /** One flat listing costs a request for each 1,000 objects, however many folders hold them. */
  async tree(folder: string): Promise<ListFolder> {
    const objects = await this.list(folder);
    const folders = new Set<string>();
    for (const { path } of objects)
      for (let parent = parentOf(path); parent.length > folder.length; parent = parentOf(parent)) folders.add(parent);
    const children = groupBy([...objects, ...[...folders].map((path) => this.folder(path))], ({ path }) =>
      parentOf(path),
    );
    return async (inner) => tidy(children.get(inner) ?? []);
  }

  async entry(path: string): Promise<Entry | undefined> {
    this.named.add(path);
    const { Bucket, Key } = address(path);
    const first = new ListObjectsV2Command({ Bucket, Prefix: `${Key}/`, MaxKeys: 1 });
    const { Contents, IsTruncated } = await this.asking(path, this.client.send(first, { abortSignal: this.signal }));
    return Contents?.length || IsTruncated ? this.folder(path) : this.head(path);
  }

  async find(paths: string[], folder: string): Promise<Map<string, StoredFile>> {
    this.named.add(folder);
    const inside = new Set(paths.filter((path) => path.startsWith(`${folder}/`)));
    const isListed = inside.size > REQUESTS_AT_ONCE;
    const listed = isListed
      ? (await this.list([...inside].reduce(commonFolder))).filter(({ path }) => inside.has(path))
      : [];
    const asked = await mapConcurrently(
      paths.filter((path) => !isListed || !inside.has(path)),
      (path) => this.head(path),
    );
    return new Map([...listed, ...asked].flatMap((file) => (file ? [[file.path, file]] : [])));
  }

  /** S3 does not say who it is. At one address, the same key, ETag and time are taken for the same object. */
  async identify({ path, identity }: Pick<StoredFile, 'path' | 'identity'>): ReturnType<Storage['identify']> {
    this.resolved ??= resolveEndpoint(this.endpoint);
    const { name, addresses } = await this.resolved;
    const likeness = `${path} ${identity}`;
    return { names: [`${name} ${path}`, ...addresses.map((address) => `${address} ${likeness}`)], likeness };
  }

  async *stream(file: StoredFile, range?: { start: number; end: number }): AsyncGenerator<Buffer> {
    const { etag } = file as S3Object;
    let missing = range ? Math.min(range.end, file.bytes) - range.start : file.bytes;
    if (missing <= 0) return;
    const Range = range && `bytes=${range.start}-${range.start + missing - 1}`;
    try {
      const request = new GetObjectCommand({ ...address(file.path), IfMatch: `"${etag}"`, Range });
      const { Body, ETag } = await this.client.send(request, { abortSignal: this.signal });
      for await (const chunk of Body as Readable) {
        // Some stores ignore If-Match.
        if (unquoted(ETag) !== etag) throw changed(this.said(file.path));
        missing -= chunk.length;
        yield chunk;
      }
    } catch (error) {
      this.signal.throwIfAborted();
      throw s3Error(error, this.said(file.path));
    }
    if (missing !== 0) throw changed(this.said(file.path));
  }

  async scannable<File extends StoredFile>(file: File, folder: string): Promise<File> {
    if (this.admitDuckdb) return this.admitDuckdb().then(() => file);
    const path = newFile(folder);
    // The client repeats a request, but not a body that breaks off.
    for (let attempt = 1; ; attempt++) {
      try {
        await pipeline(this.stream(file), createWriteStream(path));
        return { ...file, path, storage: disk };
      } catch (error) {
        if (!(error instanceof Interrupted) || attempt === DOWNLOAD_ATTEMPTS) throw error;
      }
    }
  }

  async footer(file: StoredFile, folder: string): Promise<string> {
    const last = (bytes: number): Promise<Buffer> =>
      contentOf(file, { start: Math.max(0, file.bytes - bytes), end: file.bytes });
    let tail = await last(LIKELY_FOOTER_BYTES);
    const needed =
      tail.toString('latin1', tail.length - 4) === 'PAR1' && tail.length >= 8
        ? tail.readUInt32LE(tail.length - 8) + 8
        : 0;
    if (needed > tail.length) tail = await last(needed);
    const path = newFile(folder);
    await writeFile(path, [Buffer.from('PAR1'), tail.subarray(-needed)]);
    return path;
  }

  private async list(folder: string, Delimiter?: string): Promise<Entry[]> {
    const { Bucket, Key } = address(folder);
    const found: Entry[] = [];
    let ContinuationToken: string | undefined;
    do {
      const request = new ListObjectsV2Command({ Bucket, Prefix: Key && `${Key}/`, Delimiter, ContinuationToken });
      const page = await this.asking(folder, this.client.send(request, { abortSignal: this.signal }));
      if (page.IsTruncated === undefined || (page.IsTruncated && !page.NextContinuationToken))
        throw new Unverifiable(
          say`The listing of ${this.said(folder)} is incomplete. Is \`s3.endpoint\` an S3 server?`,
        );
      for (const { Prefix = '' } of page.CommonPrefixes ?? [])
        found.push(this.folder(`s3://${Bucket}/${Prefix.slice(0, -1)}`));
      for (const { Key: key, Size, ETag, LastModified } of page.Contents ?? [])
        found.push(this.object(`s3://${Bucket}/${key}`, Size, ETag, LastModified));
      ContinuationToken = page.IsTruncated ? page.NextContinuationToken : undefined;
    } while (ContinuationToken);
    return found;
  }

  private async head(path: string): Promise<Entry | undefined> {
    const sent = this.client.send(new HeadObjectCommand(address(path)), { abortSignal: this.signal });
    const found = await this.asking(
      path,
      sent.catch((error: unknown) => (statusOf(error) === 404 ? undefined : Promise.reject(error))),
    );
    return found && this.object(path, found.ContentLength, found.ETag, found.LastModified);
  }

  private object(path: string, bytes = 0, quotedEtag?: string, modified?: Date): S3Object {
    const etag = unquoted(quotedEtag);
    if (!etag && bytes > 0)
      throw new Unverifiable(say`The store gives no ETag for ${this.said(path)}, so a change would pass unseen.`);
    // A listing has milliseconds, and a header has not.
    const identity = [path, bytes, etag, Math.floor(Number(modified) / 1000)].join(':');
    return { path, name: baseName(path), kind: 'file', bytes, etag, identity, storage: this };
  }

  private folder(path: string): Entry {
    return { path, name: baseName(path), kind: 'folder', bytes: 0, identity: path, storage: this };
  }

  private said(path: string): Sentence {
    const around = [...this.named].filter((folder) => `${path}/`.startsWith(`${folder}/`));
    return pathSentence(path, around.sort().at(-1));
  }

  private asking<Answer>(path: string, answer: Promise<Answer>): Promise<Answer> {
    return answer.catch((error: unknown) => {
      this.signal.throwIfAborted();
      throw s3Error(error, this.said(path));
    });
  }
}

/** Drops the empty objects that tools write to stand for a folder. */
function tidy(entries: Entry[]): Entry[] {
  const folders = new Set(entries.filter(({ kind }) => kind === 'folder').map(({ name }) => name));
  const isMarker = ({ kind, name, bytes }: Entry): boolean =>
    kind === 'file' && bytes === 0 && (name === '' || folders.has(name));
  return inNaturalOrder(entries.filter((entry) => !isMarker(entry)));
}
