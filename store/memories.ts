import { createCipheriv, createDecipheriv, createHash, randomBytes, randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync, inflateSync } from 'node:zlib';
import { digestOf } from '../catalog/digest.ts';

const CIPHER = 'aes-256-gcm';
const [NONCE_BYTES, TAG_BYTES] = [12, 16];

/**
 * Work that a later cycle may reuse. Losing it costs only time. It is encrypted because it holds the extremes of
 * columns, and authenticated so that a damaged file is dropped instead of believed.
 */
export class Memories {
  private readonly key: Buffer;

  constructor(
    private readonly folder: string,
    secret: string,
  ) {
    this.key = createHash('sha256').update(`memories ${secret}`).digest();
  }

  async recall<T>(name: string[]): Promise<T | undefined> {
    try {
      const sealed = readFileSync(this.fileOf(name));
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
    rmSync(this.fileOf(name), { force: true });
    if (memory === undefined) return;
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(CIPHER, this.key, nonce);
    const draft = join(this.folder, randomUUID());
    try {
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      writeFileSync(
        draft,
        Buffer.concat([
          nonce,
          cipher.update(deflateSync(JSON.stringify(memory), { level: 1 })),
          cipher.final(),
          cipher.getAuthTag(),
        ]),
        { mode: 0o600 },
      );
      renameSync(draft, this.fileOf(name));
    } catch {
      rmSync(draft, { force: true });
    }
  }

  private fileOf(name: string[]): string {
    return join(this.folder, digestOf(name));
  }
}
