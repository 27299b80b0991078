/* Judges two cells, each given as the exact text that its engine sends. */
import { expect, it } from 'vitest';
import { fitOptions } from '../../../checks/values/options.ts';
import { valueRule } from '../../../checks/values/rule.ts';
import { isWithin } from '../../../checks/values/tolerance.ts';

export const boolean = { kind: 'boolean' };
export const bigint = { kind: 'integer', bits: 64, signed: true };
export const decimal = { kind: 'decimal' };
export const real = { kind: 'float', bits: 32 };
export const double = { kind: 'float', bits: 64 };
export const text = { kind: 'text' };
export const char = { kind: 'text', length: 5, padded: true };
export const csv = { kind: 'text', untyped: true };
export const date = { kind: 'date' };
export const timestamp = { kind: 'timestamp', digits: 9, zoned: false };
export const zoned = { kind: 'timestamp', digits: 6, zoned: true };
export const time = { kind: 'time', digits: 6 };
export const interval = { kind: 'interval' };
export const uuid = { kind: 'uuid' };
export const json = { kind: 'json' };
export const binary = { kind: 'binary' };

/** The rule for a pair of columns, with options that were set by the column's name unless `named` says otherwise. */
export function ruleFor(source, target, options = {}, named = Object.keys(options)) {
  const types = { source, target };
  const fitted = fitOptions('v', types, { options, named: new Set(named) });
  return valueRule({ name: 'v', types, ...fitted, spellings: { source: {}, target: {} } });
}

export function isEqual(rule, mart, lake) {
  return isWithin(rule.tolerance, rule.read.source(mart), rule.read.target(lake));
}

/** Makes a test of each case: a mart's cell, `=` or `≠`, and a lake's cell. */
export function judge(title, rule, cases) {
  for (const [mart, sign, lake] of cases) {
    it(`${title}: ${JSON.stringify(mart)} ${sign} ${JSON.stringify(lake)}`, () => {
      expect(isEqual(rule, mart, lake) ? '=' : '≠').toBe(sign);
    });
  }
}
