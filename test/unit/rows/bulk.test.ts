/* The bulk judge may only rule what the reference would. */
import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { LIMITS } from '../../../catalog/limits.ts';
import { Clerk } from '../../../checks/bulk/clerk.ts';
import { RowComparer } from '../../../checks/bulk/comparer.ts';
import { PairCounts } from '../../../checks/bulk/counts.ts';
import { mergeAbsorbedBySegment } from '../../../checks/rows/absorption.ts';
import { Borrowing } from '../../../checks/rows/borrowing.ts';
import { ChangedRows } from '../../../checks/rows/changed-rows.ts';
import { judgeByReference } from '../../../checks/rows/verdicts.ts';
import { formatLines, parseLine } from '../../../engines/lines.ts';
import { newFile } from '../../../engines/scratch.ts';
import { bigint, decimal, text, timestamp } from '../values/judge.ts';
import { COLUMN_KINDS } from './random-cells.ts';
import { tableOf } from './table.ts';

const SEED = Number(process.env.SEED ?? 17);
const SIDES = ['source', 'target'];
const sides = (of) => ({ source: of('source'), target: of('target') });

function briefOf(types, key, segmenting?) {
  const table = tableOf(types, key);
  return { ...table, segmenting, collectsKeys: false, fitsFile: newFile(table.folder) };
}

/** So that a few rows are enough for the bulk judge to count the rest. */
function countFromTheSecondCell() {
  const { boundDifferences } = LIMITS;
  Object.assign(LIMITS, { boundDifferences: 0 });
  onTestFinished(() => void Object.assign(LIMITS, { boundDifferences }));
  vi.spyOn(Borrowing.prototype, 'studies').mockReturnValue(false);
}

/** All that a result takes from the logs, in an order of its own. */
function summaryOf(brief, logs) {
  const all = new ChangedRows(brief, undefined, brief.fitsFile);
  for (const log of logs) all.mergeChanged(log.changed);
  all.explainChanges();
  const { rows, tallies } = all.data().changes;
  const valuesOf = (side) => (line) =>
    JSON.stringify(parseLine(line, brief.columns.length).map((cell, at) => brief.columns[at].rule.read[side](cell)));
  const linesIn = (file) => readFileSync(file, 'utf8').split('\n').slice(0, -1);
  return {
    rows,
    tallies: Object.fromEntries(
      tallies.map(({ column, cause, tally }) => [
        `${column} ${cause}`,
        { ...tally, pairs: undefined, counted: undefined },
      ]),
    ),
    strays: sides((side) => logs.flatMap((log) => log.strays[side].flatMap(linesIn).map(valuesOf(side))).sort()),
    segments: [...new Set(logs.flatMap((log) => log.differingSegments))].sort(),
    absorbed: mergeAbsorbedBySegment(logs.map((log) => log.absorbed)),
  };
}

async function byReference(brief, rows) {
  const files = sides((side) => {
    const file = newFile(brief.folder);
    writeFileSync(file, formatLines(rows[side]));
    return [file];
  });
  return summaryOf(brief, [await judgeByReference(brief, files)]);
}

/** It takes the patterns that the reference has found. With `mostBytes`, the rows go through the disk. */
async function inBulk(brief, rows, mostBytes?) {
  const clerk = new Clerk(brief, mostBytes);
  clerk.log.differences.explainChanges();
  if (mostBytes === undefined) await clerk.judgeLines(sides((side) => [formatLines(rows[side])]));
  else {
    for (const side of SIDES) clerk.spill(side, formatLines(rows[side]));
    const written = clerk.finishSpilling();
    await clerk.judgePartitions([
      sides((side) => written[side].partitions.filter(({ offsets }) => offsets.length > 0)),
    ]);
  }
  const report = clerk.report();
  return summaryOf(brief, [report, await judgeByReference(brief, report.aside)]);
}

const rowsOf = (pairs) => sides((side) => pairs.flatMap((row) => [row.map((cells) => cells[SIDES.indexOf(side)])]));

