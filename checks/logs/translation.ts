import { LIMITS } from '../../catalog/limits.ts';
import type { Rendering, Snapshot } from '../../engines/engine.ts';
import { dataConstant } from '../../engines/sql/data.ts';

/** How many texts of this value the engine can be told the meaning of. */
export function mostTranslated({ dialect, lookUp }: Snapshot, { value }: Rendering): number {
  if (!dialect.byCodePoint || !(dialect.spellsText || value.column.type.kind === 'text')) return 0;
  return lookUp ? LIMITS.translatedTexts : LIMITS.translatedTextsInSql;
}

/**
 * SQL that gives, for the value's text, the one that `pairs` has for it, or NULL. A server may alter a constant on its
 * way, so the caller checks the outcome.
 */
export async function translated(
  snapshot: Snapshot,
  rendering: Rendering,
  pairs: ReadonlyMap<string, string>,
): Promise<string> {
  const { dialect } = snapshot;
  const text = dialect.text(rendering);
  const exact = dialect.byCodePoint?.(text) ?? text;
  if (snapshot.lookUp) return snapshot.lookUp(exact, pairs);
  const branches = [...pairs].map(([from, to]) => `WHEN ${dialect.literal(from)} THEN ${dialect.literal(to)}`);
  return `CASE ${exact} ${dataConstant(branches.join(' '))} END`;
}
