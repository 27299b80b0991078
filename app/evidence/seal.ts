import { sign } from 'node:crypto';
import { firstBreak } from '../../cutover/audit.ts';
import { Refusal } from '../errors.ts';
import type { Home } from '../home.ts';
import type { MigrationContext } from '../migration-context.ts';
import { evidenceOf } from './document.ts';
import { reportHtml } from './report.ts';
import { FILES, fingerprintOf, publicPem, sha256, signingKeyOf } from './signature.ts';

/** The files of the evidence, by name. The signature covers a list of the others' hashes, in `sha256sum`'s format. */
export async function sealedEvidence(context: MigrationContext, home: Home): Promise<Record<string, Uint8Array>> {
  const evidence = await evidenceOf(context);
  const broken = firstBreak(evidence.audit);
  if (broken !== undefined)
    throw new Refusal(`The store's audit log was altered at entry ${broken}, so it cannot be signed.`);
  const altered = await context.store.history.firstAltered(
    context.id,
    evidence.audit,
    new Set([...evidence.tables.map(({ cycle }) => cycle), ...evidence.incidents.flatMap(({ cycles }) => cycles)]),
  );
  if (altered !== undefined)
    throw new Refusal(
      `The stored results of cycle ${altered} are not those that the audit log names, so they cannot be signed.`,
    );
  const key = signingKeyOf(home);
  const files = {
    [FILES.evidence]: Buffer.from(`${JSON.stringify(evidence, null, 1)}\n`),
    [FILES.key]: Buffer.from(publicPem(key)),
    [FILES.report]: Buffer.from(reportHtml(evidence, fingerprintOf(key))),
  };
  const manifest = Buffer.from(
    Object.entries(files)
      .map(([name, content]) => `${sha256(content)}  ${name}\n`)
      .join(''),
  );
  return { ...files, [FILES.manifest]: manifest, [FILES.signature]: sign(null, manifest, key) };
}
