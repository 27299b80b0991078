import { SIDES } from '../../catalog/rules.ts';
import type { Method } from '../../cutover/results.ts';
import { allRows } from '../../engines/sql/select.ts';
import type { ComparedColumn, Comparison, Side } from '../comparison.ts';
import type { Conversions } from '../conversions/conversion.ts';
import { findConversion, mayConvert } from '../conversions/find.ts';
import { canHash, rowHash } from './encoding.ts';

export interface RowStrategy extends Pick<Method, 'strategy' | 'reason'> {
  /** Set for fingerprints, where the text of some columns proves nothing. */
  conversions?: Conversions;
}

const SMALL_TABLE_BYTES = 16 * 2 ** 20;
const PROBE_BYTES = 1_000_000;
const MOST_PROBES = 12;
const PROBING_MS = 2000;
/** About what a mart hashes in a second. On a slower link, hashing there is the quicker way. */
const FAST_LINK_BYTES_PER_SECOND = 25_000_000;
/** A row in doubt takes its whole bucket along, so beyond this share most rows would be streamed after all. */
const MOST_DOUBT = 1 / 200;
const MOST_DOUBT_IF_ASKED = 1 / 2;
/** Trino takes statements of a million characters, and a table without a key has its hash twice in one. */
const LONGEST_HASH = 400_000;

const stream = (reason: string): RowStrategy => ({ strategy: 'stream', reason });
const fingerprint = (reason: string): RowStrategy => ({ strategy: 'fingerprint', reason });
const streamFor = ({ name }: ComparedColumn): RowStrategy =>
  stream(`${name} has no exact encoding common to both sides`);

/** `comparison` is cut down to the rows that will be read, since conversions are made to fit them. */
export async function planRows(comparison: Comparison, estimatedBytes: number): Promise<RowStrategy> {
  const unprovable = comparison.columns.filter(({ rule }) => !rule.provable);
  const hopeless = unprovable.find((column) => !mayConvert(column, comparison));
  if (hopeless) return streamFor(hopeless);
  const plan = await planByCost(comparison, estimatedBytes);
  if (plan.strategy === 'stream' || unprovable.length === 0) return plan;

  const mostDoubt = comparison.rules.strategy === 'fingerprint' ? MOST_DOUBT_IF_ASKED : MOST_DOUBT;
  let conversions: Conversions = {};
  let characters = 0;
  for (const column of unprovable) {
    const conversion = await findConversion(column, comparison, mostDoubt);
    if (!conversion) return streamFor(column);
    conversions = { ...conversions, [column.name]: conversion };
    characters += Math.max(...SIDES.map((name) => rowHash([column], name, comparison.sides[name], conversions).length));
    if (characters > LONGEST_HASH) return stream('its conversions would make too long a statement');
  }
  return { ...plan, conversions };
}

async function planByCost({ rules, sides }: Comparison, estimatedBytes: number): Promise<RowStrategy> {
  const hashless = SIDES.find((name) => !canHash(sides[name]));
  if (hashless) return stream(`the ${hashless}'s engine cannot hash`);
  if (rules.strategy === 'fingerprint') return fingerprint('the config asks for it');
  if (rules.strategy === 'stream') return stream('the config asks for it');
  if (estimatedBytes < SMALL_TABLE_BYTES) return stream('there is little to read');
  if (SIDES.some((name) => sides[name].snapshot.distributed)) return fingerprint('a cluster hashes its own rows');
  for (const name of SIDES.filter((side) => !sides[side].local)) {
    const speed = await linkSpeed(sides[name]);
    if (speed < FAST_LINK_BYTES_PER_SECOND)
      return fingerprint(`the ${name}'s link carries only ${(speed / 1e6).toFixed(1)} MB/s`);
  }
  return stream('the link is fast');
}

/** A busy machine makes a fast link look slow now and then, so one fast probe among many is enough. */
async function linkSpeed({ snapshot }: Side): Promise<number> {
  const { dialect } = snapshot;
  const deadline = performance.now() + PROBING_MS;
  let best = 0;
  for (let probe = 0; probe < MOST_PROBES && best < FAST_LINK_BYTES_PER_SECOND; probe++) {
    const started = performance.now();
    if (started > deadline) break;
    await snapshot.query({ ...allRows(dialect.oneRow), columns: [dialect.filler(PROBE_BYTES)] });
    best = Math.max(best, (PROBE_BYTES / (performance.now() - started)) * 1000);
  }
  return best;
}
