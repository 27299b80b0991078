import { onBothSides, SIDES, type SideName, type Sides } from '../../catalog/rules.ts';
import type { Method } from '../../cutover/results.ts';
import { splitLine } from '../../engines/lines.ts';
import { allRows } from '../../engines/sql/select.ts';
import { type Comparison, onBothAtOnce, type Side } from '../comparison.ts';
import { isPlainInteger } from './buckets.ts';
import { canHash } from './encoding.ts';
import { readRows } from './reader.ts';

export interface RowStrategy extends Pick<Method, 'strategy' | 'reason'> {
  /** For each side that is to be sorted, by what. */
  orderBy?: Sides<string[] | undefined>;
}

const SMALL_TABLE_BYTES = 16 * 2 ** 20;
const PROBE_BYTES = 1_000_000;
const MOST_PROBES = 12;
const PROBING_MS = 2000;
/** About what a mart hashes in a second. On a slower link, hashing there is the quicker way. */
const FAST_LINK_BYTES_PER_SECOND = 25_000_000;
const SAMPLE_ROWS = 2000;

const stream = (reason: string): RowStrategy => ({ strategy: 'stream', reason });
const fingerprint = (reason: string): RowStrategy => ({ strategy: 'fingerprint', reason });

export async function planRows(comparison: Comparison, estimatedBytes: number): Promise<RowStrategy> {
  const { rules, columns, sides } = comparison;
  const unprovable = columns.find(({ rule }) => !rule.provable);
  if (unprovable) return stream(`${unprovable.name} has no exact encoding common to both sides`);
  const hashless = SIDES.find((name) => !canHash(sides[name]));
  if (rules.strategy === 'fingerprint' && !hashless) return fingerprint('the config asks for it');
  const isForced = rules.strategy === 'stream' || hashless !== undefined;
  const forced = stream(hashless ? `the ${hashless}'s engine cannot hash` : 'the config asks for it');
  if (estimatedBytes < SMALL_TABLE_BYTES) return isForced ? forced : stream('there is little to read');
  if (!isForced && SIDES.some((name) => sides[name].snapshot.distributed))
    return fingerprint('a cluster hashes its own rows');
  for (const name of SIDES.filter((side) => !isForced && !sides[side].local)) {
    const speed = await linkSpeed(sides[name]);
    if (speed < FAST_LINK_BYTES_PER_SECOND)
      return fingerprint(`the ${name}'s link carries only ${(speed / 1e6).toFixed(1)} MB/s`);
  }
  const plan = await planByOrder(comparison);
  return isForced ? { ...plan, ...forced } : plan;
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

/** Streams are quick when both come in one order. A local side can be sorted for that; a mart is never asked to sort. */
async function planByOrder(comparison: Comparison): Promise<RowStrategy> {
  const { columns, key, sides } = comparison;
  const identifying = key.length > 0 ? key : columns;
  const firstKeys = await onBothAtOnce(async (name) => {
    const keys: string[] = [];
    // All columns are read, or the engine might answer from an index, in another order.
    await readRows(columns, name, sides[name], {
      ...sides[name].rows,
      limit: SAMPLE_ROWS,
      ranges: undefined,
    }).eachLine((line) => {
      const cells = splitLine(line, columns.length);
      keys.push(identifying.map((column) => cells[columns.indexOf(column)]).join('\t'));
    });
    return keys;
  });
  const inSource = new Set(firstKeys.source);
  const shared = firstKeys.target.filter((text) => inSource.has(text)).length;
  if (shared >= 0.9 * Math.min(inSource.size, firstKeys.target.length))
    return stream('the link is fast, and both sides start in the same order');

  const hasIntegerKey = key.length === 1 && key.every(isPlainInteger);
  const ascends = (name: SideName): boolean =>
    hasIntegerKey && firstKeys[name].every((text, at, all) => at === 0 || Number(all[at - 1]) <= Number(text));
  if (identifying.length === 0 || !SIDES.every((name) => sides[name].local || ascends(name)))
    return fingerprint('the two sides hold their rows in different orders');
  const orderBy = onBothSides((name) =>
    sides[name].local ? identifying.map((column) => column.sides[name].value.sql) : undefined,
  );
  return { ...stream('the link is fast, and sorting here puts both sides in one order'), orderBy };
}
