import type { ColumnOptions } from '../../catalog/rules.ts';
import { familyOf } from '../../catalog/types.ts';
import type { ValueRule } from '../values/rule.ts';
import { expressionFor } from './lines.ts';
import { codesIn, mapOption, withoutMerging } from './recodes.ts';
import { isEqualUnder, orderProofOf, spellingOption } from './spellings.ts';
import { type Advice, type CauseTally, SWITCHES } from './tally.ts';
import { tolerancesFor } from './tolerances.ts';
import { isFixedZone, localSideOf, zonesFor } from './zones.ts';

/** Advice that fits the cells of some findings, and what must be shown before it is given. */
export interface Proposal extends Advice {
  tallies: CauseTally[];
  /** The column's rule if the advice is taken. Absent for a claim that no option stands behind. */
  rule?: ValueRule;
  /** It reads values in another way, so rows that are equal now might not stay so. */
  isRisky?: boolean;
  /** Its tallies do not prove that it mends each of their cells. */
  isUnproved?: boolean;
  /** It must mend no other cell. */
  isExclusive?: boolean;
  /** Their cells go on differing, for a lesser cause. */
  isPartial?: boolean;
  /** Some text of the mart's column must pass this. */
  witness?: (text: string | null) => boolean;
}

/** What is known of a column beside one finding's cells. */
export interface Surroundings {
  /** All its findings. */
  tallies: CauseTally[];
  /** The rows that paired. */
  compared: number;
  /** Some rows that are not NULL may be equal. */
  hasEqualRows: boolean;
  /** Of the mart's values, where they were counted. */
  distinct?: number;
}

const MOST_DISTINCT_CODES = 50;

/** What might accept a finding, the best first. */
export function proposalsFor(tally: CauseTally, around: Surroundings): Proposal[] {
  const { cause, column, cells } = tally;
  if (column.references) return [];
  const isMost = cells > around.compared / 2;
  // What is left once a column is decoded is a fault, and so is an SRID that few rows have lost. No option is to hide those.
  const maySuggest =
    (!column.rule.encoding && cause !== 'srid') ||
    cause === 'null_as_text' ||
    cause === 'null_vs_empty' ||
    (isMost && (cause === 'encoded' || cause === 'timezone_shift' || cause === 'srid'));
  return maySuggest ? byCause(tally, around) : [];
}

/** Nothing, if the options do not fit the column. */
function setting(tally: CauseTally, options: ColumnOptions, suggestion: string, more: Partial<Proposal>): Proposal[] {
  const rule = tally.column.rule.withOptions(options);
  return rule ? [{ tallies: [tally], rule, suggestion, ...more }] : [];
}

function byCause(tally: CauseTally, around: Surroundings): Proposal[] {
  const { cause, column, fit } = tally;
  const set = column.rule.input?.options ?? {};
  const option = cause && SWITCHES[cause];
  // A switch treats both sides alike, but also changes what a map finds.
  if (option)
    return tally.isSwitchEnough ? setting(tally, { [option]: true }, `${option}: true`, { isRisky: !!set.map }) : [];
  if (cause === undefined || cause === 'truncation') return recodes(around);
  if (cause === 'null_as_text' || cause === 'null_replaced') return standIns(tally);
  if (cause === 'precision_loss') return tolerances(tally, around);
  if (cause === 'timezone_shift') return zones(tally, around);

  switch (fit?.cause) {
    case 'scaled': {
      const expression = expressionFor(column, fit.line, tally.exactness, tally.distances.absolute.most);
      const suggestion = `expression: { source: "${expression?.sql}" }`;
      return expression ? [{ tallies: [tally], rule: expression.rule, suggestion, isRisky: true }] : [];
    }
    case 'srid':
      return setting(tally, { srid: Number(fit.srid) }, `srid: ${fit.srid}`, { isUnproved: set.srid !== undefined });
    case 'encoded': {
      const { encoding, outcome } = fit;
      return setting(tally, { encoding }, `encoding: ${encoding}`, { isRisky: true, isPartial: outcome === 'near' });
    }
    case 'date_format':
    case 'decimal_mark': {
      const isExclusive = fit.cause === 'decimal_mark';
      const witness = orderProofOf(column, fit.spelling, fit.side);
      return setting(tally, fit.spelling, spellingOption(fit.spelling), { isRisky: true, isExclusive, witness });
    }
    default:
      return [];
  }
}

