import type { Table } from '../../catalog/table.ts';
import type { PinRequest, Snapshot } from '../engine.ts';
import { allRows, oneIf } from '../sql/select.ts';
import { type Answer, no, yes } from './facts.ts';

/* What the examiners of several engines share. */

export function isStoredTable(subject: Table | string): subject is Table {
  return typeof subject !== 'string' && subject.kind === 'table' && !subject.foreign;
}

/** Engines leave out their scans for a sample. */
export function asSample(request: PinRequest): PinRequest {
  return { ...request, sampleRows: 1 };
}

/** A full pin, but for its scans. Engines count the rows only of a table whose size they do not know. */
export function withoutRows({ subject, ...request }: PinRequest): PinRequest {
  return {
    ...request,
    subject: typeof subject === 'string' ? subject : { ...subject, estimatedRows: 0 },
    readsNoRows: true,
  };
}

/** Asks for the marks of no rows. */
export async function tryChangeMarks(snapshot: Snapshot, whyNot: string): Promise<Answer> {
  const { dialect, columns, relation } = snapshot;
  // Not every server groups by a constant.
  const segment = oneIf(columns[0] ? dialect.isNull(dialect.quote(columns[0].name)) : '1 = 1');
  const marks = await snapshot.changeMarks?.(segment, { ...allRows(relation), filters: ['1 = 0'] }, 1);
  return marks ? yes() : no(whyNot);
}

export async function trySharing(snapshot: Snapshot, whyNot: string): Promise<Answer> {
  return (await snapshot.token?.()) === undefined ? no(whyNot) : yes();
}
