import { createCipheriv, createDecipheriv, createHash, randomBytes, randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync, inflateSync } from 'node:zlib';
import { digestOf } from '../catalog/digest.ts';
import type { Database } from './database.ts';

const CIPHER = 'aes-256-gcm';
const [NONCE_BYTES, TAG_BYTES] = [12, 16];

/** Where sealed memories lie. */
export interface Shelf {
  read(name: string): Promise<Buffer>;
  write(name: string, sealed: Buffer): Promise<unknown>;
  remove(name: string): Promise<unknown>;
}

export function inFolder(folder: string): Shelf {
  return {
    read: async (name) => readFileSync(join(folder, name)),
    async write(name, sealed) {
      const draft = join(folder, randomUUID());
      try {
        mkdirSync(folder, { recursive: true, mode: 0o700 });
        writeFileSync(draft, sealed, { mode: 0o600 });
        renameSync(draft, join(folder, name));
      } finally {
        rmSync(draft, { force: true });
      }
    },
    remove: async (name) => rmSync(join(folder, name), { force: true }),
  };
}

/** For workers on several machines: one must not trust a watermark that another has withdrawn. */
export function inStore(database: Database): Shelf {
  return {
    read: async (name) =>
      Buffer.from(
        (await database.selectFrom('memories').select('sealed').where('name', '=', name).executeTakeFirstOrThrow())
          .sealed,
        'base64',
      ),
    write: (name, sealed) =>
      database
        .insertInto('memories')
        .values({ name, sealed: sealed.toString('base64') })
        .execute(),
    remove: (name) => database.deleteFrom('memories').where('name', '=', name).execute(),
  };
}

/**
 * Work that a later cycle may reuse. Losing it costs only time. It is encrypted because it holds keys and the extremes
 * of columns, and authenticated so that a damaged memory is dropped instead of believed.
 */
export class Memories {
  private readonly key: Buffer;

  constructor(
    private readonly shelf: Shelf,
    secret: string,
  ) {
    this.key = createHash('sha256').update(`memories ${secret}`).digest();
  }

  async recall<T>(name: string[]): Promise<T | undefined> {
    try {
      const sealed = await this.shelf.read(digestOf(name));
      const decipher = createDecipheriv(CIPHER, this.key, sealed.subarray(0, NONCE_BYTES));
      decipher.setAuthTag(sealed.subarray(-TAG_BYTES));
      return JSON.parse(
        inflateSync(
          Buffer.concat([decipher.update(sealed.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]),
        ).toString(),
      );
    } catch {
      return undefined;
    }
  }

  /** `undefined` forgets. */
  async keep(name: string[], memory: unknown): Promise<void> {
    // Forgetting comes first: if the write fails, an outdated watermark must not survive.
    await this.shelf.remove(digestOf(name));
    if (memory === undefined) return;
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(CIPHER, this.key, nonce);
    const sealed = Buffer.concat([
      nonce,
      cipher.update(deflateSync(JSON.stringify(memory), { level: 1 })),
      cipher.final(),
      cipher.getAuthTag(),
    ]);
    await this.shelf.write(digestOf(name), sealed).catch(() => undefined);
  }
}
