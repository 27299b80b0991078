import { expect, it } from 'vitest';
import { judgeStates } from '../../../checks/rows/verdicts.ts';
import { bigint, decimal, text } from '../values/judge.ts';
import { lineOf, tableOf } from './table.ts';

const withinOne = { tolerance: { kind: 'absolute', amount: '1', written: '1' } };

async function judged(table, mart, lake) {
  const state = { source: mart.map(lineOf), target: lake.map(lineOf) };
  const { rows, findings } = await judgeStates(table, [state], {
    totals: { source: mart.length, target: lake.length },
  });
  return { counts: [rows.missing, rows.extra, rows.changed], causes: findings.map(({ cause }) => cause) };
}

const keyed = (options = {}) => tableOf({ id: [bigint], v: [decimal, decimal, options] }, ['id']);
const keyless = (options = {}) => tableOf({ id: [bigint], v: [decimal, decimal, options] }, []);
const rows = (...written) => written.map((row) => row.split(' ').map((cell) => (cell === 'null' ? null : cell)));

it.each([
  ['one value in two spellings is equal', keyed, rows('1 1.50'), rows('1 1.5'), [0, 0, 0]],
  ['the order of rows does not matter', keyed, rows('1 1', '2 2'), rows('2 2', '1 1'), [0, 0, 0]],
  ['another value under one key is a change', keyed, rows('1 1'), rows('1 2'), [0, 0, 1]],
  ['NULL is not zero', keyed, rows('1 null'), rows('1 0'), [0, 0, 1]],
  ['NULL keys pair', keyed, rows('null 1'), rows('null 2'), [0, 0, 1]],
  ['keys beyond 2^53 stay apart', keyed, rows('9007199254740993 1'), rows('9007199254740992 1'), [1, 1, 0]],
  ['a repeated row counts each time', keyed, rows('1 1', '1 1', '1 1'), rows('1 1'), [2, 0, 0]],
  ['under a repeated key, equal rows pair first', keyed, rows('1 1', '1 2'), rows('1 2', '1 3'), [0, 0, 1]],
  ['without a key, a change is a missing and an extra row', keyless, rows('1 1'), rows('1 2'), [1, 1, 0]],
  ['a tolerance includes its bound', () => keyed(withinOne), rows('1 1'), rows('1 2'), [0, 0, 0]],
  ['and nothing beyond', () => keyed(withinOne), rows('1 1'), rows('1 2.0001'), [0, 0, 1]],
  ['the nearest fit strands no row', () => keyless(withinOne), rows('1 2.1', '1 1'), rows('1 2', '1 3'), [0, 0, 0]],
])('%s', async (_, table, mart, lake, counts) => {
  expect((await judged(table(), mart, lake)).counts).toEqual(counts);
});

it('keys pair by their rule, not by their text', async () => {
  const table = (options) => tableOf({ code: [text, text, options], v: [bigint] }, ['code']);
  expect((await judged(table({ ignore_case: true }), rows('ab 1'), rows('AB 1'))).counts).toEqual([0, 0, 0]);
  expect((await judged(table({}), rows('ab 1'), rows('AB 1'))).counts).toEqual([1, 1, 0]);
});

it('a surplus copy is told from a row that the mart never had', async () => {
  expect((await judged(keyed(), rows('1 1'), rows('1 1', '1 1'))).causes).toEqual(['duplicate_load']);
  expect((await judged(keyed(), rows('1 1'), rows('1 1', '2 1'))).causes).toEqual([undefined]);
});
