import type { KeyObject } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { UsageError } from '../../errors.ts';
import { publicPem, SIGNING_KEY, signingKeyOf } from '../../evidence/signature.ts';
import { readPublicKey, verifyEvidence } from '../../evidence/verify.ts';
import { Home } from '../../home.ts';
import type { CommonOptions } from '../options.ts';
import { print, printable } from '../terminal.ts';

function filesIn(path: string): Map<string, Uint8Array> {
  if (!existsSync(path)) throw new UsageError(`${path} does not exist.`);
  if (statSync(path).isDirectory())
    return new Map(
      readdirSync(path, { withFileTypes: true }).map((entry) => [
        entry.name,
        entry.isFile() ? readFileSync(join(path, entry.name)) : new Uint8Array(),
      ]),
    );
  try {
    return new Map(Object.entries(unzipSync(readFileSync(path))));
  } catch {
    throw new UsageError(`${path} is neither a folder nor a whole ZIP file.`);
  }
}

function trustedKey({ key, config }: CommonOptions & { key?: string }): KeyObject | undefined {
  const home = new Home(config);
  if (key === undefined) return home.read(SIGNING_KEY) ? readPublicKey(publicPem(signingKeyOf(home))) : undefined;
  if (!existsSync(key)) throw new UsageError(`The key ${key} does not exist.`);
  const given = statSync(key).isFile() ? readPublicKey(readFileSync(key)) : undefined;
  if (!given) throw new UsageError(`${key} is not a file with an Ed25519 public key in PEM.`);
  return given;
}

export function verify(path: string, options: CommonOptions & { key?: string }): number {
  const key = trustedKey(options);
  const { valid, problems, fingerprint, evidence } = verifyEvidence(filesIn(path), key);
  const { name, phase, digest } = evidence?.status ?? {};
  const source = options.key ? 'the key given' : key ? 'this home folder’s key' : 'the key that it holds itself';
  print(options.json, { valid, problems, fingerprint, keyIsTrusted: key !== undefined, name, phase, digest }, () =>
    (valid
      ? [
          `The evidence of ${name} is intact, as written at ${evidence?.writtenAt}. The migration was ${phase} then.`,
          `Checked against ${source}: ${fingerprint}`,
          ...(key
            ? []
            : [
                'That shows no damage, but not who signed it. Compare the fingerprint, or pass the signer’s key with --key.',
              ]),
        ]
      : [`The evidence is NOT intact, checked against ${source}:`, ...problems.map((problem) => `  - ${problem}`)]
    ).map(printable),
  );
  return valid ? 0 : 1;
}
