import { createCipheriv, createDecipheriv, createHash, randomBytes, randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync, inflateSync } from 'node:zlib';
import { digestOf } from '../catalog/digest.ts';
import type { Database } from './database.ts';

const CIPHER = 'aes-256-gcm';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** Where the encrypted entries are kept. */
export interface CacheStorage {
  read(name: string): Promise<Buffer>;
  write(name: string, sealed: Buffer): Promise<unknown>;
  remove(name: string): Promise<unknown>;
}

export function inFolder(folder: string): CacheStorage {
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
export function inStore(database: Database): CacheStorage {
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
 * of columns, and authenticated so that a damaged entry is dropped instead of believed.
 */
export class EncryptedCache {
  private readonly key: Buffer;

  constructor(
    private readonly storage: CacheStorage,
    secret: string,
  ) {
    this.key = createHash('sha256').update(`memories ${secret}`).digest();
  }

  async get<T>(name: string[]): Promise<T | undefined> {
    const sealed = await this.storage.read(digestOf(name)).catch(() => undefined);
    return sealed && this.unseal(sealed);
  }

  /** `undefined` removes the entry. */
  async set(name: string[], value: unknown): Promise<void> {
    // Removing comes first: if the write fails, an outdated watermark must not survive.
    await this.storage.remove(digestOf(name));
    if (value === undefined) return;
    await this.storage.write(digestOf(name), this.seal(value)).catch(() => undefined);
  }

  /** Encrypts a value, also for a caller that keeps it by itself. */
  seal(value: unknown): Buffer {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(CIPHER, this.key, nonce);
    const packed = deflateSync(JSON.stringify(value), { level: 1 });
    return Buffer.concat([nonce, cipher.update(packed), cipher.final(), cipher.getAuthTag()]);
  }

  /** Undefined if it is damaged, or was sealed with another key. */
  unseal<T>(sealed: Buffer): T | undefined {
    try {
      const decipher = createDecipheriv(CIPHER, this.key, sealed.subarray(0, NONCE_BYTES));
      decipher.setAuthTag(sealed.subarray(-TAG_BYTES));
      const packed = Buffer.concat([decipher.update(sealed.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]);
      return JSON.parse(inflateSync(packed).toString());
    } catch {
      return undefined;
    }
  }
}
