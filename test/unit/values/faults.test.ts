/* The faults that `selftest` plants in text that spells another type. */
import { expect, it } from 'vitest';
import { faultsOf } from '../../../checks/selftest/faults.ts';
import { tableOf } from '../rows/table.ts';
import { date, text } from './judge.ts';

it.each([
  ['$1,005.00', { kind: 'decimal', money: true }, {}, ['one_cent', "'1005.01'"]],
  ['19783', date, { encoding: 'days' }, ['one_unit', "'19784'"]],
  ['BNI=', { kind: 'decimal', scale: 2 }, { encoding: 'debezium_decimal' }, ['value_to_null', 'NULL']],
])('spoils %s', (cell, mart, options, expected) => {
  const { columns, sides } = tableOf({ v: [mart, text, options] }, []);
  const faults = faultsOf(columns[0].sides.target.value.column, columns[0]);
  expect(faults.map(({ name, spoil }) => [name, spoil(cell, sides.target.snapshot.dialect)])).toEqual([expected]);
});
