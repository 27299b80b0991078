import { describe, expect, it } from 'vitest';
import { progressLines } from '../../app/cli/progress-text.ts';
import { Progress } from '../../checks/progress.ts';
import { progressText } from '../../cutover/progress.ts';
import { RowReader } from '../../engines/row-reader.ts';

/** A progress whose clock and readers the test moves. */
function reading(estimatedRows?, narrowed?) {
  let now = 0;
  const progress = new Progress(() => now);
  const readers = { source: { rowsSoFar: 0, hasEnded: false }, target: { rowsSoFar: 0, hasEnded: false } };
  progress.enterSlice(undefined, estimatedRows);
  progress.read(readers, narrowed);
  const at = (seconds, source = readers.source.rowsSoFar, target = source) => {
    now = seconds * 1000;
    readers.source.rowsSoFar = source;
    readers.target.rowsSoFar = target;
    return progressText(progress.report());
  };
  return { progress, readers, at };
}

describe('the progress of a table', () => {
  it('gives rows, rate and time left, by the side that is behind', () => {
    const { at } = reading(5_000_000);
    expect(at(2, 1_000_000, 3_000_000)).toBe('reading: 1M of about 5M rows, 500K rows/s, about 8 s left');
  });

  it('does not count the wait for the first row against the rate', () => {
    const { at } = reading(1000);
    expect(at(10)).toBe('reading: 10 s so far');
    expect(at(11, 100)).toBe('reading: 100 of about 1K rows, 100 rows/s, about 9 s left');
  });

  it('promises no end while nothing moves', () => {
    const { at } = reading(1000);
    at(1, 100);
    at(20);
    expect(at(40)).toBe('reading: 100 of about 1K rows, 0 rows/s, 40 s so far');
  });

  it('invents no total, and drops one that was wrong', () => {
    expect(reading().at(2, 500)).toBe('reading: 500 rows, 250 rows/s, 2 s so far');
    const { at } = reading(100);
    expect(at(1, 102)).toBe('reading: 102 of about 102 rows, 102 rows/s, 1 s so far');
    expect(at(2, 200)).toBe('reading: 200 rows, 100 rows/s, 2 s so far');
  });

  it('promises only the rows that fingerprints have left', () => {
    expect(reading(5_000_000, { source: 300, target: 400 }).at(1, 100)).toContain('100 of about 400 rows');
  });

  it('goes by the other side once one has ended, and has nothing left once both have', () => {
    const { at, readers } = reading(1000);
    readers.target.hasEnded = true;
    expect(at(1, 200, 0)).toBe('reading: 200 of about 1K rows, 200 rows/s, about 4 s left');
    readers.source.hasEnded = true;
    expect(at(2, 400, 0)).toBe('reading: 400 of about 400 rows, 200 rows/s, 2 s so far');
  });

  it('never goes back within a step, and begins each step at nothing', () => {
    const { at, progress } = reading(1000);
    at(1, 500);
    expect(at(2, 480)).toContain('500 of');
    progress.enterSlice({ number: 2, of: 6 }, 1000);
    progress.begin('judging', 90);
    progress.add(30);
    expect(at(5)).toBe('slice 2 of 6, judging: 30 of about 90 rows, 10 rows/s, about 6 s left');
    progress.begin('statistics');
    expect(at(5 + 3900)).toBe('slice 2 of 6, gathering statistics: 1 h 5 min so far');
  });
});

it('a reader estimates its rows while their width changes, and knows them at the end', async () => {
  const chunks = [...Array(400).keys()].map((at) =>
    Buffer.from(`${'x'.repeat(at < 200 ? 19 : 99)}\n`.repeat(at < 200 ? 500 : 100)),
  );
  async function* stream() {
    yield* chunks;
    return 120_000;
  }
  const reader = new RowReader(stream());
  expect(reader.rowsSoFar).toBe(0);
  for (const _ of chunks) await reader.next();
  expect(Math.abs(reader.rowsSoFar / 120_000 - 1)).toBeLessThan(0.1);
  await reader.next();
  expect(reader.rowsSoFar).toBe(120_000);
});

it('on a terminal a name gives way to the figures, and cannot move the cursor', () => {
  const table = (name) => ({ table: name, step: 'fingerprints', elapsedMs: 3000 });
  expect(progressLines([table('warehouse.finance.general_ledger')], 50)).toEqual([
    '…e.general_ledger  taking fingerprints: 3 s so far',
  ]);
  const figures = { step: 'reading', rowsDone: 76_300, rowsTotal: 1_500_000, rowsPerSecond: 41_600, leftMs: 34_000 };
  expect(progressLines([{ table: 'mart.public.orders', ...figures }], 77)).toEqual([
    'mart.public.orders  reading: 76.3K of ~1.5M rows, 41.6K rows/s, ~34 s left',
  ]);
  expect(progressLines([table('a\x1b[2J')])[0]).toContain('a\\u{1b}[2J');
  expect(progressLines(Array(13).fill(table('t'))).slice(10)).toEqual(['and 3 more']);
});
