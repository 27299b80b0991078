import { createHmac } from 'node:crypto';
import { LIMITS } from '../catalog/limits.ts';
import { groupBy } from '../catalog/names.ts';
import { identityOf, obstacleToWaiving } from '../cutover/findings.ts';
import type { Finding, RawResult, TableResult } from '../cutover/results.ts';
import { isPartOf } from '../cutover/waivers.ts';
import { REVEALING } from './masking.ts';
import type { Database } from './schema.ts';

/** The keyed hash of each difference of one finding, by which a part of it can be known again. */
export interface MarkSet {
  identity: string;
  fingerprint: string;
  marks: string[];
}

interface Place {
  migration: number;
  table_id: string;
  identity: string;
}

/** 66 bits, so that no wrong value passes for a waived one by chance. */
const MARK_LENGTH = 11;
const FINGERPRINT_LENGTH = 22;

/** Gives each error that could be waived its fingerprint, and takes out the marks, which have no key yet. */
export function fingerprinted(result: RawResult, secret: string): { result: RawResult; markSets: MarkSet[] } {
  const keyed = (text: string, length: number): string =>
    createHmac('sha256', secret).update(`difference ${text}`).digest('base64url').slice(0, length);
  const fingerprints = new Map<string, string>();
  const markSets: MarkSet[] = [];
  const waivable = REVEALING.result(result).findings.filter((finding) => !obstacleToWaiving(finding));
  for (const [identity, alike] of groupBy(waivable, identityOf)) {
    if (alike.some(hasTooMany)) continue;
    const fingerprint = keyed(JSON.stringify(alike.map(substanceOf)), FINGERPRINT_LENGTH);
    fingerprints.set(identity, fingerprint);
    if (alike.every(({ marks }) => marks?.each)) {
      const marks = alike.flatMap((own) => own.marks?.each ?? []).map((mark) => keyed(mark, MARK_LENGTH));
      markSets.push({ identity, fingerprint, marks });
    }
  }
  const findings = result.findings.map(({ marks: _, ...finding }) => {
    const fingerprint = fingerprints.get(identityOf(finding));
    return fingerprint === undefined ? finding : { ...finding, fingerprint };
  });
  return { result: { ...result, findings }, markSets };
}

function hasTooMany({ check, marks, count = 0 }: Finding): boolean {
  return !marks && (check === 'rows' || (check === 'rules' && count > LIMITS.boundDifferences));
}

/** For a cycle's report, which is the same for the same data whatever the home folder's key. */
export function withoutFingerprints(result: TableResult): TableResult {
  return { ...result, findings: result.findings.map(({ fingerprint: _, ...finding }) => finding) };
}

/** For whoever reads a result that will not be masked again. */
export function withoutQuotes(result: TableResult): TableResult {
  return { ...result, findings: result.findings.map(({ quotes: _, ...finding }) => finding) };
}

/** Where a check does not mark its differences, all that it says about them stands in. */
function substanceOf(finding: Finding): unknown {
  const { check, marks, message, count, amount, location } = finding;
  if (marks) return marks.sum;
  return [identityOf(finding), check === 'schema' || check === 'rules' ? message : [count, amount, location]];
}

/** Keeps the marks, and tells each bound waiver of the table if they are a part of its own. */
export async function saveMarks(
  store: Database,
  migration: number,
  table_id: string,
  { identity, fingerprint, marks }: MarkSet,
): Promise<void> {
  await store
    .insertInto('marks')
    .values({ migration, table_id, identity, fingerprint, marks: marks.join(' ') })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  const bound = await store
    .selectFrom('waivers')
    .innerJoin('findings', 'findings.id', 'waivers.finding')
    .select(['waivers.id', 'fingerprints', 'marks'])
    .where('waivers.migration', '=', migration)
    .where('table_id', '=', table_id)
    .where('marks', 'is not', null)
    .execute();
  for (const waiver of bound) {
    const known: string[] = JSON.parse(waiver.fingerprints ?? '[]');
    if (known.includes(fingerprint) || !isPartOf(marks, waiver.marks?.split(' ') ?? [])) continue;
    await store
      .updateTable('waivers')
      .set({ fingerprints: JSON.stringify([...known, fingerprint]) })
      .where('id', '=', waiver.id)
      .execute();
  }
}

/** What binds a new waiver: the marks behind the fingerprint, and the earlier fingerprints that are parts of them. */
export async function bindingFor(
  store: Database,
  place: Place,
  fingerprint: string,
): Promise<{ fingerprints: string[]; marks?: string }> {
  const sets = await store
    .selectFrom('marks')
    .select(['fingerprint', 'marks'])
    .where((where) => where.and(place))
    .orderBy('fingerprint')
    .execute();
  const marks = sets.find((set) => set.fingerprint === fingerprint)?.marks;
  const waived = marks?.split(' ') ?? [];
  const parts = sets.filter((set) => set.fingerprint !== fingerprint && isPartOf(set.marks.split(' '), waived));
  return { fingerprints: [fingerprint, ...parts.map((set) => set.fingerprint)], marks };
}

/** A later waiver reaches back only to where its finding came back, so a fixed finding's marks serve nothing. */
export async function forgetMarks(store: Database, place: Place): Promise<void> {
  await store
    .deleteFrom('marks')
    .where((where) => where.and(place))
    .execute();
}
