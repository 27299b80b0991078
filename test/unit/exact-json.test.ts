import { expect, it } from 'vitest';
import { parseExactJson, parseJsonWith, TooDeep, writeJson } from '../../catalog/exact-json.ts';
import { LIMITS } from '../../catalog/limits.ts';

it.each([
  [
    'every digit',
    '[9007199254740993, 0.10000000000000000001, -0, 1.0E+400]',
    '[9007199254740993,0.10000000000000000001,-0,1.0E+400]',
  ],
  ['a number apart from its text', '[1, "1", {"text": "1"}]', '[1,"1",{"text":"1"}]'],
  ['the last of two equal keys', '{"a": 1, "a": null, "b": [], "b": {}}', '{"a":null,"b":{}}'],
  ['the key __proto__', '{"__proto__": {"a": 1}, "constructor": 2}', '{"__proto__":{"a":1},"constructor":2}'],
  ['half a character', '"\\ud800\\u0041"', '"\\ud800A"'],
])('keeps %s', (_, text, written) => {
  expect(writeJson(parseExactJson(text))).toBe(written);
});

it.each(['', '01', '.5', '1.', '+1', 'NaN', '[1,]', '{"a":1,}', '{1,2}', "'a'", '"\t"', '"\\x"', '1 2', '\u00a01'])(
  '%j is not JSON',
  (text) => expect(parseExactJson(text)).toBeUndefined(),
);

it('refuses what is nested too deep, however deep', () => {
  const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
  expect(writeJson(parseExactJson(nested(LIMITS.valueDepth)))).toBe(nested(LIMITS.valueDepth));
  expect(() => parseExactJson(nested(LIMITS.valueDepth + 1))).toThrow(TooDeep);
  expect(() => parseExactJson(nested(100_000))).toThrow(TooDeep);
  expect(parseExactJson('['.repeat(100_000))).toBeUndefined();
});

it('gives numbers as text where that is asked for', () => {
  expect(parseJsonWith('{"snapshot-id": 3051729675574597004}', String)).toEqual({
    'snapshot-id': '3051729675574597004',
  });
});
