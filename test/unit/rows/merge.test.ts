import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Differences } from '../../../checks/rows/differences.ts';
import { mergeFingerprints } from '../../../checks/rows/fingerprint.ts';
import { mergePartials } from '../../../checks/slices/merge.ts';
import { REVEALING } from '../../../store/masking.ts';
import { bigint, decimal } from '../values/judge.ts';
import { tableOf } from './table.ts';

const newTable = () => tableOf({ id: [bigint], v: [decimal] }, ['id']);

/** What a slice with these faults gives, after its way through the store. */
function partialOf(table, faults) {
  const differences = new Differences(table);
  for (const { id, kind, mart, lake } of faults) {
    const row = [String(id), String(mart)];
    const texts = { source: String(mart), target: String(lake) };
    if (kind === 'changed') differences.addChanged(row, [{ column: table.columns[1], texts, values: texts }]);
    else differences.addStray(kind, row);
  }
  const rows = {
    totals: { source: 100_000, target: 100_000 },
    differences: differences.data(),
    differingSegments: [],
    absorbed: { 0: { v: { cells: 1, net: '-0.1', gross: '0.1' } } },
    transferredBytes: { source: 0, target: 0 },
  };
  const nothing = { products: { source: {}, target: {} }, reused: { source: [], target: [] } };
  return JSON.parse(JSON.stringify({ rows, ...nothing }));
}

async function merged(table, slices) {
  const all = await mergePartials(table, [slices.map((faults) => partialOf(table, faults))]);
  const { rows, findings } = REVEALING.result(all.differences.judged({ source: 100_000, target: 100_000 }));
  const unordered = findings.map(({ marks, ...rest }) => ({ ...rest, sum: marks?.sum, each: marks?.each?.toSorted() }));
  return { rows, findings: unordered.toSorted((a, b) => a.message.localeCompare(b.message)), all };
}

it('the findings do not depend on how the rows were divided', async () => {
  const table = newTable();
  const fault = fc.record({
    id: fc.integer({ min: -30, max: 30 }),
    kind: fc.constantFrom('changed', 'missing', 'extra', 'duplicate_load'),
    mart: fc.integer({ min: 1, max: 9 }),
    lake: fc.integer({ min: 10, max: 99 }),
    slice: fc.nat(3),
  });
  const holds = async (faults) => {
    const whole = await merged(table, [faults]);
    const slices = [3, 0, 2, 1].map((slice) => faults.filter((own) => own.slice === slice));
    const { rows, findings } = await merged(table, slices);
    expect(findings).toEqual(whole.findings);
    expect(rows.changed).toBe(faults.filter(({ kind }) => kind === 'changed').length);
    expect(rows.missing).toBe(faults.filter(({ kind }) => kind === 'missing').length);
  };
  await fc.assert(fc.asyncProperty(fc.uniqueArray(fault, { selector: ({ id }) => id, maxLength: 40 }), holds), {
    seed: 13,
  });
});

const timesHundred = (from, to) =>
  Array.from({ length: to - from }, (_, at) => ({
    id: from + at,
    kind: 'changed',
    mart: from + at + 1,
    lake: (from + at + 1) * 100,
  }));

it('a pattern shows although each slice has one cell of it', async () => {
  const table = newTable();
  const { findings } = await merged(
    table,
    timesHundred(0, 30).map((fault) => [fault]),
  );
  expect(findings).toMatchObject([{ cause: 'scaled', count: 30 }]);
});

it('a few cells join the pattern that a larger slice has found, whichever comes first', async () => {
  const table = newTable();
  const slices = [timesHundred(0, 1), timesHundred(1, 21_001)];
  for (const order of [slices, slices.toReversed()])
    expect((await merged(table, order)).findings).toMatchObject([{ cause: 'scaled', count: 21_001 }]);
});

it('a run of missing keys that two slices share is one range', async () => {
  const missing = (...ids) => ids.map((id) => ({ id, kind: 'missing', mart: 1 }));
  const { findings } = await merged(newTable(), [missing(7, 8), missing(9, 10, 20)]);
  expect(findings[0].location.keyRanges).toEqual([
    { from: '7', to: '10', rows: 4 },
    { from: '20', to: '20', rows: 1 },
  ]);
});

it('what tolerances let through adds up exactly', async () => {
  const { all } = await merged(newTable(), [[], [], []]);
  expect(all.absorbedInAll).toEqual({ v: { cells: 3, net: '-0.3', gross: '0.3' } });
});

it('the fingerprints of one bucket add up exactly', () => {
  const some = [['4', 1, '9007199254740993']];
  const others = [
    ['4', 2, '2'],
    [null, 1, '5'],
  ];
  expect(mergeFingerprints(some, others)).toEqual([
    ['4', 3, '9007199254740995'],
    [null, 1, '5'],
  ]);
});
