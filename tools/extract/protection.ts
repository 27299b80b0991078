import { createCipheriv, createDecipheriv, createHmac, hkdfSync, scryptSync, timingSafeEqual } from 'node:crypto';
import { Unverifiable } from '../../engines/errors.ts';

/** An encrypted value, in a syntax that JavaScript and DuckDB both read. */
export const TOKEN = 'lp1\\.[A-Za-z0-9_-]{22,}';
const TOKEN_START = 'lp1.';
const TAG_BYTES = 16;
/** 96 bits: no two of a billion values will share one. */
const PSEUDONYM_DIGITS = 24;

/** Turns values into stand-ins. Equal values get equal ones under one secret, so joins still work. */
export class Protection {
  private readonly keys: Record<'pseudonym' | 'tag' | 'cipher', Buffer>;

  constructor(secret: string) {
    const stretched = scryptSync(secret, 'lakeproof extract', 32);
    const keyFor = (purpose: string): Buffer => Buffer.from(hkdfSync('sha256', stretched, '', purpose, 32));
    this.keys = { pseudonym: keyFor('pseudonym'), tag: keyFor('tag'), cipher: keyFor('cipher') };
  }

  /** The letter keeps a spreadsheet from reading it as a number. */
  pseudonym(text: string): string {
    return `p${createHmac('sha256', this.keys.pseudonym).update(text).digest('hex').slice(0, PSEUDONYM_DIGITS)}`;
  }

  /** Synthetic-IV encryption: the value's HMAC is both its authentication tag and the counter of AES-256-CTR. */
  encrypt(text: string): string {
    const plain = Buffer.from(text);
    const tag = this.tagOf(plain);
    const secret = createCipheriv('aes-256-ctr', this.keys.cipher, tag).update(plain);
    return `${TOKEN_START}${Buffer.concat([tag, secret]).toString('base64url')}`;
  }

  decrypt(token: string): string {
    const bytes = Buffer.from(token.slice(TOKEN_START.length), 'base64url');
    const tag = bytes.subarray(0, TAG_BYTES);
    const plain = createDecipheriv('aes-256-ctr', this.keys.cipher, tag).update(bytes.subarray(TAG_BYTES));
    if (timingSafeEqual(tag, this.tagOf(plain))) return plain.toString();
    throw new Unverifiable('A value cannot be decrypted: the key is another one, or the file was changed.');
  }

  private tagOf(plain: Buffer): Buffer {
    return createHmac('sha256', this.keys.tag).update(plain).digest().subarray(0, TAG_BYTES);
  }
}
