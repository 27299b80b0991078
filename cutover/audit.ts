import { digestOf } from '../catalog/digest.ts';

export interface AuditEvent {
  at: number;
  /** Absent for what Lakeproof did by itself. */
  person?: string;
  kind: string;
  summary: string;
  detail?: object;
}

/** `hash` covers the entry and the hash before it, so that no entry can be changed or dropped unnoticed. */
export interface AuditEntry extends AuditEvent {
  number: number;
  hash: string;
}

export function chained(
  previous: Pick<AuditEntry, 'number' | 'hash'> | undefined,
  { at, person, kind, summary, detail }: AuditEvent,
): AuditEntry {
  const number = (previous?.number ?? 0) + 1;
  const hash = digestOf([previous?.hash ?? '', number, at, person ?? null, kind, summary, detail ?? null]);
  return { number, at, person, kind, summary, detail, hash };
}

/** The number of the first entry that does not follow from those before it. */
export function firstBreak(entries: readonly AuditEntry[]): number | undefined {
  return entries.find((entry, at) => {
    const { number, hash } = chained(entries[at - 1], entry);
    return number !== entry.number || hash !== entry.hash;
  })?.number;
}
