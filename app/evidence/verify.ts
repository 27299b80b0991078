import { createPublicKey, type KeyObject, verify } from 'node:crypto';
import { firstBreak } from '../../cutover/audit.ts';
import type { Evidence } from './document.ts';
import { FILES, fingerprintOf, sha256 } from './signature.ts';

export interface Verification {
  valid: boolean;
  problems: string[];
  /** Of the key that the signature was checked against. */
  fingerprint?: string;
  evidence?: Evidence;
}

export function readPublicKey(pem: Uint8Array | string): KeyObject | undefined {
  try {
    const key = createPublicKey(Buffer.from(pem));
    return key.asymmetricKeyType === 'ed25519' ? key : undefined;
  } catch {
    return undefined;
  }
}

/** Without a trusted key, the enclosed one is used, which shows damage but not forgery. */
export function verifyEvidence(files: Map<string, Uint8Array>, trusted: KeyObject | undefined): Verification {
  const invalid = (...problems: string[]): Verification => ({ valid: false, problems });
  const missing = Object.values(FILES).filter((name) => !files.has(name));
  if (missing.length > 0) return invalid(...missing.map((name) => `${name} is missing`));
  const content = (name: string): Buffer => Buffer.from(files.get(name) ?? []);
  const enclosed = readPublicKey(content(FILES.key));
  const key = trusted ?? enclosed;
  if (!key) return invalid(`${FILES.key} is not an Ed25519 public key`);
  if (!verify(null, content(FILES.manifest), key, content(FILES.signature))) {
    const isOtherKey = enclosed && !enclosed.equals(key);
    return invalid(
      isOtherKey
        ? `it was not signed with the key ${fingerprintOf(key)}; the key in it is another`
        : `${FILES.manifest} or its signature was changed`,
    );
  }
  const listed = new Map(
    content(FILES.manifest)
      .toString()
      .trim()
      .split('\n')
      .map((line) => [line.slice(66), line.slice(0, 64)]),
  );
  const problems = [...files].flatMap(([name, own]) => {
    if (name === FILES.manifest || name === FILES.signature || listed.get(name) === sha256(own)) return [];
    return listed.has(name) ? `${name} was changed` : `${name} was added`;
  });
  if (problems.length > 0) return invalid(...problems);
  const evidence = JSON.parse(content(FILES.evidence).toString()) as Evidence;
  const broken = firstBreak(evidence.audit);
  return broken === undefined
    ? { valid: true, problems, fingerprint: fingerprintOf(key), evidence }
    : invalid(`the audit log is broken at entry ${broken}`);
}