describe('the bulk judge gives the counts, amounts and causes of the reference', () => {
  it('for each pair of types, under each option', async () => {
    countFromTheSecondCell();
    const finish = vi.spyOn(PairCounts.prototype, 'finish');
    const kinds = COLUMN_KINDS.flat();
    for (const [at, { column, cells }] of kinds.entries()) {
      const brief = briefOf({ id: [bigint], v: column }, ['id'], { at: 0, width: 16n });
      const sample = fc.sample(cells, { seed: SEED + at, numRuns: 60 });
      const rows = rowsOf(sample.map((pair, id) => [[String(id - 20), String(id - 20)], pair]));
      const expected = await byReference(brief, rows);
      expect(await inBulk(brief, rows), JSON.stringify(column)).toEqual(expected);
    }

    // The comparison means something only if the bulk judge has not handed everything on.
    const counted = finish.mock.contexts.flatMap(({ columns }) =>
      [...columns[1].tallies].filter(([, own]) => own.count),
    );
    expect(new Set(counted.map(([cause]) => cause))).toEqual(new Set([undefined, 'precision_loss', 'timezone_shift']));
    expect(counted.length).toBeGreaterThan(kinds.length / 4);
  });

  const kind = fc.oneof(...COLUMN_KINDS.map((family) => fc.constantFrom(...family)));
  const table = fc.array(kind, { minLength: 1, maxLength: 4 }).chain((kinds) =>
    fc.record({
      columns: fc.constant(kinds.map(({ column }) => column)),
      keyed: fc.nat(kinds.length),
      pairs: fc.array(fc.tuple(...kinds.map(({ cells }) => cells)), { minLength: 20, maxLength: 40 }),
      copies: fc.array(fc.tuple(fc.nat(19), fc.constantFrom(...SIDES)), { maxLength: 10 }),
      mostBytes: fc.oneof({ arbitrary: fc.constant(undefined), weight: 4 }, fc.constant(300)),
    }),
  );

  it('for any key or none, with repeated rows, in memory and through the disk', async () => {
    countFromTheSecondCell();
    const property = fc.asyncProperty(table, async ({ columns, keyed, pairs, copies, mostBytes }) => {
      // A key has no tolerance.
      const fitted = columns.map(([source, target, { tolerance, ...options }], at) => [
        `c${at}`,
        [source, target, at < keyed || !tolerance ? options : { ...options, tolerance }],
      ]);
      const key = fitted.slice(0, keyed).map(([name]) => name);
      const brief = briefOf(Object.fromEntries(fitted), key.reverse());
      const rows = rowsOf(pairs);
      for (const [at, side] of copies) rows[side].push(rows[side][at]);
      rows.target.reverse();
      const expected = await byReference(brief, rows);
      expect(await inBulk(brief, rows, mostBytes)).toEqual(expected);
    });
    await fc.assert(property, { seed: SEED, numRuns: 150, endOnFailure: true });
  });

  it('where all hashes collide', async () => {
    vi.spyOn(RowComparer.prototype, 'hash').mockReturnValue(0x0a0a0a0a);
    const brief = briefOf({ id: [bigint], v: [text] }, ['id']);
    const found = async (source, target) => {
      const { rows, strays } = await inBulk(brief, { source, target });
      return [strays.source.length, strays.target.length, rows];
    };
    const [a, b, c] = ['1', '2', '3'].map((id) => [id, 'x']);
    await byReference(brief, { source: [], target: [] });
    expect(await found([a], [b])).toEqual([1, 1, 0]);
    expect(await found([a, b, c], [b, ['1', 'y'], ['4', 'x']])).toEqual([1, 1, 1]);
  });
});

it.each([
  ['a carriage return is the same, escaped or not', [text], 'a\\rb', 'a\rb', true],
  ['the 30th of February is not the 2nd of March', [timestamp], '2021-03-02 00:00:00', '2021-02-30 00:00:00', false],
  ['half a surrogate pair is not U+FFFD', [text, text, { map: [['a', '\ud800']] }], 'a', '\uFFFD', false],
])('in a key, %s', async (_, types, mart, lake, pairs) => {
  const clerk = new Clerk(briefOf({ id: types }, ['id']));
  await clerk.judgeLines({ source: [Buffer.from(`====\t${mart}\n`)], target: [Buffer.from(`====\t${lake}\n`)] });
  expect(clerk.report().strays.source.length === 0).toBe(pairs);
});

it('which spellings of a repeated row are left over does not depend on their order', async () => {
  const leftOf = async (...values) => {
    const clerk = new Clerk(briefOf({ id: [bigint], v: [decimal] }, ['id']));
    await clerk.judgeLines({
      source: [formatLines([['1', '1.5']])],
      target: [formatLines(values.map((v) => ['1', v]))],
    });
    return readFileSync(clerk.report().strays.target[0], 'utf8');
  };
  expect(await leftOf('1.500', '1.50', '1.50')).toBe(await leftOf('1.50', '1.50', '1.500'));
});

describe('what is only counted', () => {
  const many = (rowOf) => rowsOf(Array.from({ length: 3000 }, (_, id) => [[`${id}`, `${id}`], ...rowOf(id)]));

  it('follows the pattern of its column, and adds up beyond 2^53', async () => {
    countFromTheSecondCell();
    const brief = briefOf({ id: [bigint], v: [decimal] }, ['id']);
    const rows = many((id) => [[`${9_000_000_000_000 + id}`, `${9_000_000_000_000 + id}00`]]);
    const expected = await byReference(brief, rows);
    const amount = String(99n * (3000n * 9_000_000_000_000n + (2999n * 3000n) / 2n));
    expect(expected.tallies).toMatchObject({ '1 scaled': { cells: 3000, amount } });
    expect(await inBulk(brief, rows)).toEqual(expected);
  });

  it("does not hide a cell that holds another column's value", async () => {
    countFromTheSecondCell();
    const brief = briefOf({ id: [bigint], seen: [timestamp], born: [timestamp] }, ['id']);
    const born = '1980-05-17 00:00:00';
    const rows = many((id) => [
      ['2020-01-01 00:00:00', id === 2999 ? born : '2020-01-03 00:00:00'],
      [born, born],
    ]);
    const clerk = new Clerk(brief);
    clerk.log.differences.explainChanges();
    await clerk.judgeLines(sides((side) => [formatLines(rows[side])]));
    expect(clerk.report().changed.borrowed).toEqual({ seen: ['born'] });
  });
});

it.each([
  ['a cell too few', '====\t1\n', 'A row arrived damaged.'],
  ['a cell too many', '====\t1\ta\tb\n', 'A row arrived damaged.'],
  ['another start', 'xxxx\t1\ta\n', 'A row arrived damaged.'],
  ['bytes that are no UTF-8', '====\t1\t\xff\n', 'A text value is not valid Unicode.'],
])('a line with %s is refused', async (_, line, message) => {
  const clerk = new Clerk(briefOf({ id: [bigint], v: [text] }, ['id']));
  const lines = { source: [formatLines([['1', 'a']])], target: [Buffer.from(line, 'latin1')] };
  await expect(async () => clerk.judgeLines(lines)).rejects.toThrow(message);
});
