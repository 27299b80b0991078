import { digestOf } from '../../catalog/digest.ts';
import { SIDES } from '../../catalog/rules.ts';
import { VERSION } from '../../catalog/version.ts';
import type { Lag } from '../../cutover/results.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { type Comparison, unstableSnapshot } from '../comparison.ts';
import type { KeyId } from '../key-ids.ts';
import { type KeyState, Keys } from '../keyed.ts';
import type { OpenTable } from '../opening.ts';
import { type TableOutcome, verified } from '../outcome.ts';
import { Watermark } from '../reuse/watermark.ts';
import { hasPassed } from '../sample/outcome.ts';
import type { DifferingKeys } from './differing.ts';

/** A key whose rows differed, and what has been seen of it since. */
export interface Followed {
  id: KeyId;
  first: KeyState;
  /** Absent until the first recheck. */
  latest?: KeyState;
  /** The mart's states after the first. The lake may show any of them. */
  later: string[][];
  /** `wrong` had no reason to be late. */
  status: 'awaited' | 'arrived' | 'wrong';
}

/** A comparison that waits for rows to arrive. It holds their values, so it is kept only encrypted. */
export interface Pending {
  /** Digest of how the kept lines are to be read. */
  layout: string;
  /** When the differences were first seen, in epoch milliseconds. */
  since: number;
  keys: Followed[];
  /** More keys differed than are followed. */
  isPartial: boolean;
  lag: Lag;
  /** Whether the mart changed an awaited row between the last two reads. */
  hasMoved: boolean;
  outcome: TableOutcome;
}

export function layoutOf({ columns, key }: Comparison): string {
  const read = columns.map(({ name, sides, rule }) => [
    name,
    SIDES.map((side) => sides[side].value.column.type.kind),
    rule.spellings,
  ]);
  return digestOf([VERSION, read, key.map(({ name }) => name)]);
}

/** Whether a row that differs may only be late. */
export function mayRecheck({ comparison: { rules, key }, pairing }: OpenTable): boolean {
  const isPossible = key.length > 0 && rules.checks.includes('rows');
  // A key column that the lake lacks is a finding of its own.
  if (rules.lag && !isPossible && pairing.missing.length === 0) {
    throw new Unverifiable(
      key.length === 0
        ? '`lag` needs a key, and the table has none. Set `key`, or `lag: false` for this table.'
        : '`lag` needs the `rows` check. Add it to `checks`, or set `lag: false` for this table.',
    );
  }
  return isPossible && (Boolean(rules.lag) || rules.watermark !== undefined);
}

/** Reads the differing keys once more, from the same snapshots. Undefined when no recheck could change the result. */
export async function holdBack(
  comparison: Comparison,
  outcome: TableOutcome,
  differing: DifferingKeys,
  since: number,
): Promise<Pending | undefined> {
  const { lag, watermark } = comparison.rules;
  const allowedMs = lag ? lag.ms : 0;
  if (differing.ids.length === 0 || (differing.isPartial && !lag)) return undefined;
  const { stage, canary } = outcome;
  if (stage === 'sample' && canary && (hasPassed(canary) || canary.unmet.length > 0)) return undefined;

  const isRecent = watermark === undefined ? undefined : await new Watermark(comparison).setAside(allowedMs);
  if (!lag && !isRecent) return undefined;
  const keys = new Keys(comparison);
  const states = await keys.read(differing.ids);
  await verified(comparison);
  let setAside = 0;
  const followed = [...states].map(([id, first]): Followed => {
    if (SIDES.every((side) => first[side].length === 0) || keys.isEqual(first)) throw unstableSnapshot();
    const isSetAside = isRecent?.(first) === true;
    setAside += Number(isSetAside);
    return { id, first, later: [], status: lag || isSetAside ? 'awaited' : 'wrong' };
  });
  const awaited = lag ? followed.length : setAside;
  if (awaited === 0) return undefined;
  return {
    layout: layoutOf(comparison),
    since,
    keys: followed,
    isPartial: differing.isPartial,
    lag: { allowedMs, rechecked: awaited, setAside: isRecent && setAside, arrived: 0, late: 0, looks: 0 },
    hasMoved: false,
    outcome,
  };
}
