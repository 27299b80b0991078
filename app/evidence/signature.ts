import { createHash, createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto';
import type { Home } from '../home.ts';

export const FILES = {
  report: 'report.html',
  evidence: 'evidence.json',
  key: 'public-key.pem',
  manifest: 'SHA256SUMS',
  signature: 'SHA256SUMS.sig',
} as const;

/** PKCS #8 up to an Ed25519 key's 32 bytes. */
const ED25519_PREFIX = Buffer.from('302e020100300506032b657004220420', 'hex');
export const SIGNING_KEY = 'signing.key';

export const sha256 = (content: Uint8Array | string): string => createHash('sha256').update(content).digest('hex');

export function signingKeyOf(home: Home): KeyObject {
  const seed = Buffer.from(sha256(home.secret(SIGNING_KEY)), 'hex');
  return createPrivateKey({ key: Buffer.concat([ED25519_PREFIX, seed]), format: 'der', type: 'pkcs8' });
}

export function publicPem(key: KeyObject): string {
  return (key.type === 'private' ? createPublicKey(key) : key).export({ type: 'spki', format: 'pem' }).toString();
}

/** What `sha256sum public-key.pem` prints. */
export function fingerprintOf(key: KeyObject): string {
  return sha256(publicPem(key));
}
