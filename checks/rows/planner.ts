import { SIDES } from '../../catalog/rules.ts';
import type { Method } from '../../cutover/results.ts';
import type { Comparison, Side } from '../comparison.ts';

export type Plan = Pick<Method, 'strategy' | 'reason'>;

const SMALL_TABLE_BYTES = 32 * 2 ** 20;
const PROBE_BYTES = 1_000_000;
const PROBES = 3;
/** About what a mart hashes in a second. On a slower link, hashing there is the quicker way. */
const FAST_LINK_BYTES_PER_SECOND = 25_000_000;

async function linkSpeed({ snapshot }: Side): Promise<number> {
  let best = 0;
  for (let probe = 0; probe < PROBES && best < FAST_LINK_BYTES_PER_SECOND; probe++) {
    const started = performance.now();
    await snapshot.query(`SELECT repeat('x', ${PROBE_BYTES})`);
    best = Math.max(best, (PROBE_BYTES / (performance.now() - started)) * 1000);
  }
  return best;
}

export async function planRows({ rules, columns, sides }: Comparison, estimatedBytes: number): Promise<Plan> {
  const stream = (reason: string): Plan => ({ strategy: 'stream', reason });
  const unprovable = columns.find(({ rule }) => !rule.provable);
  if (rules.strategy === 'stream') return stream('the config asks for it');
  if (unprovable) return stream(`${unprovable.name} has no exact encoding common to both sides`);
  if (rules.strategy === 'fingerprint') return { strategy: 'fingerprint', reason: 'the config asks for it' };
  const remote = SIDES.filter((name) => !sides[name].local);
  if (remote.length === 0) return stream('both sides are local');
  if (estimatedBytes < SMALL_TABLE_BYTES) return stream('the table is small');
  for (const name of remote) {
    const speed = await linkSpeed(sides[name]);
    if (speed < FAST_LINK_BYTES_PER_SECOND)
      return { strategy: 'fingerprint', reason: `the ${name}'s link carries only ${(speed / 1e6).toFixed(1)} MB/s` };
  }
  return stream('the link is fast, so streaming costs the mart less than hashing');
}
