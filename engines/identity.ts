import type { Sides } from '../catalog/rules.ts';
import type { Table } from '../catalog/table.ts';

/** What a snapshot reads, in terms that do not depend on how its connection was spelt. */
export interface Identity {
  /** The running server, or the database file. Names mean something only within it. */
  place: string;
  /** The tables or files that the side consists of, each under all its names. For a query, those that it reads. */
  parts: string[][];
  /** What it rests on without being that, as a view does on its tables. */
  beneath: string[];
  /** Why there may be more beneath it. */
  doubt?: string;
}

/** A query that is not known to read any table is known by its text, and by where that looks up names. */
export function partsOfQuery(parts: string[][], query: string, home: string): string[][] {
  return parts.length > 0 ? parts : [[JSON.stringify(['query', home, query.trim().replace(/\s+/g, ' ')])]];
}

/** For a source that tells nothing of what a view or a query reads. */
export function identityByName(place: string, subject: Table | string): Identity {
  const isQuery = typeof subject === 'string';
  const parts = isQuery ? partsOfQuery([], subject, '') : [[JSON.stringify([subject.schema, subject.name])]];
  const isTable = !isQuery && subject.kind === 'table';
  return { place, parts, beneath: [], doubt: isTable ? undefined : 'the connection cannot tell what it reads' };
}

function isWithin(inner: Identity, outer: Identity): boolean {
  const names = new Set(outer.parts.flat());
  return inner.parts.length > 0 && inner.parts.every((part) => part.some((name) => names.has(name)));
}

/** Whether one side consists of nothing but what the other does, so that no copy takes part. */
export function areOne({ source, target }: Sides<Identity>): boolean {
  return source.place === target.place && (isWithin(source, target) || isWithin(target, source));
}

/** What to say about two sides that are not one, if they may still show the same stored rows. */
export function overlapWarning({ source, target }: Sides<Identity>): string | undefined {
  if (source.place !== target.place) return undefined;
  const all = ({ parts, beneath }: Identity): string[] => [...parts.flat(), ...beneath];
  const ofSource = new Set(all(source));
  if (all(target).some((name) => ofSource.has(name)))
    return 'The target is a view of the source, or both rest on the same tables or files. Their agreement does not show that a copy exists.';
  if (target.doubt) return `The target may be a view of the source, on the same server: ${target.doubt}.`;
  return source.doubt && `The source may be a view of the target, on the same server: ${source.doubt}.`;
}
