import { SIDES } from '../../catalog/rules.ts';
import type { Method } from '../../cutover/results.ts';
import { allRows } from '../../engines/sql/select.ts';
import type { Comparison, Side } from '../comparison.ts';
import { canHash } from './encoding.ts';

export type RowStrategy = Pick<Method, 'strategy' | 'reason'>;

const SMALL_TABLE_BYTES = 16 * 2 ** 20;
const PROBE_BYTES = 1_000_000;
const MOST_PROBES = 12;
const PROBING_MS = 2000;
/** About what a mart hashes in a second. On a slower link, hashing there is the quicker way. */
const FAST_LINK_BYTES_PER_SECOND = 25_000_000;

const stream = (reason: string): RowStrategy => ({ strategy: 'stream', reason });
const fingerprint = (reason: string): RowStrategy => ({ strategy: 'fingerprint', reason });

export async function planRows(comparison: Comparison, estimatedBytes: number): Promise<RowStrategy> {
  const { rules, columns, sides } = comparison;
  const unprovable = columns.find(({ rule }) => !rule.provable);
  if (unprovable) return stream(`${unprovable.name} has no exact encoding common to both sides`);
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
