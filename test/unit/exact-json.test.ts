import { describe, expect, it } from 'vitest';
import { parseExactJson, parseJsonWith, parseUnambiguousJson, TooDeep, writeJson } from '../../catalog/exact-json.ts';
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

describe('a long document', () => {
  const long = JSON.stringify('a"\\\n\u00e9'.repeat(20_000));
  const other = JSON.stringify('b'.repeat(100));

  it('is read as a short one is', () => {
    const text = `[${long},{${long}:${other}},0.0e0,0.0e00,0.0e000,"\\\\",${other}]`;
    expect(writeJson(parseExactJson(text))).toBe(text);
    expect(parseExactJson(`{${other} \n: ${long}}`)).toEqual(new Map([[JSON.parse(other), JSON.parse(long)]]));
  });

  it('is ambiguous only if a key has two values', () => {
    expect(parseUnambiguousJson(`{"a":${long},"a":${long}}`)).toEqual(new Map([['a', JSON.parse(long)]]));
    expect(parseUnambiguousJson(`{"a":${long},"a":${other}}`)).toBeUndefined();
  });

  it.each(['[1@]', '[-@]', '[@1]', '[@@]', '{@}', '[@,"]', `[@,"${'\t'.repeat(99)}"]`, `[@,"${'x'.repeat(99)}`])(
    'is not JSON as %j',
    (form) => expect(parseExactJson(form.replaceAll('@', long))).toBeUndefined(),
  );
});
