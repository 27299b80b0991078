import { groupBy } from '../../../catalog/names.ts';
import { say, words } from '../../../catalog/sentence.ts';
import { Unverifiable } from '../../errors.ts';
import type { Entry } from '../storage/storage.ts';

/** The log files that give one version: a checkpoint, if there is one, and then the changes in their order. */
export interface Segment {
  version: number;
  latest: number;
  checkpoint: Entry[];
  changes: Entry[];
}

interface Span {
  first: number;
  last: number;
  files: Entry[];
}

const CHANGE = /^(\d{20})(?:\.(\d{20})\.compacted)?\.json$/;
const CHECKPOINT =
  /^(\d{20})\.checkpoint(?:\.parquet|\.(\d{10})\.(\d{10})\.parquet|\.[\da-f-]{36}\.(?:json|parquet))$/i;

/** A checkpoint that is empty, or lacks a part, is still being written or was abandoned. */
function completeCheckpoints(entries: Entry[]): Span[] {
  const found = entries.flatMap((entry) => {
    const [, version, part, parts] = CHECKPOINT.exec(entry.name) ?? [];
    const isPart = part === undefined || (Number(part) >= 1 && Number(part) <= Number(parts));
    return version && isPart && entry.bytes > 0 ? [{ entry, version, parts }] : [];
  });
  return [...groupBy(found, ({ entry, version, parts }) => (parts ? `${version} ${parts}` : entry.name)).values()]
    .filter((group) => group.length === Number(group[0]?.parts ?? 1))
    .map((group) => ({ first: 0, last: Number(group[0]?.version), files: group.map(({ entry }) => entry) }));
}

/** The whole log is listed, so `_last_checkpoint` is not needed to find a checkpoint. */
export function segmentOf(entries: Entry[], table: string, chosen: number | undefined): Segment {
  const changes = entries.flatMap((entry): Span[] => {
    const [, first, last = first] = CHANGE.exec(entry.name) ?? [];
    return first && Number(last) >= Number(first) ? [{ first: Number(first), last: Number(last), files: [entry] }] : [];
  });
  // An incomplete checkpoint still shows that its version was committed.
  const witnessed = entries.map(({ name }) => Number(CHECKPOINT.exec(name)?.[1] ?? -1));
  const latest = [...changes.map(({ last }) => last), ...witnessed].reduce((a, b) => Math.max(a, b), -1);
  if (latest < 0) throw new Unverifiable(say`${words(table)} is a Delta table whose log holds no commits.`);
  const version = chosen ?? latest;
  if (version > latest)
    throw new Unverifiable(say`${words(table)} has no version ${version}. Its latest is ${latest}.`);

  const [checkpoint] = completeCheckpoints(entries)
    .filter(({ last }) => last <= version)
    .sort((a, b) => b.last - a.last);
  const start = (checkpoint?.last ?? -1) + 1;
  // Going backwards finds, from each version, the shortest step that still leads to the end. So a compacted file
  // serves only where commits are gone.
  const steps = new Map<number, Span>();
  for (const span of changes.sort((a, b) => b.first - a.first || b.last - a.last))
    if (span.last === version || steps.has(span.last + 1)) steps.set(span.first, span);
  if (start <= version && !steps.has(start)) {
    const lacking = [...steps.keys()].reduce((a, b) => Math.min(a, b), version + 1) - 1;
    throw new Unverifiable(
      say`The Delta log of ${words(table)} lacks commit ${Math.max(lacking, start)}, so version ${version} cannot be rebuilt.`,
    );
  }
  const path: Entry[] = [];
  for (let step = steps.get(start); step; step = steps.get(step.last + 1)) path.push(...step.files);
  return { version, latest, checkpoint: checkpoint?.files ?? [], changes: path };
}
