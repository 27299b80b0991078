import { groupBy } from '../names.ts';
import { type Resemblance, SYNONYMS, UNRELATED } from './resemblance.ts';

/** A table or a column of the mart, and one of the lake that may be its partner. */
export interface Candidate {
  mart: unknown;
  lake: unknown;
  /** How well their values agree, from 0 to 1. */
  fit: number;
  names: Resemblance;
  /** Of two tables of one name, the lake's is in a schema that is named as the mart's is. */
  isSamePlace?: boolean;
  /** Only the names suggest it, and weakly. It is never chosen, but keeps a stranger from being. */
  isHint?: boolean;
  /** The mart's has a partner already. It stands here only since the lake's may be a second copy of it. */
  isTaken?: boolean;
}

export interface Choices<T> {
  chosen: T[];
  /** For each of the mart's that is left with candidates: those. Someone has to choose. */
  open: T[][];
}

/** A partner with faults fits worse than a copy of the mart does, so a better fit alone must not win it. */
const FAR_WORSE = 0.7;
const WORSE = 0.98;

/** Of two partners for one of the mart's. */
function isBetterPartner(one: Candidate, other: Candidate): boolean {
  if (other.names === SYNONYMS && one.names < SYNONYMS) return false;
  if (other.fit < FAR_WORSE * one.fit) return other.names < SYNONYMS && (one.names >= other.names || other.fit === 0);
  return one.names === SYNONYMS && other.names === UNRELATED && one.fit >= FAR_WORSE * other.fit;
}

/** Of two of the mart's for one partner. */
function hasBetterClaim(one: Candidate, other: Candidate): boolean {
  if (one.names > other.names) return one.fit >= FAR_WORSE * other.fit;
  return other.fit < (one.names === other.names ? WORSE : FAR_WORSE) * one.fit;
}

const rankOf = ({ names, isSamePlace }: Candidate): number => names + (isSamePlace && names === SYNONYMS ? 0.5 : 0);

/** Pairs one to one, and only where no rival comes close. */
export function choose<T extends Candidate>(candidates: T[]): Choices<T> {
  const chosen: T[] = [];
  for (let left = candidates; ; ) {
    const claims = groupBy(left, ({ lake }) => lake);
    const options = groupBy(left, ({ mart }) => mart);
    // Where the values point to one partner and the names to another, the load may have swapped the two.
    const betterNamed = (one: T): T[] =>
      [...(claims.get(one.lake) ?? []), ...(options.get(one.mart) ?? [])].filter(
        (other) => !other.isTaken && rankOf(other) > rankOf(one),
      );
    const standing = left.filter(
      (one) => !one.isHint && !claims.get(one.lake)?.some((other) => !other.isHint && hasBetterClaim(other, one)),
    );
    const rivals = groupBy(standing, ({ lake }) => lake);
    const seekers = [...groupBy(standing, ({ mart }) => mart).values()].filter(([first]) => !first?.isTaken);
    const winners = seekers.flatMap((own) =>
      own
        .filter((one) => rivals.get(one.lake)?.length === 1 && betterNamed(one).length === 0)
        .filter((one) => own.every((other) => other === one || isBetterPartner(one, other))),
    );
    if (winners.length === 0) {
      const asked = new Set(seekers.flat().flatMap((one) => [one, ...betterNamed(one)]));
      return { chosen, open: [...groupBy(asked, ({ mart }) => mart).values()] };
    }
    chosen.push(...winners);
    const paired = new Set(winners.flatMap(({ mart, lake }) => [mart, lake]));
    left = left.filter(({ mart, lake }) => !paired.has(mart) && !paired.has(lake));
  }
}
