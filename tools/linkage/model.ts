import type { Identity } from './identity.ts';
import { LEVEL } from './levels.ts';
import { type Field, populationOf, possiblePairs, type Records } from './records.ts';

/** Pairs that the model cannot tell apart. */
export interface Pattern {
  pairs: number;
  /** The bits of evidence that the rarity of their agreements gives. */
  surprise: number;
  conflict: number;
  levels: number[];
}

/** A Fellegi–Sunter model. */
export interface Model {
  /** The log-odds, in bits, that any two rows are one thing. */
  prior: number;
  /** For each field and level, the share of true pairs that have it. */
  shares: number[][];
  /** For each conflict, the share of its pairs that errors in true pairs can account for. */
  credible: Map<number, number>;
}

/** By level. It is the start of the learning, and all there is where too little can be learned. */
const USUAL_SHARES = [1, 0.03, 0.03, 0.02, 0.05, 0.08, 0.02, 0.14, 0.63];
/** How many true pairs it takes to outweigh the usual shares. */
const PRIOR_PAIRS = 20;
/** A field that true pairs disagreed on more often would let a class of mere look-alikes pass for them. */
const MOST_DISAGREEMENT = 0.25;
/** A field may be plainly wrong this often in true pairs, or else twice as often as the other fields are. */
const ALWAYS_CREDIBLE = 0.04;
/** With fewer fields, the data cannot tell chance from error. */
const FEWEST_FIELDS = 3;
const ROUNDS = 40;

function usualShares({ within }: Field): number[] {
  return within ? USUAL_SHARES.with(LEVEL.close, 0.6).with(LEVEL.exact, 0.37) : USUAL_SHARES;
}

function sharesFrom(field: Field, counts: number[]): number[] {
  const usual = usualShares(field);
  const seen = counts.reduce((sum, pairs, level) => (level === LEVEL.missing ? sum : sum + pairs), 0);
  const shares = usual.map((share, level) => ((counts[level] ?? 0) + PRIOR_PAIRS * share) / (seen + PRIOR_PAIRS));
  return shares.map((share, level) => {
    if (level === LEVEL.missing) return 1;
    // Where true pairs are seldom exact, being so is still no evidence against one.
    if (level === LEVEL.exact) return Math.max(share, 0.3);
    return level <= LEVEL.variant ? Math.min(share, MOST_DISAGREEMENT) : share;
  });
}

/** The chance that fewer than `count` of some independent events happen. */
function chanceOfFewer(count: number, chances: number[]): number {
  let byCount = [1];
  for (const chance of chances)
    byCount = [...byCount, 0].map((own, at, earlier) => own * (1 - chance) + (earlier[at - 1] ?? 0) * chance);
  return byCount.slice(0, count).reduce((sum, chance) => sum + chance, 0);
}

/**
 * Errors in true pairs strike fields independently, so the shares say how many pairs should have each conflict.
 * Far more than that are relatives or variants. A few true pairs say too little to vouch for any conflict.
 */
function credibleShares(
  observed: Map<number, number>,
  truePairs: number,
  shares: number[][],
  gaps: number[],
  identity: Identity,
): Map<number, number> {
  const rates = identity.disagreements.map(({ field, levels, isSlight }) => {
    const rateOf = (own: number[] = []): number => levels.reduce((sum, level) => sum + (own[level] ?? 0), 0);
    const others = shares
      .filter((_, at) => at !== field.at)
      .map(rateOf)
      .sort((a, b) => a - b);
    const usual = isSlight ? 1 : Math.max(ALWAYS_CREDIBLE, 2 * (others[others.length >> 1] ?? 0));
    return Math.min(rateOf(shares[field.at]), usual, MOST_DISAGREEMENT);
  });
  const trusted = truePairs ** 2 / (truePairs + 100);
  return new Map(
    [...observed].map(([conflict, pairs]) => {
      const has = (_: unknown, bit: number): boolean => (conflict & (1 << bit)) !== 0;
      const wrong = identity.disagreements.filter(has).map(({ field }) => field);
      const excuses = identity.identifiers
        .filter((field) => !wrong.includes(field))
        .map(({ at }) => (shares[at]?.[LEVEL.exact] ?? 0) * (1 - (gaps[at] ?? 0)));
      const expected = rates
        .filter(has)
        .reduce((product, rate) => product * rate, trusted * chanceOfFewer(wrong.length, excuses));
      const allowed = 2 * expected + Math.min(Math.sqrt(expected), 10 * expected);
      return [conflict, conflict === 0 ? 1 : Math.min(1, allowed / Math.max(pairs, 1))];
    }),
  );
}

/** Expectation-maximisation over a sample of the candidates, in which each pair stands for `scale` of them. */
export function learn(patterns: Pattern[], scale: number, records: Records, identity: Identity): Model {
  const { fields, across } = records;
  const possible = possiblePairs(records);
  const onePartnerEach = (possible / populationOf(records)) * (across ? 1 : 2);
  const learns = fields.length >= FEWEST_FIELDS;
  const priorOf = (pairs: number): number => Math.log2(Math.min(Math.max(pairs, 0.5), onePartnerEach) / possible);
  let model: Model = {
    prior: priorOf(onePartnerEach / (across ? 2 : 4)),
    shares: fields.map(usualShares),
    credible: new Map(),
  };
  let truePairs: number | undefined;
  let gaps: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const bits = model.shares.map((own, at) => own.map((share) => Math.log2(share) * (fields[at]?.weight ?? 1)));
    const observed = new Map<number, number>();
    const likely = patterns.map(({ pairs, surprise, conflict, levels }) => {
      const odds = levels.reduce((sum, level, at) => sum + (bits[at]?.[level] ?? 0), model.prior + surprise);
      const expected = pairs / (1 + 2 ** -odds);
      observed.set(conflict, (observed.get(conflict) ?? 0) + expected);
      return expected;
    });
    const credible = credibleShares(observed, truePairs ?? observed.get(0) ?? 0, model.shares, gaps, identity);
    const counts = fields.map(() => USUAL_SHARES.map(() => 0));
    truePairs = 0;
    for (const [index, { conflict, levels }] of patterns.entries()) {
      const pairs = (likely[index] ?? 0) * (credible.get(conflict) ?? 1);
      truePairs += pairs;
      for (const [at, own] of counts.entries()) own[levels[at] ?? 0] = (own[levels[at] ?? 0] ?? 0) + pairs;
    }
    gaps = counts.map((own) => (own[LEVEL.missing] ?? 0) / (truePairs || 1));
    model = learns
      ? {
          prior: priorOf(truePairs * scale),
          shares: fields.map((field) => sharesFrom(field, counts[field.at] ?? [])),
          credible,
        }
      : { ...model, credible };
  }
  return model;
}