const mendsPairs = (rule: ValueRule | undefined, tally: CauseTally): boolean =>
  rule !== undefined && tally.pairs?.every((texts) => isEqualUnder(rule, texts)) === true;

function standIns(tally: CauseTally): Proposal[] {
  const { cause, column, pairs } = tally;
  // Only well-known stand-ins are quoted: one that was merely fitted could be anybody's data.
  if (!pairs || tally.hasFitted) return [];
  const { rule } = column;
  const texts = new Set(
    pairs.flatMap(({ source, target }) => (rule.read.source(source) === null ? target : source) ?? []),
  );
  const [only = ''] = texts;
  const null_values = [...new Set([...(rule.input?.options.null_values ?? []), ...texts])];
  const list = null_values.map((text) => JSON.stringify(text)).join(', ');
  const isDefault = cause === 'null_replaced' && texts.size === 1;
  const isRisky = rule.input?.options.map !== undefined;
  return [
    ...(isDefault ? setting(tally, { default: only }, `default: ${JSON.stringify(only)}`, {}) : []),
    ...setting(tally, { null_values }, `null_values: [${list}]`, { isRisky }),
  ].filter((proposal) => mendsPairs(proposal.rule, tally));
}

function tolerances(tally: CauseTally, { tallies }: Surroundings): Proposal[] {
  const { column, distances } = tally;
  const set = column.rule.tolerance;
  const faults = tallies.filter((other) => other !== tally).map((other) => other.distances);
  return tolerancesFor(column, distances, faults).flatMap((tolerance) => {
    // It takes the place of the one that is set. Of the same kind it is wider, since it covers what that does not.
    const isRisky = set !== undefined && set.kind !== tolerance.kind && Number(set.amount) > 0;
    return setting(tally, { tolerance }, `tolerance: ${tolerance.written}`, { isRisky });
  });
}

function zones(tally: CauseTally, { hasEqualRows }: Surroundings): Proposal[] {
  const { column, shifts } = tally;
  const local = localSideOf(column);
  // A text may state its own offset, and the shifts under another zone do not quite tell the stored values.
  const isUnproved =
    familyOf(column.sides[local].value.column.type) === 'text' || column.rule.input?.options.timezone !== undefined;
  const { days } = shifts;
  return (days ? zonesFor(column, tally.zones, days, hasEqualRows) : []).flatMap(([timezone, side]): Proposal[] => {
    const claim = { zone: isFixedZone(timezone) ? undefined : timezone, isRisky: true };
    const declared = side === local ? setting(tally, { timezone }, `timezone: ${timezone}`, claim) : [];
    return declared[0] ? [{ ...declared[0], isUnproved }] : [{ tallies: [tally], ...claim }];
  });
}

/** One map for all the findings of codes, since a second would take the place of the first. */
function recodes({ tallies: all, distinct = 0 }: Surroundings): Proposal[] {
  const tallies = all.filter(({ cause }) => cause === undefined || cause === 'truncation');
  if (distinct > MOST_DISTINCT_CODES || tallies.some(({ pairs }) => !pairs)) return [];
  const { column } = tallies[0] as CauseTally;
  const pairs = tallies.flatMap((tally) => tally.pairs ?? []);
  const cells = tallies.reduce((sum, tally) => sum + tally.cells, 0);
  const map = codesIn(column, pairs, cells);
  const rule = map && column.rule.withOptions({ map: withoutMerging(map) });
  if (!map || !tallies.every((tally) => mendsPairs(rule, tally))) return [];
  const isUnproved = tallies.some(({ counted }) => counted > 0);
  return [{ tallies, rule, suggestion: mapOption(map), quotesValues: true, isRisky: true, isUnproved }];
}
